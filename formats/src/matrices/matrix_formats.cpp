#include <worstcase/formats/matrix_formats.hpp>

#include <fmt/format.h>

#include <worstcase/formats/literals.hpp>
#include <worstcase/formats/numbers.hpp>

#include "matrices/writers.hpp"

namespace worstcase {
namespace {

std::string market_file(const Arrays& arrays) {
  const Array& array = arrays.at(0).value;
  std::string text = fmt::format("%%MatrixMarket matrix array {} general\n{} {}\n",
                                 array.complex ? "complex" : "real", array.rows, array.cols);
  for (std::size_t k = 0; k < array.data.size(); ++k) {
    text += exact_decimal(array.data[k]);
    text += array.complex && k % 2 == 0 ? ' ' : '\n';
  }
  return text;
}

std::string table_entry(const Array& array, int i, int j) {
  if (!array.complex) return exact_decimal(array(i, j));
  const std::string imaginary = exact_decimal(array(i, j, 1));
  return fmt::format("{}{}{}j", exact_decimal(array(i, j)), imaginary[0] == '-' ? "" : "+",
                     imaginary);
}

/// As NumPy's savetxt writes it. Octave's `load` knows no complex tables: it refuses this, but
/// would take the parts of 1+2j for two entries.
std::string text_entry(const Array& array, int i, int j) {
  return array.complex ? "(" + table_entry(array, i, j) + ")" : table_entry(array, i, j);
}

std::string octave_entry(const Array& array, int i, int j) {
  const std::string real = literal(array(i, j), Language::matlab);
  if (!array.complex) return real;
  return fmt::format("({},{})", real, literal(array(i, j, 1), Language::matlab));
}

std::string rows_of(const Array& array, char delimiter,
                    std::string (*entry)(const Array&, int, int)) {
  std::string text;
  for (int i = 0; i < array.rows; ++i) {
    for (int j = 0; j < array.cols; ++j) {
      text += entry(array, i, j);
      text += j + 1 < array.cols ? delimiter : '\n';
    }
  }
  return text;
}

std::string octave_file(const Arrays& arrays) {
  std::string text;
  for (const auto& [name, array] : with_identifiers(arrays, Language::matlab)) {
    const bool scalar = array.rank == Rank::scalar;
    text += fmt::format("# name: {}\n# type: {}{}\n", name, array.complex ? "complex " : "",
                        scalar ? "scalar" : "matrix");
    if (!scalar) text += fmt::format("# rows: {}\n# columns: {}\n", array.rows, array.cols);
    text += rows_of(array, ' ', octave_entry) + "\n\n";
  }
  return text;
}

template <char delimiter>
std::string table_file(const Arrays& arrays) {
  return rows_of(arrays.at(0).value, delimiter, delimiter == ' ' ? text_entry : table_entry);
}

template <Language language>
std::string source_file(const Arrays& arrays) {
  return (language == Language::numpy ? "import numpy as np\n\n" : "") + literal(arrays, language);
}

constexpr MatrixFormat formats[] = {
    {.name = "mtx", .extension = ".mtx", .write = market_file},
    {.name = "npy",
     .extension = ".npy",
     .write = [](const Arrays& arrays) { return npy_file(arrays.at(0).value); },
     .binary = true},
    {.name = "mat", .extension = ".mat", .write = mat_file, .holds_several = true, .binary = true},
    {.name = "octave", .extension = ".octave", .write = octave_file, .holds_several = true},
    {.name = "csv", .extension = ".csv", .write = table_file<','>},
    {.name = "text", .extension = ".txt", .write = table_file<' '>},
    {.name = "json", .extension = ".json", .write = json_file, .holds_several = true},
    {.name = "cpp",
     .extension = ".cpp",
     .write = source_file<Language::cpp>,
     .holds_several = true},
    {.name = "numpy",
     .extension = ".py",
     .write = source_file<Language::numpy>,
     .holds_several = true},
    {.name = "matlab",
     .extension = ".m",
     .write = source_file<Language::matlab>,
     .holds_several = true},
    {.name = "julia",
     .extension = ".jl",
     .write = source_file<Language::julia>,
     .holds_several = true},
};

}  // namespace

std::span<const MatrixFormat> matrix_formats() {
  return formats;
}

}  // namespace worstcase
