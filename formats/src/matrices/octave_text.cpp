// What Octave's `save` writes by default: for each variable, "# key: value" lines, then numbers.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include <worstcase/formats/text.hpp>

#include "matrices/readers.hpp"
#include "table/cells.hpp"

namespace worstcase {
namespace {

/// The value on a line "# key: value".
std::optional<std::string_view> field(std::string_view line, std::string_view key) {
  if (!line.starts_with('#') && !line.starts_with('%')) return std::nullopt;
  line = trimmed(line.substr(1));
  if (!line.starts_with(key) || !line.substr(key.size()).starts_with(':')) return std::nullopt;
  return trimmed(line.substr(key.size() + 1));
}

class OctaveReader {
 public:
  OctaveReader(std::string_view text, std::string_view source) : lines_(text, source) {}

  MatrixFile read() {
    MatrixFile file;
    bool numbers_ended = false;
    while (const auto line = lines_.next()) {
      const auto name = field(*line, "name");
      if (!name && !is_comment(*line) && numbers_ended) {
        lines_.refuse("there are more numbers than the size above declares");
      }
      if (!name) continue;
      const Lines start = lines_;
      type_ = next_field("type");
      if (type_.starts_with("global ")) type_.remove_prefix(7);
      numbers_ended = !type_.ends_with("string");
      if (!numbers_ended) continue;
      try {
        Array value = read_value();
        if (!value.data.empty()) file.arrays.push_back({std::string(*name), std::move(value)});
      } catch (const UnusableArray& error) {
        file.left_out[std::string(*name)] = error.what();
        lines_ = start;
        skip_variable();
      }
      require_total_size(file.arrays, lines_.source());
    }
    return file;
  }

 private:
  static bool is_comment(std::string_view line) {
    return line.starts_with('#') || line.starts_with('%');
  }

  /// The members of a cell, a structure or a function handle follow it as if they were variables.
  void skip_variable() {
    for (std::uint64_t left = skip_to_next_name(); left > 0 && lines_.next(); --left) {
      left += skip_to_next_name();
    }
  }

  /// Returns the number of members that were declared on the way.
  std::uint64_t skip_to_next_name() {
    type_ = next_field("type");
    std::uint64_t members = 0;
    if (type_.ends_with("cell")) {
      const bool many_dimensions = field(Lines(lines_).next().value_or(""), "ndims").has_value();
      members = 1;
      if (many_dimensions) {
        next_line();
        for (const std::string_view size : words_of(next_line())) members *= count(size);
      } else {
        for (const char* key : {"rows", "columns"}) members *= count(next_field(key));
      }
    }
    for (Lines ahead = lines_; const auto line = ahead.next(); lines_ = ahead) {
      if (field(*line, "name")) break;
      const auto length = field(*line, "length");
      if (length && !type_.ends_with("string")) members = count(*length);
    }
    return members;
  }

  bool type_has(std::string_view word) const { return type_.find(word) != std::string_view::npos; }

  std::string_view next_line() {
    if (const auto line = lines_.next()) return *line;
    lines_.refuse("the file is short: it ends within a variable");
  }

  std::string_view next_field(std::string_view key) {
    if (const auto value = field(next_line(), key)) return *value;
    lines_.refuse(fmt::format("expected \"# {}: ...\"", key));
  }

  std::uint64_t count(std::string_view word) const {
    if (const auto value = parse_count(word)) return *value;
    lines_.refuse(fmt::format("{} is not a size or an index", excerpt(word)));
  }

  int index(std::string_view word, int size) const {
    if (count(word) >= 1 && count(word) <= static_cast<std::uint64_t>(size)) {
      return static_cast<int>(count(word) - 1);
    }
    lines_.refuse(fmt::format("the index {} is out of range: it must be from 1 to {}", word, size));
  }

  double number(std::string_view word) const {
    const auto value = word == "NA" ? std::numeric_limits<double>::quiet_NaN() : parse_number(word);
    if (!value) lines_.refuse(fmt::format("{} is not a number", excerpt(word)));
    return type_has("float") ? static_cast<float>(*value) : *value;
  }

  Numeral entry(std::string_view word) const {
    const std::size_t comma = word.find(',');
    if (!word.starts_with('(') || !word.ends_with(')') || comma == std::string_view::npos) {
      return {number(word)};
    }
    return {number(word.substr(1, comma - 1)),
            number(word.substr(comma + 1, word.size() - comma - 2)), true};
  }

