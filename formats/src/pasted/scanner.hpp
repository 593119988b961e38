// The words and numbers of a matrix pasted from NumPy, MATLAB, Octave or Julia.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include <worstcase/array.hpp>
#include <worstcase/formats/numbers.hpp>

namespace worstcase {

struct PastedRow {
  std::size_t line = 0;
  std::vector<Numeral> entries;
};

class Scanner {
 public:
  Scanner(std::string_view text, std::string_view source) : rest_(text), source_(source) {}

  std::string_view rest() const { return rest_; }
  std::size_t line() const { return line_; }
  /// What is left of the line, trimmed.
  std::string_view rest_of_line() const;
  bool at_end_of_line() const { return rest_.empty() || rest_.front() == '\n'; }

  /// Skips spaces and a comment, but stays on the line.
  void skip_spaces();
  /// Skips spaces, comments and line ends.
  void skip_space();
  void skip_line();
  /// Skips spaces, then `text` if that is next.
  bool take(std::string_view text);
  void expect(std::string_view text);
  /// A name, perhaps with dots in it, or nothing.
  std::string_view take_name();
  /// A number, a fraction, or a complex number in any of the languages' spellings. NumPy alone
  /// prints "1. +2.j" for one entry, which `padded` allows.
  Numeral take_entry(bool padded);

  /// Throws InputError if the rows are ragged.
  Array matrix_of(const std::vector<PastedRow>& rows) const;
  [[noreturn]] void refuse(std::string_view cause) const;
  [[noreturn]] void refuse_unexpected() const;

 private:
  std::string_view take_word();
  Numeral take_term();
  double take_real();

  std::string_view rest_;
  std::string_view source_;
  std::size_t line_ = 1;
  std::size_t entries_ = 0;
};

/// Whether the text begins with the name that a line such as "A = ..." assigns.
bool begins_with_assignment(std::string_view text);

/// Whether a line is one of those that MATLAB, Octave and Julia print above the rows.
bool is_caption(std::string_view line);

/// Reads a matrix as printed without brackets, up to the next variable.
Array read_printed(Scanner& scanner);

/// Reads brackets, or a call such as np.array(...) around them.
Array read_bracketed(Scanner& scanner, bool named);

}  // namespace worstcase
