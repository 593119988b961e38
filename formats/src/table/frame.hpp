// Which of a table's records and columns are its body, and which are names.
#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

#include "table/cells.hpp"

namespace worstcase {

struct Frame {
  /// The body is the records from this one on, each long enough for every column.
  std::size_t first_row = 0;
  /// The body's columns among a record's cells.
  std::vector<std::size_t> columns;
  std::optional<std::size_t> name_column;
  /// A cell above each cell of a record, or none.
  std::vector<std::string_view> header;
};

/// Throws InputError if the rows are ragged or there are none.
Frame find_frame(const Records& records, char delimiter, std::string_view source);

}  // namespace worstcase
