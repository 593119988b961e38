#include "table/frame.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include <worstcase/formats/text.hpp>

namespace worstcase {
namespace {

constexpr auto npos = std::string_view::npos;

using Cells = std::span<const std::string_view>;

/// What stands for a missing value is neither a number nor a name. A garbled cell begins as a
/// number but is none: "1.5x", or the name "2-norm".
enum Kind { empty, number, missing, garbled, word };

bool is_among(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::find(words.begin(), words.end(), lower_case(cell)) != words.end();
}

std::size_t filled_size(Cells cells) {
  std::size_t size = cells.size();
  while (size > 0 && cells[size - 1].empty()) --size;
  return size;
}

/// Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..., as pandas and R number things.
bool counts_up(Cells cells) {
  const std::size_t start = !cells.empty() && cells[0] == "1";
  for (std::size_t k = 0; k < cells.size(); ++k) {
    if (cells[k] != std::to_string(start + k)) return false;
  }
  return !cells.empty();
}

class Framer {
 public:
  Framer(const Records& records, char delimiter, const TableOptions& options,
         std::string_view source)
      : records_(records), delimiter_(delimiter), options_(options), source_(source) {}

  Frame find() {
    if (records_.rows.empty()) refuse_at(source_, 0, "it holds no numbers");
    while (frame_.first_row < rows() && precedes_body(frame_.first_row)) {
      const Cells cells = records_[frame_.first_row++];
      // A row of units may follow the header, and a spreadsheet pads a title with empty cells.
      if (!has_full_header() || delimiter_ == spaces) header_ = cells;
    }
    if (frame_.first_row == rows()) refuse_at(source_, 0, "it holds no numbers");
    if (header_.empty() || !has_full_header()) take_numbered_header();
    const std::size_t width = body_width();
    align_header(width);
    for (std::size_t column = 0; column < width; ++column) {
      if (!is_empty_column(column)) frame_.columns.push_back(column);
    }
    if (frame_.columns.size() > 1 && holds_names(frame_.columns[0])) {
      frame_.name_column = frame_.columns[0];
      frame_.columns.erase(frame_.columns.begin());
      refuse_summary(last_row()[*frame_.name_column]);
    }
    return std::move(frame_);
  }

 private:
  std::size_t rows() const { return records_.rows.size(); }
  Cells last_row() const { return records_[rows() - 1]; }

  Kind kind(std::string_view cell) const {
    if (cell.empty()) return empty;
    if (parse_cell(cell)) return number;
    const auto& words = options_.value_words;
    if (begins_with_sheet_error(cell) || is_among(cell, {"na", "n/a", "null", "none", "-", "?"}) ||
        std::find(words.begin(), words.end(), lower_case(cell)) != words.end()) {
      return missing;
    }
    return begins_as_number(cell) ? garbled : word;
  }

  Kind first_kind(Cells cells) const {
    return kind(*std::find_if(cells.begin(), cells.end(), [](auto cell) { return !cell.empty(); }));
  }

  bool has_full_header() const {
    const std::size_t size = filled_size(header_);
    return size > 1 && size + 1 >= filled_size(last_row());
  }

  /// Whether a record is a title or a header. In doubt it is a row, since a bad row is refused
  /// but a dropped one would go unnoticed.
  bool precedes_body(std::size_t row) const {
    const Cells cells = records_[row];
    std::array<int, 5> count{};
    for (const std::string_view cell : cells) ++count[kind(cell)];
    const Kind first = first_kind(cells);
    const bool rows_have_names = first_kind(last_row()) == word;
    if (count[word] == 0) {
      // "4x4 matrix" or a date, alone above wider rows.
      const bool date = cells[0].size() == 10 && cells[0][4] == '-' && cells[0][7] == '-';
      const bool wordy = date || lower_case(cells[0]).find_first_of("abcfghklmnorstuvwyz") != npos;
      return first == garbled && filled_size(cells) == 1 && filled_size(last_row()) > 1 && wordy;
    }
    if (has_full_header() && cells.size() >= filled_size(last_row())) {
      if (count[number] > 0) return false;
      if (rows_have_names && !cells[0].empty() && (delimiter_ != spaces || count[word] == 1)) {
        return false;
      }
    }
    if (count[number] == 0) {
      return !(rows_have_names && count[word] == 1 && count[missing] > 0);
    }
    if (first != word) return delimiter_ == spaces && count[word] >= std::max(2, count[number]);
    return cells.size() != last_row().size() ? count[word] > 1 || !rows_have_names
                                             : count[word] > 1 && !rows_have_names;
  }

  /// pandas heads its columns 0, 1, 2, ...: over an index, or in a spelling that no entry has.
  void take_numbered_header() {
    if (frame_.first_row + 1 >= rows()) return;
    const Cells first = records_[frame_.first_row];
    std::vector<std::string_view> index;
    bool integers = false;
    for (std::size_t row = frame_.first_row + 1; row < rows(); ++row) {
      if (row == frame_.first_row + 1 && !counts_up(first.subspan(first[0].empty()))) return;
      index.push_back(records_[row][0]);
      for (const std::string_view cell : records_[row]) {
        integers |= cell.find_first_not_of("-0123456789") == npos;
      }
    }
    const bool indexed = counts_up(index) || kind(index[0]) == word;
    const bool beside_index = first[0].empty() || (first.size() + 1 == last_row().size() &&
                                                   index.size() > 1 && first[0] == "0");
    if (indexed && beside_index) {
      header_ = first;
      ++frame_.first_row;
    } else if (!integers && first.size() > 2 && first[0] == "0") {
      refuse_at(source_, records_.rows[frame_.first_row].line,
                "0, 1, 2, ... could be a header or a row; delete the line, or write 0.0 in it");
    }
  }

