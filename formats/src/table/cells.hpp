// The cells of delimited text, before it is known which are names and which values.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include <worstcase/formats/numbers.hpp>

namespace worstcase {

inline constexpr auto npos = std::string_view::npos;

/// The delimiter that stands for any run of white space.
inline constexpr char spaces = ' ';

struct Record {
  std::size_t line = 0;
  std::size_t first_cell = 0;
  std::size_t size = 0;
};

/// The records that are not blank or comments. Cells are views of the text, trimmed and without
/// their outer quotes.
struct Records {
  std::vector<Record> rows;
  std::vector<std::string_view> cells;
  /// The comment just before the first record, without its mark: NumPy puts a header there.
  std::string_view leading_comment;

  std::span<const std::string_view> operator[](std::size_t row) const {
    return std::span(cells).subspan(rows[row].first_cell, rows[row].size);
  }
};

/// Splits text as RFC 4180 does, but for the delimiter. Stops after `most_rows`.
Records split_records(std::string_view text, char delimiter, std::string_view source,
                      std::size_t most_rows = SIZE_MAX);

/// The delimiter under which the first rows read best as numbers.
char find_delimiter(std::string_view text, std::string_view source, bool one_column);

/// A cell as a number, with a decimal point or comma and perhaps digits in groups.
std::optional<Numeral> parse_cell(std::string_view cell);

/// Whether a cell could be an integer with one group of thousands after `mark`: 1,234 or 1.234.
bool could_be_thousands(std::string_view cell, char mark);

/// Whether a cell begins as a number does, be it one or not.
bool begins_as_number(std::string_view cell);

/// Whether the text begins with #N/A or another of a spreadsheet's errors.
bool begins_with_sheet_error(std::string_view text);

}  // namespace worstcase
