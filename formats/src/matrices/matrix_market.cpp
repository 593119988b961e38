// The format of Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats", NISTIR 5935.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <worstcase/formats/text.hpp>

#include "matrices/readers.hpp"

namespace worstcase {
namespace {

enum class Symmetry { general, symmetric, skew, hermitian };

class MarketReader {
 public:
  MarketReader(std::string_view text, std::string_view source) : lines_(text, source) {}

  Array read() {
    read_banner();
    read_size();
    if (coordinate_) {
      read_coordinates();
    } else {
      read_columns();
    }
    if (next_word_ < words_.size() || next_line()) {
      lines_.refuse(fmt::format("there are more entries than the {} declared", declared_));
    }
    return std::move(matrix_);
  }

 private:
  /// The place of `word` among the choices.
  int choice(std::string_view word, std::initializer_list<std::string_view> choices) const {
    for (const std::string_view& known : choices) {
      if (lower_case(word) == known) return static_cast<int>(&known - choices.begin());
    }
    lines_.refuse(fmt::format("the banner has {} where it needs one of: {}", excerpt(word),
                              fmt::join(choices, ", ")));
  }

  void read_banner() {
    std::string_view line = *lines_.next();
    while (!is_market_banner(line)) line = *lines_.next();
    const auto words = words_of(line.substr(lower_case(line).find("matrixmarket")));
    if (words.size() < 5) {
      lines_.refuse("the banner is not like \"%%MatrixMarket matrix array real general\"");
    }
    vector_ = choice(words[1], {"matrix", "vector"}) == 1;
    coordinate_ = choice(words[2], {"array", "coordinate"}) == 1;
    const int field =
        choice(words[3], {"pattern", "complex", "real", "double", "integer", "unsigned-integer"});
    parts_ = field == 0 ? 0 : field == 1 ? 2 : 1;
    symmetry_ = Symmetry{choice(words[4], {"general", "symmetric", "skew-symmetric", "hermitian"})};
    if (parts_ == 0 && !coordinate_) lines_.refuse("a pattern must be in coordinate form");
  }

  bool next_line() {
    next_word_ = 0;
    words_.clear();
    while (words_.empty()) {
      const auto line = lines_.next();
      if (!line) return false;
      words_ = words_of(line->substr(0, line->find_first_of("%#")));
    }
    return true;
  }

  std::uint64_t next_count(std::string_view what) {
    const std::string_view word = words_[next_word_++];
    if (const auto count = parse_count(word)) return *count;
    lines_.refuse(fmt::format("the {} {} is out of range or no whole number", what, excerpt(word)));
  }

  void read_size() {
    if (!next_line()) lines_.refuse("the file ends before the line that gives the size");
    if (words_.size() != (vector_ ? 1U : 2U) + coordinate_) {
      lines_.refuse(fmt::format("expected the size: rows{}{}", vector_ ? "" : ", columns",
                                coordinate_ ? ", entries" : ""));
    }
    const std::uint64_t rows = next_count("size");
    const std::uint64_t cols = vector_ ? 1 : next_count("size");
    require_size(rows, cols, lines_.source(), lines_.number());
    if (symmetry_ != Symmetry::general && rows != cols) {
      lines_.refuse(fmt::format("a {} x {} matrix cannot have a symmetry", rows, cols));
    }
    declared_ = coordinate_                      ? next_count("size")
                : symmetry_ == Symmetry::general ? rows * cols
                : symmetry_ == Symmetry::skew    ? rows * (rows - 1) / 2
                                                 : rows * (rows + 1) / 2;
    matrix_ = Array::zeros(static_cast<int>(rows), static_cast<int>(cols), parts_ == 2);
  }

  void require_line() {
    if (next_line()) return;
    lines_.refuse(
        fmt::format("the file is short: it ends after {} of {} entries", read_, declared_));
  }