  /// The number of cells in a row. The row blamed for raggedness is one of the minority.
  std::size_t body_width() const {
    std::size_t widest = frame_.first_row;
    for (std::size_t row = widest; row < rows(); ++row) {
      if (filled_size(records_[row]) > filled_size(records_[widest])) widest = row;
    }
    const std::size_t width = filled_size(records_[widest]);
    std::vector<std::size_t> short_rows;
    std::size_t narrowest = SIZE_MAX;
    for (std::size_t row = frame_.first_row; row < rows(); ++row) {
      if (records_[row].size() < width) short_rows.push_back(row);
      narrowest = std::min(narrowest, records_[row].size());
    }
    if (short_rows.empty()) return std::clamp(filled_size(header_), width, narrowest);
    std::array blamed{short_rows[0], widest};
    if (2 * short_rows.size() > rows() - frame_.first_row) std::swap(blamed[0], blamed[1]);
    const bool could_be_decimals = delimiter_ == ',' && width == 2;
    refuse_at(source_, records_.rows[blamed[0]].line,
              fmt::format("ragged rows: this one has {} cells, but line {} has {}{}",
                          filled_size(records_[blamed[0]]), records_.rows[blamed[1]].line,
                          filled_size(records_[blamed[1]]),
                          could_be_decimals ? " (if these are decimal commas, write points)" : ""));
  }

  void align_header(std::size_t width) {
    Records comment;
    if (header_.empty() && delimiter_ != spaces && records_.leading_comment.find('"') == npos) {
      comment = split_records(records_.leading_comment, delimiter_, source_);
      if (!comment.rows.empty() && comment[0].size() == width && first_kind(comment[0]) == word) {
        header_ = comment[0];
      }
    }
    const std::size_t size = filled_size(header_);
    const bool padded_title = size == 1 && width > 1 && header_.size() >= width;
    if (size == width) frame_.header.assign(header_.begin(), header_.begin() + width);
    if (size > width && delimiter_ != spaces && width > 1 && !header_[0].empty()) {
      refuse_at(
          source_, records_.rows[frame_.first_row].line,
          fmt::format("ragged rows: this one has {} cells, but the header has {}", width, size));
    }
    if (size == 0 || size + 1 != width || padded_title) return;
    // R writes nothing above the row names. A title can be one word short by chance.
    std::vector<std::string_view> firsts;
    for (std::size_t row = frame_.first_row; row < rows(); ++row) {
      firsts.push_back(records_[row][0]);
    }
    const bool quoted = !firsts[0].empty() && *(firsts[0].data() - 1) == '"';
    if (kind(firsts[0]) == word || (counts_up(firsts) && (quoted || counts_up(header_)))) {
      frame_.header.emplace_back();
      frame_.header.insert(frame_.header.end(), header_.begin(), header_.begin() + size);
    } else if (counts_up(firsts) && firsts.size() != width && firsts.size() > 1 && size > 1) {
      refuse_at(source_, records_.rows[frame_.first_row].line,
                "the first column could be row numbers or entries, since the line above is one "
                "cell short; give that column the heading \"row\", or delete the line above");
    }
  }

  void refuse_summary(std::string_view last_name) const {
    if (!is_among(last_name,
                  {"total", "totals", "grand total", "sum", "mean", "average", "median"}))
      return;
    refuse_at(source_, records_.rows.back().line,
              fmt::format("the row {} is ambiguous: it could be data or a summary of the rows "
                          "above; delete or rename it",
                          excerpt(last_name)));
  }

  bool is_empty_column(std::size_t column) const {
    if (!frame_.header.empty() && !frame_.header[column].empty()) return false;
    for (std::size_t row = frame_.first_row; row < rows(); ++row) {
      if (!records_[row][column].empty()) return false;
    }
    return true;
  }

  /// A column of words, or of labels under a heading for names. A word among numbers is a bad
  /// entry.
  bool holds_names(std::size_t column) const {
    std::array<std::size_t, 5> count{};
    bool fractions = false;
    for (std::size_t row = frame_.first_row; row < rows(); ++row) {
      const std::string_view cell = records_[row][column];
      ++count[kind(cell)];
      fractions = fractions || (cell.find_first_of(".,") != npos && parse_cell(cell));
    }
    if (!frame_.header.empty() && frame_.header[column].empty()) return true;
    // Between spaces, "Problem A" could as well be a title over two columns.
    const bool headed =
        !frame_.header.empty() && (delimiter_ != spaces || frame_.columns.size() > 2);
    if (headed && !fractions &&
        is_among(frame_.header[column], {"case", "id", "index", "instance", "label", "name", "no",
                                         "no.", "problem", "row", "unnamed: 0"})) {
      return true;
    }
    return count[word] > count[number] && (count[number] == 0 || !frame_.header.empty());
  }

  const Records& records_;
  char delimiter_;
  const TableOptions& options_;
  std::string_view source_;
  Cells header_;
  Frame frame_;
};

}  // namespace

Frame find_frame(const Records& records, char delimiter, const TableOptions& options,
                 std::string_view source) {
  return Framer(records, delimiter, options, source).find();
}

}  // namespace worstcase
