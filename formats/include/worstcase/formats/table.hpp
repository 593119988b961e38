// Tables of numbers as spreadsheets and programs save them.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <worstcase/array.hpp>

namespace worstcase {

struct TableOptions {
  /// One column is expected, so lines such as "1,5" are decimal commas and not pairs.
  bool one_column = false;
};

/// The body of a table whose cells are separated by commas, semicolons, tabs, bars or spaces.
/// Titles, comments, blank lines and empty columns are dropped. A header row and a column of row
/// names are kept apart: rows and columns here count the body alone, from 0.
class Table {
 public:
  /// Reads a file's bytes. Throws InputError, naming `source` and the line, for ragged rows, an
  /// ambiguous decimal mark, no rows at all, or more than most_entries cells.
  Table(std::string_view bytes, std::string_view source, const TableOptions& options = {});

  int rows() const { return static_cast<int>(lines_.size()); }
  int cols() const { return static_cast<int>(columns_.size()); }
  /// A name for each column, or none.
  const std::vector<std::string>& header() const { return header_; }
  /// A name for each row, or none. A first column of numbers counts as names under a heading that
  /// is empty or a word like "problem" or "id".
  const std::vector<std::string>& row_names() const { return row_names_; }

  /// A cell, trimmed and without its quotes. It may be empty.
  std::string_view text(int i, int j) const;
  /// A cell's value, or nothing if it is empty or no number. Reads what parse_number does, decimal
  /// commas, and digits in groups.
  std::optional<double> number(int i, int j) const;
  /// Throws InputError naming the source, the cell's line and column in the file, and the cause.
  [[noreturn]] void refuse(int i, int j, std::string_view cause) const;

  /// The whole body, real or complex. Throws InputError at the first cell that is no number.
  Array matrix() const;

 private:
  void require_one_decimal_mark(bool comma_is_usual) const;

  std::string source_;
  std::vector<std::string> header_;
  std::vector<std::string> row_names_;
  /// The cells' texts end to end, by rows, and where each begins.
  std::string texts_;
  std::vector<unsigned> offsets_;
  /// Where each row and column is in the file, from 1.
  std::vector<std::size_t> lines_;
  std::vector<std::size_t> columns_;
};

}  // namespace worstcase
