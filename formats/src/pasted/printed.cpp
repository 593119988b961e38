// Matrices as MATLAB, Octave and Julia display them.
#include <fmt/format.h>

#include <cmath>

#include <worstcase/formats/text.hpp>

#include "matrices/readers.hpp"
#include "pasted/scanner.hpp"

namespace worstcase {
namespace {

struct Size {
  std::uint64_t rows;
  std::uint64_t cols;
  bool vector;
};

/// The size in "3×3 Matrix{Float64}:", "3-element Vector{Int64}:" or "3×3 single matrix".
std::optional<Size> announced_size(std::string_view line) {
  if (!line.ends_with(':') && !line.ends_with(" matrix") && !line.ends_with(" vector")) {
    return std::nullopt;
  }
  const std::string_view word = line.substr(0, line.find(' '));
  const std::size_t digits = std::min(word.find_first_not_of("0123456789"), word.size());
  const auto rows = parse_count(word.substr(0, digits));
  const std::string_view rest = word.substr(digits);
  if (rows && rest == "-element") return Size{*rows, 1, true};
  const auto cols = rest.starts_with("\u00D7") ? parse_count(rest.substr(2)) : std::nullopt;
  if (rows && cols) return Size{*rows, *cols, false};
  return std::nullopt;
}

/// The exponent in "1.0e+03 *", by which MATLAB scales all that follows.
std::optional<double> scale_exponent(std::string_view line) {
  constexpr std::string_view octave = "Common scale factor is";
  if (line.starts_with(octave)) {
    const double factor =
        parse_number(line.substr(octave.size(), line.find('*') - octave.size())).value_or(NAN);
    return std::round(std::log10(factor));
  }
  if (!line.starts_with("1.0e") || !line.ends_with('*')) return std::nullopt;
  return parse_number(line.substr(4, line.size() - 5));
}

/// The first column in "Columns 1 through 6" or "Column 7:".
std::optional<std::uint64_t> first_column(std::string_view line) {
  if (line.ends_with(':')) line.remove_suffix(1);
  const auto words = words_of(line);
  const bool one = words.size() == 2 && words[0] == "Column";
  const bool several = words.size() == 4 && words[0] == "Columns";
  return one || several ? parse_count(words[1]) : std::nullopt;
}

/// Scales in decimal: a product of doubles would round a second time.
double scaled(double value, double exponent) {
  const std::string digits = fmt::format("{:.15e}", value);
  const std::size_t mark = digits.find('e');
  if (mark == std::string::npos) return value;
  const double total = *parse_number(digits.substr(mark + 1)) + exponent;
  return parse_number(fmt::format("{}e{}", digits.substr(0, mark), total)).value_or(NAN);
}

class PrintedReader {
 public:
  explicit PrintedReader(Scanner& scanner) : scanner_(scanner) {}

  Array read() {
    for (scanner_.skip_space(); !at_end(); scanner_.skip_space()) {
      if (!read_caption(scanner_.rest_of_line())) read_row();
      scanner_.skip_line();
    }
    Array matrix = scanner_.matrix_of(rows_);
    if (size_ && (size_->rows != rows_.size() || size_->cols != rows_[0].entries.size())) {
      scanner_.refuse(fmt::format("the printout announces {} x {} but holds {} x {}", size_->rows,
                                  size_->cols, matrix.rows, matrix.cols));
    }
    if (size_ && size_->vector) matrix.rank = Rank::vector;
    for (double& value : matrix.data) {
      if (exponent_) value = scaled(value, *exponent_);
      if (single_) value = static_cast<float>(value);
    }
    return matrix;
  }

 private:
  bool at_end() const {
    return scanner_.rest().empty() || begins_with_assignment(scanner_.rest()) ||
           (!rows_.empty() && announced_size(scanner_.rest_of_line()));
  }

  bool read_caption(std::string_view line) {
    if (!is_caption(line)) return false;
    if (const auto size = announced_size(line)) {
      size_ = size;
      single_ = line.find("Float32") != std::string_view::npos;
    }
    if (const auto exponent = scale_exponent(line)) {
      if (!rows_.empty()) scanner_.refuse("a scale factor must come before every row");
      exponent_ = exponent;
    }
    if (const auto column = first_column(line)) {
      const std::size_t next = rows_.empty() ? 1 : rows_[0].entries.size() + 1;
      if (*column != next) scanner_.refuse(fmt::format("expected column {} to come next", next));
      next_row_ = 0;
    }
    return true;
  }

  void read_row() {
    if (next_row_ == rows_.size()) rows_.emplace_back();
    PastedRow& row = rows_[next_row_++];
    row.line = scanner_.line();
    for (; !scanner_.at_end_of_line(); scanner_.skip_spaces()) {
      row.entries.push_back(scanner_.take_entry(false));
    }
  }

  Scanner& scanner_;
  std::vector<PastedRow> rows_;
  std::size_t next_row_ = 0;
  std::optional<Size> size_;
  std::optional<double> exponent_;
  bool single_ = false;
};

}  // namespace

bool is_caption(std::string_view line) {
  return announced_size(line) || scale_exponent(line) || first_column(line) ||
         line == "Diagonal Matrix" || line == "Permutation Matrix";
}

Array read_printed(Scanner& scanner) {
  return PrintedReader(scanner).read();
}

}  // namespace worstcase
