// A piece of a script or of a session: prompts, assignments, and the matrices among them.
#include <worstcase/error.hpp>
#include <worstcase/formats/text.hpp>

#include "matrices/readers.hpp"
#include "pasted/scanner.hpp"

namespace worstcase {
namespace {

constexpr auto npos = std::string_view::npos;

/// The length of the prompt that begins a line, or 0.
std::size_t prompt_length(std::string_view line) {
  if (line.starts_with(">>")) return line.starts_with(">>>") ? 3 : 2;
  if (line.starts_with("julia>") || line.starts_with("octave:") || line.starts_with("octave>")) {
    return line.find('>') + 1;
  }
  return line.starts_with("In [") || line.starts_with("Out[") ? line.find(':') + 1 : 0;
}

/// The text without its prompts, and without what was typed at them unless that is wanted.
std::string without_prompts(std::string_view text, bool keep_typed) {
  std::string kept;
  bool python = false;
  while (!text.empty()) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    const bool continues = python && line.starts_with("... ");
    python = continues || line.starts_with(">>>");
    const std::size_t prompt = continues ? 4 : prompt_length(line);
    const bool answer = prompt == 0 || line.starts_with("Out[");
    if (answer || keep_typed) kept += line.substr(prompt);
    kept += '\n';
  }
  return kept;
}

/// Whether brackets that hold numbers, or a call that wraps them, come next.
bool at_brackets(Scanner scanner) {
  const std::string_view name = scanner.take_name();
  if (name.ends_with("array") || name.ends_with("matrix") || name == "complex" ||
      name == "single") {
    if (!scanner.rest().starts_with('(')) return false;
    scanner.take("(");
    scanner.skip_space();
  } else if (!name.empty() && !name.starts_with("Float") && !name.starts_with("Complex") &&
             !name.starts_with("Int")) {
    return false;
  }
  if (!scanner.take("[") && !scanner.take("{")) return false;
  // A table's title may begin "[draft]".
  const std::string_view word = scanner.take_name();
  return word.empty() || word == "complex" || word.starts_with("np.") || parse_number(word);
}

/// Whether a line holds words alone, as a title, an import or "format long" does.
bool is_prose(Scanner scanner) {
  const std::string_view line = scanner.rest_of_line();
  const std::string_view word = scanner.take_name();
  return !word.empty() && !parse_number(word) && !is_caption(line) &&
         !at_brackets(Scanner(line, "")) && line.find_first_of("=[") == npos;
}

Array read_value(Scanner& scanner, bool named) {
  scanner.skip_spaces();
  const bool on_next_line = !named || scanner.at_end_of_line();
  scanner.skip_space();
  if (at_brackets(scanner)) return read_bracketed(scanner, named);
  if (on_next_line) return read_printed(scanner);
  Scanner ahead = scanner;
  const std::string_view call = ahead.take_name();
  if (!call.empty() && call != "complex" && ahead.take("(")) return read_bracketed(scanner, named);
  Array scalar = scanner.matrix_of({{scanner.line(), {scanner.take_entry(false)}}});
  scalar.rank = Rank::scalar;
  return scalar;
}

Arrays read_statements(std::string_view text, std::string_view source) {
  Scanner scanner(text, source);
  Arrays arrays;
  for (scanner.skip_space(); !scanner.rest().empty(); scanner.skip_space()) {
    if (is_prose(scanner)) {
      scanner.skip_line();
      continue;
    }
    std::string_view name;
    if (begins_with_assignment(scanner.rest())) {
      name = scanner.take_name();
      scanner.take("=");
    }
    const std::size_t line = scanner.line();
    Array value = read_value(scanner, !name.empty());
    if (!scanner.take(";") && !scanner.at_end_of_line() && scanner.line() == line) {
      scanner.refuse_unexpected();
    }
    arrays.push_back({std::string(name == "ans" ? "" : name), std::move(value)});
    require_total_size(arrays, source);
    if (arrays.size() > 1 && (arrays.front().name.empty() || arrays.back().name.empty())) {
      refuse_at(source, line, "a second array begins here; keep one, or name each as in A = ...");
    }
  }
  if (arrays.empty()) refuse_at(source, 0, "it holds no numbers");
  return arrays;
}

}  // namespace

bool is_pasted(std::string_view text) {
  Scanner scanner(text, "");
  scanner.skip_space();
  // A table's title may be "n = 4", so scalars alone count only if nothing else follows.
  bool only_assignments = !scanner.rest().empty();
  for (int lines = 0; lines < 16 && !scanner.rest().empty(); ++lines) {
    const std::string_view line = scanner.rest_of_line();
    if (line.starts_with("[,1]")) return false;  // R prints a table with names.
    if (prompt_length(line) > 0 || line.starts_with("import ") || at_brackets(scanner)) return true;
    if (is_caption(line) && !line.ends_with("atrix")) return true;
    const bool complex_row = (line.find(" + ") != npos || line.find(" - ") != npos) &&
                             line.find_first_not_of("0123456789.eE+-i ") == npos &&
                             line.ends_with('i');
    if (complex_row) return true;
    only_assignments = only_assignments && begins_with_assignment(line);
    while (begins_with_assignment(scanner.rest())) {
      scanner.take_name();
      scanner.take("=");
      scanner.skip_spaces();
      if (scanner.at_end_of_line() || at_brackets(scanner)) return true;
    }
    scanner.skip_line();
    scanner.skip_space();
  }
  return only_assignments;
}

Arrays read_pasted(std::string_view text, std::string_view source) {
  // What was typed at a prompt is most often a name or a call, whose answer follows.
  const std::string typed = without_prompts(text, true);
  const std::string answers = without_prompts(text, false);
  if (typed == answers || trimmed(answers).empty()) return read_statements(typed, source);
  try {
    return read_statements(answers, source);
  } catch (const InputError&) {
    if (answers.find_first_of("[=:") != npos) throw;
    return read_statements(typed, source);  // The other lines continued what was typed.
  }
}

}  // namespace worstcase
