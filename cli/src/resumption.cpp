#include "resumption.hpp"

#include <fmt/format.h>

#include <worstcase/formats/files.hpp>
#include <worstcase/formats/output_files.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/reports/report_json.hpp>

#include "model/settings.hpp"

namespace worstcase::cli {
namespace {

namespace fs = std::filesystem;

/// The options that a checkpoint stores. It is data, so where to write is not among them.
std::vector<std::string> stored_names() {
  std::vector<std::string> names{"TARGET", "--shard"};
  for (const Setting& setting : hunt_settings()) names.emplace_back(setting.name);
  return names;
}

/// An option that is given again is stored as "--set 2", and so on.
NamedTexts to_store(const Arguments& arguments) {
  NamedTexts stored;
  for (const std::string& name : stored_names()) {
    int count = 0;
    for (const std::string& value : arguments.all(name)) {
      stored.emplace_back(++count == 1 ? name : fmt::format("{} {}", name, count), value);
    }
  }
  return stored;
}

/// `--resume` names a report, whose checkpoint is beside it, or else the checkpoint itself.
fs::path file_named(const Arguments& given) {
  const std::optional<std::string> name = given.get("--resume");
  if (!name) return {};
  if (name->empty() || name == "-") throw InputError("--resume needs the name of a file");
  fs::path beside = checkpoint_beside(*name);
  const bool is_out = fs::weakly_canonical(fs::absolute(*name)) ==
                      fs::weakly_canonical(fs::absolute(given.get("--out").value_or(*name)));
  if (fs::exists(beside)) return beside;
  return (fs::exists(*name) ? is_report(read_file(*name)) : is_out) ? beside : fs::path(*name);
}

Arguments filled_in(const Arguments& given, const fs::path& file, const NamedTexts& stored) {
  std::map<std::string, std::vector<std::string>, std::less<>> values;
  for (const auto& [key, value] : stored) {
    const std::string name = key.substr(0, key.find(' '));
    if (given.has(name) || name == "--out") continue;
    if (name == "--plugin" || name == "--exec") {
      throw InputError(
          fmt::format("a checkpoint cannot load or run code; if you trust it, add {} {}", name,
                      shell_word(value)));
    }
    values[name].push_back(value);
  }
  for (const std::string& name : stored_names()) {
    if (given.has(name)) values[name] = given.all(name);
  }
  if (file.extension() == ".checkpoint") values["--out"] = {fs::path(file).replace_extension()};
  if (given.has("--out")) values["--out"] = given.all("--out");
  return Arguments(std::move(values));
}

}  // namespace

Resumption::Resumption(const Arguments& given)
    : file_(file_named(given)),
      saved_(file_.empty() ? std::nullopt : read_checkpoint(file_)),
      arguments_(filled_in(given, file_, saved_ ? saved_->arguments : NamedTexts{})) {}

std::optional<Checkpoint> Resumption::checkpoint(const Destination& destination,
                                                 const Problem& problem, const HuntOptions& options,
                                                 ProgressLine& line) const {
  const std::string report = destination.file();
  if (file_.empty() && (report.empty() || is_stream(report))) return std::nullopt;
  const fs::path file = file_.empty() ? checkpoint_beside(report) : file_;
  if (file == report) throw InputError("--out names a report, and cannot end in .checkpoint");
  if (!file_.empty()) require_writable(file);
  Checkpoint checkpoint(file, problem, options, to_store(arguments_), [&](const std::string& why) {
    line.clear();
    warn("warning: " + why);
  });
  if (saved_) checkpoint.resume(*saved_);
  if (!file_.empty()) {
    warn(saved_ ? "resuming from " + file.string()
                : fmt::format("nothing to resume at {}; starting afresh", file.string()));
  }
  return checkpoint;
}

std::string resume_hint(const Checkpoint& checkpoint, const Report& report) {
  std::string text = "To go on: worstcase hunt --resume " + shell_word(checkpoint.file().string());
  if (!report.target.plugin.empty()) text += " --plugin " + shell_word(report.target.plugin);
  if (!report.target.exec.empty()) text += " --exec " + shell_word(report.target.exec);
  return text;
}

}  // namespace worstcase::cli
