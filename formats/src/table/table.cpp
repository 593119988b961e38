#include <worstcase/formats/table.hpp>

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/error.hpp>
#include <worstcase/formats/text.hpp>

#include "matrices/readers.hpp"
#include "table/cells.hpp"
#include "table/frame.hpp"

namespace worstcase {
namespace {

/// With each doubled quotation mark made single.
std::string unescaped(std::string_view cell) {
  std::string name;
  for (std::size_t i = 0; i < cell.size(); ++i) {
    name += cell[i];
    if (cell.substr(i).starts_with("\"\"")) ++i;
  }
  return name;
}

/// The delimiter that Excel's "sep=;" names on the first line, which becomes a comment.
std::optional<char> take_declared_delimiter(std::string& text) {
  if (!text.starts_with("sep=") || text.find('\n') != 5) return std::nullopt;
  const char delimiter = text[4];
  text.replace(0, 5, "#");
  return delimiter;
}

/// Tabs that only line the columns up leave rows of unequal length.
bool tabs_only_align(const Records& records) {
  for (std::size_t row = 0; row < records.rows.size(); ++row) {
    const bool differs = records[row].size() != records.rows.back().size;
    if (differs && std::ranges::any_of(records[row], begins_as_number)) return true;
  }
  return false;
}

}  // namespace

Table::Table(std::string_view bytes, std::string_view source, const TableOptions& options)
    : source_(source) {
  // The first byte lets a cell be asked whether a quotation mark precedes it.
  std::string text = decode_text(bytes, source);
  const std::optional<char> declared = take_declared_delimiter(text);
  text.insert(0, 1, '\n');
  const std::string_view body = std::string_view(text).substr(1);
  char delimiter = declared ? *declared : find_delimiter(body, source, options.one_column);
  Records records = split_records(body, delimiter, source);
  Frame frame;
  try {
    frame = find_frame(records, delimiter, source);
  } catch (const InputError&) {
    if (delimiter != '\t' || !tabs_only_align(records)) throw;
    delimiter = spaces;
    records = split_records(body, delimiter, source);
    frame = find_frame(records, delimiter, source);
  }
  require_size(records.rows.size() - frame.first_row, frame.columns.size(), source, 0);

  for (const std::size_t column : frame.columns) {
    columns_.push_back(column + 1);
    if (!frame.header.empty()) header_.push_back(unescaped(frame.header[column]));
  }
  texts_.reserve(text.size());
  offsets_.push_back(0);
  for (std::size_t row = frame.first_row; row < records.rows.size(); ++row) {
    lines_.push_back(records.rows[row].line);
    if (frame.name_column) row_names_.push_back(unescaped(records[row][*frame.name_column]));
    for (const std::size_t column : frame.columns) {
      texts_ += records[row][column];
      offsets_.push_back(static_cast<unsigned>(texts_.size()));
    }
  }
  if (texts_.find(',') != npos) require_one_decimal_mark(delimiter == ';');
}

/// "1,234" and "1.234" are each a thousand to some readers. They are taken for decimals only where
/// the other cells, or else the delimiter, say so.
void Table::require_one_decimal_mark(bool comma_is_usual) const {
  using Place = std::pair<int, int>;
  std::optional<Place> point;
  std::optional<Place> comma;
  bool comma_is_certain = comma_is_usual;
  for (int i = 0; i < rows(); ++i) {
    for (int j = 0; j < cols(); ++j) {
      const std::string_view cell = text(i, j);
      const std::size_t last = cell.find_last_of(".,");
      if (last == npos || cell.starts_with('(') || !parse_cell(cell)) continue;
      // A mark that a real number repeats is between groups, which leaves the other for decimals.
      const bool groups = cell.find(cell[last]) != last && !parse_cell(cell)->complex;
      const bool is_comma = (cell[last] == ',') != groups;
      std::optional<Place>& first = is_comma ? comma : point;
      if (!first) first = Place{i, j};
      comma_is_certain = comma_is_certain || (is_comma && !could_be_thousands(cell, ','));
    }
  }
  if (!comma || (comma_is_certain && !point)) return;
  const auto shown = [&](Place place) { return excerpt(text(place.first, place.second)); };
  refuse(comma->first, comma->second,
         point ? fmt::format("{} is ambiguous beside {} on line {}; use one decimal mark "
                             "throughout, and no thousands separators",
                             shown(*comma), shown(*point), lines_[point->first])
               : fmt::format("{} is ambiguous: its comma could mark decimals or thousands; write "
                             "a decimal point, and no thousands separators",
                             shown(*comma)));
}

std::string_view Table::text(int i, int j) const {
  const std::size_t cell = static_cast<std::size_t>(i) * columns_.size() + j;
  return std::string_view(texts_).substr(offsets_[cell], offsets_[cell + 1] - offsets_[cell]);
}

std::optional<double> Table::number(int i, int j) const {
  const std::optional<Numeral> entry = parse_cell(text(i, j));
  return entry && !entry->complex ? std::optional(entry->real) : std::nullopt;
}

void Table::refuse(int i, int j, std::string_view cause) const {
  throw InputError(
      fmt::format("{}, line {}, column {}: {}", source_, lines_[i], columns_[j], cause));
}

Array Table::matrix() const {
  Array array = Array::zeros(rows(), cols());
  for (int i = 0; i < rows(); ++i) {
    for (int j = 0; j < cols(); ++j) {
      if (text(i, j).empty()) refuse(i, j, "the cell is empty");
      const std::optional<Numeral> entry = parse_cell(text(i, j));
      if (!entry) refuse(i, j, fmt::format("{} is not a number", excerpt(text(i, j))));
      set_entry(array, i, j, *entry);
    }
  }
  return array;
}

}  // namespace worstcase
