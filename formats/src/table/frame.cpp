#include "table/frame.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include <worstcase/formats/text.hpp>

namespace worstcase {
namespace {

using Cells = std::span<const std::string_view>;

constexpr std::array missing_values{"na", "n/a", "null", "none", "-", "?"};
constexpr std::array summaries{"total", "totals",  "grand total", "sum",
                               "mean",  "average", "median"};
constexpr std::array name_headings{"case", "id",  "index",   "instance", "label",     "name",
                                   "no",   "no.", "problem", "row",      "unnamed: 0"};
/// The others occur in 1e3, 1d3, 1q3, 0x1p3, 2i and 2j.
constexpr std::string_view letters_of_no_number = "abcfghklmnorstuvwyz";

bool is_among(std::string_view cell, std::span<const char* const> words) {
  return std::find(words.begin(), words.end(), lower_case(cell)) != words.end();
}

/// What stands for a missing value is neither a number nor a name. A garbled cell begins as a
/// number but is none: "1.5x", or the name "2-norm".
enum class Kind { empty, number, missing, garbled, word };

Kind kind_of(std::string_view cell) {
  if (cell.empty()) return Kind::empty;
  if (parse_cell(cell)) return Kind::number;
  if (begins_with_sheet_error(cell) || is_among(cell, missing_values)) return Kind::missing;
  return begins_as_number(cell) ? Kind::garbled : Kind::word;
}

/// Of the first cell that is not empty.
Kind first_kind(Cells cells) {
  return kind_of(*std::ranges::find_if_not(cells, &std::string_view::empty));
}

std::ptrdiff_t count_of(Kind kind, Cells cells) {
  return std::ranges::count(cells, kind, kind_of);
}

std::size_t filled_size(Cells cells) {
  while (!cells.empty() && cells.back().empty()) cells = cells.first(cells.size() - 1);
  return cells.size();
}

/// Whether the cells are 0, 1, 2, ... or 1, 2, 3, ..., as pandas and R number things.
bool counts_up(Cells cells) {
  if (cells.empty()) return false;
  std::size_t next = cells[0] == "1" ? 1 : 0;
  return std::ranges::all_of(cells, [&](auto cell) { return cell == std::to_string(next++); });
}

/// Whether a cell that begins as a number is a title: "4x4 matrix", or a date.
bool is_title(std::string_view cell) {
  constexpr std::string_view date = "YYYY-MM-DD";
  return lower_case(cell).find_first_of(letters_of_no_number) != npos ||
         (cell.size() == date.size() && cell[date.find('-')] == '-' &&
          cell[date.rfind('-')] == '-');
}

/// Takes titles and the header off the top, and then names off the left. The last record is the
/// model of a row, since it is the one least likely to be anything else.
class Framer {
 public:
  Framer(const Records& records, char delimiter, std::string_view source)
      : records_(records), delimiter_(delimiter), source_(source) {}

  Frame find() {
    while (frame_.first_row < rows() && precedes_body(records_[frame_.first_row])) {
      // A row of units may follow the header, and a spreadsheet pads a title with empty cells.
      if (!has_full_header() || delimiter_ == spaces) header_ = records_[frame_.first_row];
      ++frame_.first_row;
    }
    if (frame_.first_row == rows()) refuse_at(source_, 0, "it holds no numbers");
    if (!has_full_header()) take_numbered_header();
    const std::size_t width = body_width();
    align_header(width);
    for (std::size_t index = 0; index < width; ++index) {
      const bool headed = !frame_.header.empty() && !frame_.header[index].empty();
      if (headed || filled_size(column(index, frame_.first_row)) > 0)
        frame_.columns.push_back(index);
    }
    if (frame_.columns.size() > 1 && holds_names(frame_.columns[0])) take_names();
    return std::move(frame_);
  }

 private:
  std::size_t rows() const { return records_.rows.size(); }
  Cells last_row() const { return records_[rows() - 1]; }

