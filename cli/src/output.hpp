// Where results go.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include <worstcase/report.hpp>

#include "command.hpp"

namespace worstcase::cli {

/// Writes to standard output. Throws JobError if it cannot.
void print(std::string_view text);

/// Writes a line to standard error.
void warn(std::string_view text);

/// Passes on, to standard error, what a target printed.
void show_printed(std::string_view printed);

/// `--out FILE`.
Option out_option(std::string help = "Write the JSON here; - prints it, and nothing else");

/// A file under worstcase-out/ that no other run takes, even one that began in the same second.
std::string new_report_file(std::string target);

/// The destination of a command's JSON.
class Destination {
 public:
  /// Throws JobError now if the file could not be written later.
  explicit Destination(std::optional<std::string> file);

  /// The file that will be written; empty if none will.
  std::string file() const { return file_ == "-" ? "" : file_; }

  /// Writes the JSON and prints the text, or for `--out -` prints the JSON alone. If the file
  /// cannot be written, the text is still printed, and the JobError says where the JSON is kept.
  void deliver(std::string_view json, std::string_view text) const;
  void deliver(const Report& report) const;

 private:
  std::string file_;
};

/// 130 if it was interrupted, 1 for a finding, 3 if no input gave a value, and otherwise 0.
int exit_code_of(const Report& report);

}  // namespace worstcase::cli