  double next_number() {
    if (next_word_ == words_.size()) require_line();
    const std::string_view word = words_[next_word_++];
    if (const auto number = parse_number(word)) return *number;
    lines_.refuse(fmt::format("{} is not a number", excerpt(word)));
  }

  Numeral next_entry() {
    Numeral entry{parts_ == 0 ? 1 : next_number()};
    if (parts_ == 2) entry.imaginary = next_number();
    ++read_;
    return entry;
  }

  void store(int i, int j, Numeral entry) {
    if (i == j && symmetry_ == Symmetry::skew && (entry.real != 0 || entry.imaginary != 0)) {
      lines_.refuse("a skew-symmetric matrix must have a zero diagonal");
    }
    if (i == j && symmetry_ == Symmetry::hermitian && entry.imaginary != 0) {
      lines_.refuse("a Hermitian matrix must have a real diagonal");
    }
    set_entry(matrix_, i, j, entry);
    if (i == j || symmetry_ == Symmetry::general) return;
    if (symmetry_ == Symmetry::skew) entry.real = -entry.real;
    if (symmetry_ != Symmetry::symmetric) entry.imaginary = -entry.imaginary;
    set_entry(matrix_, j, i, entry);
  }

  void read_columns() {
    for (int j = 0; j < matrix_.cols; ++j) {
      const int first = symmetry_ == Symmetry::general ? 0 : j + (symmetry_ == Symmetry::skew);
      for (int i = first; i < matrix_.rows; ++i) store(i, j, next_entry());
    }
  }

  int next_index(std::string_view what, int size) {
    const std::uint64_t index = next_count(what);
    if (index >= 1 && index <= static_cast<std::uint64_t>(size)) return static_cast<int>(index - 1);
    lines_.refuse(fmt::format("the {} {} is out of range: it must be from 1 to {}", what,
                              words_[next_word_ - 1], size));
  }

  void read_coordinates() {
    std::vector<bool> given(matrix_.data.size());
    const std::size_t needed = (vector_ ? 1 : 2) + parts_;
    while (read_ < declared_) {
      require_line();
      if (words_.size() != needed) {
        lines_.refuse(fmt::format("an entry needs {} numbers, not {}", needed, words_.size()));
      }
      const int i = next_index("row index", matrix_.rows);
      const int j = vector_ ? 0 : next_index("column index", matrix_.cols);
      Numeral entry = next_entry();
      if (symmetry_ != Symmetry::general && i != j && given[matrix_.index(j, i)]) {
        lines_.refuse(
            fmt::format("both ({0}, {1}) and ({1}, {0}) are given, which is ambiguous "
                        "under a symmetry; keep one triangle, or declare it general",
                        i + 1, j + 1));
      }
      // Repeated entries add up, as in the assembly of finite elements and as SciPy has it.
      if (given[matrix_.index(i, j)] && parts_ > 0) entry.real += matrix_(i, j);
      if (given[matrix_.index(i, j)] && parts_ > 1) entry.imaginary += matrix_(i, j, 1);
      given[matrix_.index(i, j)] = true;
      store(i, j, entry);
    }
  }

  Lines lines_;
  std::vector<std::string_view> words_;
  std::size_t next_word_ = 0;
  bool vector_ = false;
  bool coordinate_ = false;
  int parts_ = 1;
  Symmetry symmetry_ = Symmetry::general;
  std::uint64_t declared_ = 0;
  std::uint64_t read_ = 0;
  Array matrix_;
};

}  // namespace

bool is_market_banner(std::string_view line) {
  const std::string lower = lower_case(line);
  return lower.find("%%matrixmarket") != std::string::npos || lower.starts_with("%matrixmarket") ||
         lower.starts_with("%% matrixmarket") || lower.starts_with("matrixmarket matrix");
}

Array read_matrix_market(std::string_view text, std::string_view source) {
  return MarketReader(text, source).read();
}

}  // namespace worstcase
