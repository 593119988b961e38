// Matrices in brackets: the literals of NumPy, MATLAB and Julia, and what NumPy prints.
#include <fmt/format.h>

#include <algorithm>

#include <worstcase/formats/text.hpp>

#include "matrices/readers.hpp"
#include "pasted/scanner.hpp"

namespace worstcase {
namespace {

bool is_one_of(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

void round_to_float(Array& array) {
  for (double& value : array.data) value = static_cast<float>(value);
}

Array transposed(const Array& array, bool conjugate) {
  Array result = Array::zeros(array.cols, array.rows, array.complex);
  for (int i = 0; i < array.rows; ++i) {
    for (int j = 0; j < array.cols; ++j) {
      result(j, i) = array(i, j);
      if (array.complex) result(j, i, 1) = conjugate ? -array(i, j, 1) : array(i, j, 1);
    }
  }
  if (array.rank != Rank::vector) return result;
  return {Rank::vector, array.rows, 1, array.complex, std::move(result.data)};
}

/// What one pair of brackets holds, and how it was punctuated.
struct Contents {
  std::vector<PastedRow> rows;
  bool commas = false;
  bool semicolons = false;
  bool continued = false;
  /// Julia's ";;" at the end, which makes a column a matrix.
  bool two_dimensional = false;
};

class BracketReader {
 public:
  BracketReader(Scanner& scanner, bool named) : scanner_(scanner), from_numpy_(!named) {}

  Array read_value() {
    if (++values_ > 8) scanner_.refuse("calls are nested deeper than the limit of 8");
    scanner_.skip_space();
    const Scanner before = scanner_;
    std::string_view name = scanner_.take_name();
    name.remove_prefix(name.rfind('.') + 1);
    Array array;
    if (is_one_of(name, {"", "Float64", "Float32", "ComplexF64", "Int", "Int64"})) {
      array = read_brackets();
    } else if (name == "complex" && scanner_.take("(")) {
      array = read_complex();
    } else if (is_one_of(name, {"array", "asarray", "matrix", "single"}) && scanner_.take("(")) {
      from_numpy_ = true;
      array = read_value();
      read_keywords(array);
    } else {
      before.refuse(fmt::format("{} is not a matrix written out; paste its entries instead",
                                excerpt(before.rest_of_line())));
    }
    if (name == "single" || name == "Float32") round_to_float(array);
    if (scanner_.take("'")) return transposed(array, true);
    if (scanner_.take(".'") || scanner_.take(".T")) return transposed(array, false);
    return array;
  }

 private:
  /// NumPy's dtype=..., up to the closing parenthesis.
  void read_keywords(Array& array) {
    scanner_.skip_space();
    if (scanner_.take(",")) {
      scanner_.expect("dtype");
      scanner_.expect("=");
      const bool quoted = scanner_.take("'") || scanner_.take("\"");
      std::string_view type = scanner_.take_name();
      type.remove_prefix(type.rfind('.') + 1);
      if (quoted && !scanner_.take("'")) scanner_.expect("\"");
      const bool integers = type.starts_with("int") || type.starts_with("uint");
      if (is_one_of(type, {"float32", "complex64"})) {
        round_to_float(array);
      } else if (!integers &&
                 !is_one_of(type, {"float", "float64", "double", "complex", "complex128"})) {
        scanner_.refuse(fmt::format("the dtype {} is not read; use astype(float)", excerpt(type)));
      }
    }
    scanner_.expect(")");
  }

  Array read_complex() {
    Array array = read_value();
    scanner_.expect(",");
    scanner_.take("...");
    const Array imaginary = read_value();
    scanner_.expect(")");
    if (array.rows != imaginary.rows || array.cols != imaginary.cols || array.complex ||
        imaginary.complex) {
      scanner_.refuse("complex() needs two real arrays of one size");
    }
    for (int i = 0; i < array.rows; ++i) {
      for (int j = 0; j < array.cols; ++j)
        set_entry(array, i, j, {array(i, j), imaginary(i, j), true});
    }
    return array;
  }

  bool at_opening() {
    scanner_.skip_space();
    return scanner_.rest().starts_with('[') || scanner_.rest().starts_with('{');
  }

  /// Takes an opening bracket, and returns the one that closes it.
  std::string_view open() {
    scanner_.skip_space();
    if (scanner_.take("{")) return "}";
    scanner_.expect("[");
    return "]";
  }

  Array read_brackets() {
    const std::string_view closing = open();
    if (at_opening()) return read_list_of_rows(closing);
    Contents contents = read_contents(closing, false);
    if (is_wrapped_vector(contents)) join_rows(contents);
    Array array = scanner_.matrix_of(contents.rows);
    if (contents.two_dimensional || (array.rows > 1 && array.cols > 1)) return array;
    if (contents.continued && from_numpy_) {
      scanner_.refuse("\"...\" could continue a line or leave entries out; write all on one line");
    }
    return {Rank::vector, array.rows * array.cols, 1, array.complex, std::move(array.data)};
  }

  /// NumPy breaks a vector into lines of up to 75 characters, which MATLAB would read as rows.
  bool is_wrapped_vector(const Contents& contents) const {
    const auto& rows = contents.rows;
    if (!from_numpy_ || contents.commas || contents.semicolons || rows.size() < 2) return false;
    const std::size_t size = rows[0].entries.size();
    const auto is_full = [&](const PastedRow& row) { return row.entries.size() == size; };
    return first_line_length_ > 45 && rows.back().entries.size() < size &&
           std::all_of(rows.begin(), rows.end() - 1, is_full);
  }

  static void join_rows(Contents& contents) {
    std::vector<Numeral>& all = contents.rows[0].entries;
    for (std::size_t row = 1; row < contents.rows.size(); ++row) {
      all.insert(all.end(), contents.rows[row].entries.begin(), contents.rows[row].entries.end());
    }
    contents.rows.resize(1);
  }

  Array read_list_of_rows(std::string_view closing) {
    from_numpy_ = true;
    std::vector<PastedRow> rows;
    for (bool more = true; more;) {
      const std::string_view inner = open();
      if (at_opening()) scanner_.refuse("the array has three dimensions or more; a matrix has two");
      Contents contents = read_contents(inner, true);
      if (contents.rows.size() != 1) scanner_.refuse("expected one row in each inner bracket");
      rows.push_back(std::move(contents.rows[0]));
      scanner_.skip_space();
      const bool separated = scanner_.take(",") || scanner_.take(";");
      scanner_.skip_space();
      more = !scanner_.take(closing);
      if (more && at_opening() && contents.commas && !separated) {
        scanner_.refuse(
            "[a, b] [c, d] is ambiguous: Julia reads columns, and MATLAB one row; "
            "put a comma between the rows");
      }
    }
    return scanner_.matrix_of(rows);
  }

  Contents read_contents(std::string_view closing, bool inner) {
    first_line_length_ = scanner_.rest_of_line().size();
    Contents contents;
    bool in_row = false;
    bool after_comma = false;
    while (!scanner_.take(closing)) {
      if (scanner_.rest().empty() || contents.two_dimensional) scanner_.refuse_unexpected();
      if (scanner_.at_end_of_line()) {
        scanner_.skip_line();
        in_row = in_row && (inner || after_comma);
      } else if (scanner_.take(";")) {
        contents.two_dimensional = scanner_.rest().starts_with(';') && scanner_.take(";");
        contents.semicolons = true;
        in_row = after_comma = false;
      } else if (in_row && !after_comma && scanner_.take(",")) {
        contents.commas = after_comma = true;
      } else if (!inner && take_continuation()) {
        contents.continued = true;
      } else {
        if (!in_row) contents.rows.push_back({scanner_.line()});
        require_one_separator(contents.rows.back(), after_comma);
        contents.rows.back().entries.push_back(scanner_.take_entry(from_numpy_));
        in_row = true;
        after_comma = false;
      }
    }
    return contents;
  }

  /// "[1,5 2,5]" holds two numbers to some readers and four to MATLAB.
  void require_one_separator(const PastedRow& row, bool after_comma) {
    if (row.entries.empty()) tight_comma_ = bare_space_ = false;
    const bool tight = after_comma && scanner_.rest().data()[-1] == ',';
    tight_comma_ |= tight;
    bare_space_ |= !row.entries.empty() && !after_comma;
    if (tight_comma_ && bare_space_) {
      scanner_.refuse(
          "commas and spaces both separate this row, which is ambiguous; if the "
          "commas mark decimals, write points");
    }
  }

  bool take_continuation() {
    Scanner ahead = scanner_;
    if (!ahead.take("...")) return false;
    ahead.skip_spaces();
    if (!ahead.at_end_of_line()) return false;
    ahead.skip_line();
    scanner_ = ahead;
    return true;
  }

  Scanner& scanner_;
  bool from_numpy_;
  int values_ = 0;
  std::size_t first_line_length_ = 0;
  bool tight_comma_ = false;
  bool bare_space_ = false;
};

}  // namespace

Array read_bracketed(Scanner& scanner, bool named) {
  return BracketReader(scanner, named).read_value();
}

}  // namespace worstcase