  std::vector<std::string_view> next_row(std::size_t size) {
    std::string_view line = next_line();
    while (is_comment(line) && !field(line, "name")) line = next_line();
    if (is_comment(line)) lines_.refuse("the variable above is short of its declared size");
    std::vector<std::string_view> words = words_of(line);
    if (words.size() == size) return words;
    lines_.refuse(fmt::format("ragged rows: this one has {} numbers, not {}", words.size(), size));
  }

  Array zeros(std::uint64_t rows, std::uint64_t cols) const {
    require_size(rows, cols, lines_.source(), lines_.number());
    return Array::zeros(static_cast<int>(rows), static_cast<int>(cols), type_has("complex"));
  }

  Array next_shape() {
    const std::uint64_t rows = count(next_field("rows"));
    return zeros(rows, count(next_field("columns")));
  }

  Array read_value() {
    if (type_ == "bool" || type_.ends_with("scalar")) {
      Array scalar = zeros(1, 1);
      scalar.rank = Rank::scalar;
      set_entry(scalar, 0, 0, entry(next_row(1)[0]));
      return scalar;
    }
    if (type_ == "range" || type_ == "double_range") return read_range();
    if (!type_.ends_with("matrix")) {
      refuse_array(lines_.source(), lines_.number(),
                   fmt::format("a variable of type {} is no matrix; save the matrices alone",
                               excerpt(type_)));
    }
    if (type_has("sparse")) return read_sparse();
    if (type_has("permutation")) return read_permutation();
    if (type_has("diagonal")) return read_diagonal();
    return field(Lines(lines_).next().value_or(""), "ndims") ? read_columns() : read_rows();
  }

  Array read_rows() {
    Array matrix = next_shape();
    for (int i = 0; i < matrix.rows && matrix.cols > 0; ++i) {
      const auto words = next_row(matrix.cols);
      for (int j = 0; j < matrix.cols; ++j) set_entry(matrix, i, j, entry(words[j]));
    }
    return matrix;
  }

  Array read_columns() {
    const std::uint64_t dimensions = count(next_field("ndims"));
    require_matrix(dimensions, lines_.source(), lines_.number());
    const auto sizes = next_row(2);
    Array matrix = zeros(count(sizes[0]), count(sizes[1]));
    for (int k = 0; k < matrix.rows * matrix.cols; ++k) {
      set_entry(matrix, k % matrix.rows, k / matrix.rows, entry(next_row(1)[0]));
    }
    return matrix;
  }

  Array read_diagonal() {
    Array matrix = next_shape();
    for (int k = 0; k < std::min(matrix.rows, matrix.cols); ++k) {
      set_entry(matrix, k, k, entry(next_row(1)[0]));
    }
    return matrix;
  }

  Array read_sparse() {
    const std::uint64_t stored = count(next_field("nnz"));
    Array matrix = next_shape();
    for (std::uint64_t k = 0; k < stored; ++k) {
      const auto words = next_row(3);
      set_entry(matrix, index(words[0], matrix.rows), index(words[1], matrix.cols),
                entry(words[2]));
    }
    return matrix;
  }

  Array read_permutation() {
    const std::uint64_t size = count(next_field("size"));
    Array matrix = zeros(size, size);
    const bool by_columns = next_field("orient") == "c";
    for (int k = 0; k < matrix.rows; ++k) {
      const int other = index(next_row(1)[0], matrix.rows);
      (by_columns ? matrix(other, k) : matrix(k, other)) = 1;
    }
    return matrix;
  }

  /// Only a range of integers: how Octave rounds the others has changed between its versions.
  Array read_range() {
    const auto words = next_row(3);
    for (const std::string_view word : words) {
      if (std::abs(number(word)) < 1e15 && number(word) == std::floor(number(word))) continue;
      refuse_array(lines_.source(), lines_.number(),
                   "this range is stored without its entries; save x = [x] instead");
    }
    const double base = number(words[0]);
    const double step = number(words[2]);
    const double size = step == 0 ? 0 : std::floor((number(words[1]) - base) / step) + 1;
    Array row = zeros(1, static_cast<std::uint64_t>(std::max(size, 0.0)));
    for (int j = 0; j < row.cols; ++j) row(0, j) = base + j * step;
    return row;
  }

  Lines lines_;
  std::string_view type_;
};

}  // namespace

bool is_octave_text(std::string_view text) {
  Lines lines(text, "");
  bool named = false;
  for (auto line = lines.next(); line && !begins_as_number(*line); line = lines.next()) {
    if (named && field(*line, "type")) return true;
    named = field(*line, "name").has_value();
  }
  return false;
}

MatrixFile read_octave_text(std::string_view text, std::string_view source) {
  return OctaveReader(text, source).read();
}

}  // namespace worstcase
