#include "pasted/scanner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/formats/text.hpp>

#include "matrices/readers.hpp"

namespace worstcase {
namespace {

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

/// Whether the text holds the dots that stand for entries left out of a long printout.
bool is_elided(std::string_view text) {
  const auto holds = [&](const char* dots) { return text.find(dots) != std::string_view::npos; };
  return holds("...") || holds("\u2026") || holds("\u22EE") || holds("\u22F1");
}

}  // namespace

std::string_view Scanner::rest_of_line() const {
  // No caption or name is longer, and a long line must not be searched once for each entry.
  const std::string_view start = rest_.substr(0, 256);
  return trimmed(start.substr(0, start.find('\n')));
}

void Scanner::skip_spaces() {
  while (rest_.starts_with(' ') || rest_.starts_with('\t') || rest_.starts_with("\u00A0")) {
    rest_.remove_prefix(rest_.front() == '\xC2' ? 2 : 1);
  }
  if (rest_.starts_with('#') || rest_.starts_with('%')) {
    rest_.remove_prefix(std::min(rest_.find('\n'), rest_.size()));
  }
}

void Scanner::skip_space() {
  for (skip_spaces(); rest_.starts_with('\n'); skip_spaces()) skip_line();
}

void Scanner::skip_line() {
  const std::size_t end = rest_.find('\n');
  rest_.remove_prefix(end == std::string_view::npos ? rest_.size() : end + 1);
  line_ += !rest_.empty();
}

bool Scanner::take(std::string_view text) {
  skip_spaces();
  if (!rest_.starts_with(text)) return false;
  rest_.remove_prefix(text.size());
  return true;
}

void Scanner::expect(std::string_view text) {
  skip_space();
  if (!take(text)) refuse_unexpected();
}

std::string_view Scanner::take_name() {
  skip_spaces();
  if (rest_.empty() || !is_letter(rest_.front())) return {};
  const auto end = std::find_if_not(rest_.begin(), rest_.end(), [](char c) {
    return is_letter(c) || (c >= '0' && c <= '9') || c == '.';
  });
  const std::string_view name(rest_.begin(), end);
  rest_.remove_prefix(name.size());
  return name;
}

std::string_view Scanner::take_word() {
  skip_spaces();
  std::string_view word = rest_.substr(0, rest_.find_first_of(" \t\n,;()[]{}/%#'\xC2"));
  if (word.size() > 3 && word.ends_with("...")) word.remove_suffix(3);
  rest_.remove_prefix(word.size());
  return word;
}

double Scanner::take_real() {
  const Numeral entry = take_term();
  if (entry.complex) refuse("expected a real number");
  return entry.real;
}

Numeral Scanner::take_term() {
  const Scanner before = *this;
  const std::string_view word = take_word();
  if (const auto entry = parse_entry(word)) return *entry;
  if (word == "\u22C5") return {};  // Julia's zero outside a matrix's structure.
  if (word.ends_with("np.nan") || word.ends_with("np.inf")) refuse("non-finite entry");
  if (word.empty() || is_elided(word)) before.refuse_unexpected();
  refuse(fmt::format("{} is not a number", excerpt(word)));
}

Numeral Scanner::take_entry(bool padded) {
  require_size(++entries_, 1, source_, line_);
  if (take("complex(")) {
    Numeral entry{take_real(), 0, true};
    expect(",");
    entry.imaginary = take_real();
    expect(")");
    return entry;
  }
  const bool enclosed = take("(") || take("np.float64(") || take("np.complex128(");
  Numeral entry = take_term();
  if (!entry.complex && (take("//") || take("/"))) entry.real /= take_real();
  Scanner ahead = *this;
  const std::string_view next = ahead.take_word();
  const bool minus = next.starts_with('-') || next.starts_with("\u2212");
  if (next == "+" || next == "-" || next == "\u2212") {
    const Numeral term = ahead.take_term();
    if (entry.complex || !term.complex || term.real != 0)
      refuse("a sum is not a number; write its value");
    entry = {entry.real, minus ? -term.imaginary : term.imaginary, true};
    *this = ahead;
  } else if (padded && !entry.complex && (minus || next.starts_with('+')) && next.ends_with('j')) {
    if (const auto part = parse_number(next.substr(0, next.size() - 1))) {
      entry = {entry.real, *part, true};
      *this = ahead;
    }
  }
  if (enclosed) expect(")");
  return entry;
}

Array Scanner::matrix_of(const std::vector<PastedRow>& rows) const {
  if (rows.empty()) refuse("the array is empty");
  const std::size_t cols = rows[0].entries.size();
  for (const PastedRow& row : rows) {
    if (row.entries.size() == cols) continue;
    refuse_at(source_, row.line,
              fmt::format("ragged rows: this one has {} entries, but the first has {}",
                          row.entries.size(), cols));
  }
  Array matrix = Array::zeros(static_cast<int>(rows.size()), static_cast<int>(cols));
  for (int i = 0; i < matrix.rows; ++i) {
    for (int j = 0; j < matrix.cols; ++j) set_entry(matrix, i, j, rows[i].entries[j]);
  }
  return matrix;
}

void Scanner::refuse(std::string_view cause) const {
  refuse_at(source_, line_, cause);
}

void Scanner::refuse_unexpected() const {
  if (trimmed(rest_).empty()) refuse("the file is short: it ends within the array");
  if (is_elided(rest_of_line().substr(0, 3))) {
    refuse("the printout leaves entries out; print all of it, or save it to a file");
  }
  refuse(fmt::format("unexpected {}", at_end_of_line() ? "end of line" : excerpt(rest_of_line())));
}

bool begins_with_assignment(std::string_view text) {
  Scanner scanner(text, "");
  return !scanner.take_name().empty() && scanner.take("=");
}

}  // namespace worstcase
