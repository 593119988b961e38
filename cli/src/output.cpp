#include "output.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cctype>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>

#include <worstcase/error.hpp>
#include <worstcase/formats/files.hpp>
#include <worstcase/formats/output_files.hpp>
#include <worstcase/reports/text.hpp>

namespace worstcase::cli {
namespace {

/// Keeps a result that may have taken hours and cannot go where it should, and says where it is.
std::string rescue(std::string_view bytes) {
  try {
    return "it is saved as " + write_temporary("worstcase-result", bytes);
  } catch (const JobError&) {
    std::fwrite(bytes.data(), 1, bytes.size(), stderr);
    return "it is printed above instead";
  }
}

}  // namespace

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) {
    return;
  }
  throw JobError(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
}

void warn(std::string_view text) {
  std::fputs((printable(text) + "\n").c_str(), stderr);
}

void show_printed(std::string_view printed) {
  if (printed.ends_with('\n')) printed.remove_suffix(1);
  if (!printed.empty()) warn(printed);
}

Option out_option(std::string help) {
  return {"--out", "FILE", std::move(help)};
}

std::string new_report_file(std::string target) {
  for (char& c : target) c = std::isalnum(static_cast<unsigned char>(c)) != 0 ? c : '-';
  const std::time_t time = std::time(nullptr);
  std::array<char, 32> stamp{};
  std::strftime(stamp.data(), stamp.size(), "%Y%m%d-%H%M%S", std::localtime(&time));
  return fmt::format("worstcase-out/{:.100}-{}-{}.json", target, stamp.data(), ::getpid());
}

Destination::Destination(std::optional<std::string> file) : file_(file.value_or("")) {
  if (file && file->empty()) throw InputError("--out needs a file name, or - for standard output");
  if (!this->file().empty()) require_writable(file_);
}

void Destination::deliver(std::string_view json, std::string_view text) const {
  try {
    if (file_ == "-") return print(json);
    if (!file_.empty()) write_file(file_, json);
  } catch (const JobError& error) {
    const std::string whereabouts = rescue(json);
    if (file_ != "-") std::fwrite(text.data(), 1, text.size(), stdout);
    throw JobError(fmt::format("{}; {}", error.what(), whereabouts));
  }
  print(text);
}

void Destination::deliver(const Report& report) const {
  if (file_ == "-") {
    for (const std::string& warning : report.warnings) warn("warning: " + warning);
  }
  deliver(to_json(report), to_text(report, file()));
}

int exit_code_of(const Report& report) {
  if (report.search.stop == Stop::interrupted) return interrupted;
  if (!report.findings.empty()) return finding;
  if (report.worst || (report.search.evaluations == 0 && report.search.stop != Stop::time)) {
    return success;
  }
  warn("worstcase: " + verdict(report));
  return not_done;
}

}  // namespace worstcase::cli
