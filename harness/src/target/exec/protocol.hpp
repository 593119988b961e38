// The texts that pass between the user, worstcase and a program that is a target.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include <worstcase/plugin.h>
#include <worstcase/array.hpp>

namespace worstcase {

/// What one `--input` declares.
struct ExecInput {
  /// Without its strings. A size of 0 stands for the parameter n.
  wc_input input{};
  std::string name;
  std::string start_name;
};

/// Reads "A=4x4,symmetric,range=-1:1" and the like. Throws InputError.
ExecInput parse_exec_input(std::string_view text);

/// Replaces `line` by the entries, each with every bit, and a newline.
void write_question(std::span<const double> entries, std::string& line);

/// The value in a line "VALUE name=number ...", or nothing if the line is not of that form. The
/// named numbers are added to `outputs` unless that is null.
std::optional<double> parse_answer(std::string_view line, Arrays* outputs);

}  // namespace worstcase