  std::vector<std::string_view> column(std::size_t index, std::size_t from_row) const {
    std::vector<std::string_view> cells;
    for (std::size_t row = from_row; row < rows(); ++row) cells.push_back(records_[row][index]);
    return cells;
  }

  [[noreturn]] void refuse(std::size_t row, std::string_view cause) const {
    refuse_at(source_, records_.rows[row].line, cause);
  }

  /// One cell is a title. A header may lack the cell above the row names.
  bool has_full_header() const {
    return filled_size(header_) > 1 && filled_size(header_) + 1 >= filled_size(last_row());
  }

  /// Whether a record is a title or a header. In doubt it is a row, since a bad row is refused
  /// but a dropped one would go unnoticed.
  bool precedes_body(Cells cells) const {
    const std::ptrdiff_t words = count_of(Kind::word, cells);
    const std::ptrdiff_t numbers = count_of(Kind::number, cells);
    const bool named_rows = first_kind(last_row()) == Kind::word;
    if (words == 0) {
      const bool alone = filled_size(cells) == 1 && filled_size(last_row()) > 1;
      return alone && first_kind(cells) == Kind::garbled && is_title(cells[0]);
    }
    // Under a header, a row may have words in place of its values.
    const bool begins_with_name =
        named_rows && !cells[0].empty() && (delimiter_ != spaces || words == 1);
    const bool full_width = cells.size() >= filled_size(last_row());
    if (has_full_header() && full_width && (numbers > 0 || begins_with_name)) return false;
    // A name and then only missing values are a row.
    if (numbers == 0) return !(named_rows && words == 1 && count_of(Kind::missing, cells) > 0);
    // A sentence may begin with a number: "3 by 3 matrix".
    if (first_kind(cells) != Kind::word)
      return delimiter_ == spaces && words > 1 && words >= numbers;
    return cells.size() == last_row().size() ? words > 1 && !named_rows : words > 1 || !named_rows;
  }

  /// pandas heads its columns 0, 1, 2, ...: over an index, or in a spelling that no entry has.
  void take_numbered_header() {
    const Cells first = records_[frame_.first_row];
    const std::size_t below = frame_.first_row + 1;
    if (below == rows() || !counts_up(first.subspan(first[0].empty() ? 1 : 0))) return;
    const auto index = column(0, below);
    const bool one_short = first.size() + 1 == last_row().size() && index.size() > 1;
    const bool beside_index = first[0].empty() || (one_short && first[0] == "0");
    if (beside_index && (counts_up(index) || kind_of(index[0]) == Kind::word)) {
      header_ = records_[frame_.first_row++];
      return;
    }
    constexpr std::size_t longest_by_chance = 2;  // "0 1" begins many a small matrix.
    const auto is_integer = [](auto cell) { return cell.find_first_not_of("-0123456789") == npos; };
    const Cells body = Cells(records_.cells).subspan(records_.rows[below].first_cell);
    if (first[0] == "0" && first.size() > longest_by_chance &&
        std::ranges::none_of(body, is_integer)) {
      refuse(frame_.first_row,
             "0, 1, 2, ... could be a header or a row; delete the line, or write 0.0 in it");
    }
  }

  /// The number of cells in a row. The row blamed for raggedness is one of the minority.
  std::size_t body_width() const {
    std::size_t widest = frame_.first_row;
    std::size_t least_size = SIZE_MAX;
    for (std::size_t row = frame_.first_row; row < rows(); ++row) {
      if (filled_size(records_[row]) > filled_size(records_[widest])) widest = row;
      least_size = std::min(least_size, records_[row].size());
    }
    const std::size_t width = filled_size(records_[widest]);
    if (least_size >= width) return std::clamp(filled_size(header_), width, least_size);
    const auto body = std::span(records_.rows).subspan(frame_.first_row);
    const auto is_short = [&](const Record& row) { return row.size < width; };
    std::size_t odd = frame_.first_row + (std::ranges::find_if(body, is_short) - body.begin());
    std::size_t usual = widest;
    if (2 * std::ranges::count_if(body, is_short) > std::ssize(body)) std::swap(odd, usual);
    const bool could_be_decimals = delimiter_ == ',' && width == 2;
    refuse(odd,
           fmt::format("ragged rows: this one has {} cells, but line {} has {}{}",
                       filled_size(records_[odd]), records_.rows[usual].line,
                       filled_size(records_[usual]),
                       could_be_decimals ? " (if these are decimal commas, write points)" : ""));
  }

