#include "table/cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <string>

#include <worstcase/error.hpp>
#include <worstcase/formats/matrix_file.hpp>
#include <worstcase/formats/text.hpp>

namespace worstcase {
namespace {

bool is_digit(char letter) {
  return letter >= '0' && letter <= '9';
}

bool is_comment(std::string_view line) {
  return (line.starts_with('#') && !begins_with_sheet_error(line)) || line.starts_with('%') ||
         line.starts_with("//") || line.starts_with("```") || line.starts_with('!');
}

/// A line drawn under a header, as Markdown has it.
bool is_rule(std::string_view line) {
  return line.find_first_not_of("-=+|: ") == npos &&
         (line.find("---") != npos || line.find("===") != npos);
}

class Splitter {
 public:
  Splitter(std::string_view text, char delimiter, std::string_view source)
      : rest_(text), delimiter_(delimiter), source_(source) {}

  Records split(std::size_t most_rows) {
    for (; !rest_.empty() && records_.rows.size() < most_rows; ++line_) {
      const std::string_view line = trimmed(rest_.substr(0, rest_.find('\n')));
      if (is_comment(line) && records_.rows.empty()) records_.leading_comment = line.substr(1);
      if (!line.empty() && !is_comment(line) && !is_rule(line)) read_record();
      const std::size_t end = rest_.find('\n');
      rest_.remove_prefix(end == npos ? rest_.size() : end + 1);
    }
    return std::move(records_);
  }

 private:
  /// The length of the padding at a place. A tab that delimits is not padding.
  std::size_t padding_at(std::size_t place) const {
    if (rest_[place] == ' ' || (rest_[place] == '\t' && delimiter_ != '\t')) return 1;
    return rest_[place] == '\xC2' && rest_.substr(place).starts_with("\u00A0") ? 2 : 0;
  }
  void skip_padding() {
    while (!rest_.empty() && padding_at(0) > 0) rest_.remove_prefix(padding_at(0));
  }
  bool remark_at(std::size_t place) const {
    const std::string_view text = rest_.substr(place);
    return after_number_ && (text.starts_with("% ") || text.starts_with("// ") ||
                             (text.starts_with('#') && !begins_with_sheet_error(text)));
  }
  bool at_end_of_record() const { return rest_.empty() || rest_.front() == '\n'; }

  std::string_view read_plain() {
    std::size_t end = 0;
    for (; end < rest_.size() && rest_[end] != '\n' && rest_[end] != delimiter_; ++end) {
      if (padding_at(end) == 0) continue;
      after_number_ |= end > 0 && is_digit(rest_[end - 1]) && begins_as_number(rest_);
      if (delimiter_ == spaces || remark_at(end + padding_at(end))) break;
    }
    const std::string_view cell = trimmed(rest_.substr(0, end));
    after_number_ |= begins_as_number(cell);
    rest_.remove_prefix(end);
    return cell;
  }

  std::string_view read_cell() {
    if (!rest_.starts_with('"')) return read_plain();
    std::size_t end = rest_.find('"', 1);
    while (end != npos && rest_.substr(end).starts_with("\"\"")) end = rest_.find('"', end + 2);
    if (end == npos) refuse_at(source_, line_, "a quotation mark is never closed");
    const std::string_view after = rest_.substr(end + 1);
    const std::size_t next = delimiter_ == spaces ? 0 : after.find_first_not_of(' ');
    const bool closes = next >= after.size() || after[next] == delimiter_ || after[next] == '\n' ||
                        after[next] == '\t';
    if (!closes) return read_plain();
    const std::string_view cell = rest_.substr(1, end - 1);
    line_ += std::count(cell.begin(), cell.end(), '\n');
    rest_ = after;
    return trimmed(cell);
  }

  void read_record() {
    Record record{line_, records_.cells.size()};
    bool blank = true;
    after_number_ = false;
    skip_padding();
    for (bool more = true; more; ++record.size) {
      // Names and empty cells come on top of the entries.
      if (records_.cells.size() >= most_entries + most_entries / 8) {
        refuse_at(source_, line_, fmt::format("over the limit of {} entries", most_entries));
      }
      records_.cells.push_back(read_cell());
      blank &= records_.cells.back().empty();
      skip_padding();
      more = delimiter_ == spaces ? !at_end_of_record() && !remark_at(0)
                                  : rest_.starts_with(delimiter_);
      if (more && delimiter_ != spaces) rest_.remove_prefix(1);
      skip_padding();
    }
    if (blank) records_.cells.resize(record.first_cell);
    if (!blank) records_.rows.push_back(record);
  }