  void align_header(std::size_t width) {
    Records comment;  // Where NumPy puts a header.
    if (header_.empty() && delimiter_ != spaces && records_.leading_comment.find('"') == npos) {
      comment = split_records(records_.leading_comment, delimiter_, source_);
      const bool fits = !comment.rows.empty() && comment[0].size() == width;
      if (fits && first_kind(comment[0]) == Kind::word) header_ = comment[0];
    }
    const std::size_t size = filled_size(header_);
    if (size > width && delimiter_ != spaces && width > 1 && !header_[0].empty()) {
      refuse(frame_.first_row,
             fmt::format("ragged rows: this one has {} cells, but the header has {}", width, size));
    }
    const bool padded_title = size == 1 && header_.size() >= width;
    const bool one_short = size > 0 && size + 1 == width && !padded_title;
    if (size != width && !(one_short && header_skips_names(width))) return;
    frame_.header.resize(width - size);
    frame_.header.insert(frame_.header.end(), header_.begin(), header_.begin() + size);
  }

  /// R writes nothing above the row names. A title can be one word short by chance.
  bool header_skips_names(std::size_t width) const {
    const auto firsts = column(0, frame_.first_row);
    if (!counts_up(firsts)) return kind_of(firsts[0]) == Kind::word;
    const bool quoted = *(firsts[0].data() - 1) == '"';
    if (quoted || counts_up(header_)) return true;
    const bool square = firsts.size() == width;
    if (square || firsts.size() == 1 || filled_size(header_) == 1) return false;
    refuse(frame_.first_row,
           "the first column could be row numbers or entries, since the line above is one "
           "cell short; give that column the heading \"row\", or delete the line above");
  }

  /// Words, or labels under a heading for names. A word among numbers is a bad entry.
  bool holds_names(std::size_t index) const {
    const auto cells = column(index, frame_.first_row);
    const std::ptrdiff_t numbers = count_of(Kind::number, cells);
    const bool mostly_words = count_of(Kind::word, cells) > numbers;
    if (frame_.header.empty()) return mostly_words && numbers == 0;
    if (mostly_words || frame_.header[index].empty()) return true;
    // Between spaces, "Problem A" could as well be a title over two columns.
    if (delimiter_ == spaces && frame_.columns.size() == 2) return false;
    const auto is_fraction = [](auto cell) {
      return cell.find_first_of(".,") != npos && parse_cell(cell);
    };
    return is_among(frame_.header[index], name_headings) &&
           std::ranges::none_of(cells, is_fraction);
  }

  void take_names() {
    frame_.name_column = frame_.columns[0];
    frame_.columns.erase(frame_.columns.begin());
    const std::string_view last = last_row()[*frame_.name_column];
    if (!is_among(last, summaries)) return;
    refuse(rows() - 1,
           fmt::format("the row {} is ambiguous: it could be data or a summary of the rows "
                       "above; delete or rename it",
                       excerpt(last)));
  }

  const Records& records_;
  char delimiter_;
  std::string_view source_;
  Cells header_;
  Frame frame_;
};

}  // namespace

Frame find_frame(const Records& records, char delimiter, std::string_view source) {
  return Framer(records, delimiter, source).find();
}

}  // namespace worstcase