  std::string_view rest_;
  char delimiter_;
  std::string_view source_;
  std::size_t line_ = 1;
  bool after_number_ = false;
  Records records_;
};

/// Whether a record holds a number, and no digits outside its numbers but those of a row's name.
bool reads_cleanly(std::span<const std::string_view> cells) {
  bool numbers = false;
  bool named = false;
  for (const std::string_view cell : cells) {
    const bool number = parse_cell(cell).has_value();
    numbers |= number;
    if (number || std::ranges::none_of(cell, is_digit) || begins_with_sheet_error(cell)) continue;
    if (numbers || named || cell.find_first_not_of("0123456789+-.,;|eEdD \t") == npos) return false;
    named = true;
  }
  return numbers;
}

/// Whether lines such as "0,05" are one number each. No integer is written "05" or "-0".
bool is_column_of_decimal_commas(const Records& by_commas, bool expected) {
  bool evidence = expected;
  for (std::size_t row = 0; row < by_commas.rows.size(); ++row) {
    const auto cells = by_commas[row];
    if (!begins_as_number(cells[0]) && cells.size() > 1 && parse_cell(cells[1])) return false;
    if (!begins_as_number(cells[0]) || cells.size() == 1) continue;
    if (cells.size() > 2 || cells[0].end() + 1 != cells[1].begin()) return false;
    if (!parse_number(fmt::format("{}.{}", cells[0], cells[1]))) return false;
    evidence |= cells[0] == "-0" ||
                (cells[1].starts_with('0') && cells[1].size() > 1 && is_digit(cells[1][1]));
  }
  return evidence;
}

/// The cell without the marks between groups of three digits, if it has them all in place.
std::optional<std::string> ungrouped(std::string_view cell, std::string_view mark) {
  const std::size_t first = cell.find(mark);
  const std::size_t digits = cell.find_first_of("0123456789");
  if (first == npos || digits >= first || first - digits > 3 || cell[digits] == '0' ||
      cell.substr(0, first).find_first_of(".,") != npos) {
    return std::nullopt;
  }
  std::string plain(cell.substr(0, first));
  for (cell.remove_prefix(first); cell.starts_with(mark); cell.remove_prefix(3)) {
    cell.remove_prefix(mark.size());
    if (std::min(cell.find_first_not_of("0123456789"), cell.size()) != 3) return std::nullopt;
    plain += cell.substr(0, 3);
  }
  if (!cell.empty() && (cell.find(mark) != npos || (cell[0] != '.' && cell[0] != ','))) {
    return std::nullopt;
  }
  return plain.append(cell);
}

std::optional<Numeral> parse_with_decimal_comma(std::string text) {
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == ',' && is_digit(text[i + 1])) text[i] = '.';
  }
  return parse_entry(text);
}

}  // namespace

Records split_records(std::string_view text, char delimiter, std::string_view source,
                      std::size_t most_rows) {
  return Splitter(text, delimiter, source).split(most_rows);
}

char find_delimiter(std::string_view text, std::string_view source, bool one_column) {
  constexpr std::array candidates{'\t', ';', '|', ',', spaces};
  constexpr std::size_t sample_rows = 64;
  std::array<int, candidates.size()> split{};
  std::array<int, candidates.size()> clean{};
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    if (candidates[k] != spaces && text.find(candidates[k]) == npos) continue;
    Records sample;
    try {
      sample = split_records(text, candidates[k], source, sample_rows);
    } catch (const InputError&) {
      continue;  // A quotation mark begins a cell only under this delimiter.
    }
    if (candidates[k] == ',' && is_column_of_decimal_commas(sample, one_column)) continue;
    for (std::size_t row = 0; row < sample.rows.size(); ++row) {
      if (candidates[k] != spaces && sample[row].size() < 2) continue;
      ++split[k];
      clean[k] += reads_cleanly(sample[row]);
    }
  }
  // A title can read as a row under the wrong delimiter, so the best need not win outright.
  const auto& score = *std::max_element(clean.begin(), clean.end()) > 0 ? clean : split;
  const int best = *std::max_element(score.begin(), score.end());
  for (std::size_t k = 0; k < candidates.size(); ++k) {
    if (score[k] > 0 && 2 * score[k] >= best) return candidates[k];
  }
  return spaces;
}

std::optional<Numeral> parse_cell(std::string_view cell) {
  if (const auto entry = parse_entry(cell)) return entry;
  if (!begins_as_number(cell)) return std::nullopt;
  if (const auto entry = parse_with_decimal_comma(std::string(cell))) return entry;
  for (const std::string_view mark : {",", ".", "'", "\u2019", "\u00A0", "\u202F", "\u2009"}) {
    if (auto plain = ungrouped(cell, mark)) return parse_with_decimal_comma(*std::move(plain));
  }
  return std::nullopt;
}

bool could_be_thousands(std::string_view cell, char mark) {
  const auto plain = ungrouped(cell, {&mark, 1});
  return plain && plain->size() + 1 == cell.size() && plain->find_first_of(".,") == npos;
}

bool begins_as_number(std::string_view cell) {
  if (cell.starts_with("\u2212") || cell.starts_with("\u2013")) cell.remove_prefix(3);
  const std::size_t first = cell.substr(0, 4).find_first_not_of("+-.,");
  return first != npos && is_digit(cell[first]);
}

bool begins_with_sheet_error(std::string_view text) {
  const std::array errors{"#N/A", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"};
  return std::ranges::any_of(errors, [&](const char* error) { return text.starts_with(error); });
}

}  // namespace worstcase
