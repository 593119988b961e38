#include <worstcase/formats/literals.hpp>

#include <fmt/format.h>

#include <cmath>
#include <set>

#include <worstcase/formats/numbers.hpp>

namespace worstcase {
namespace {

/// MATLAB ignores the rest of a longer one.
constexpr std::size_t longest_matlab_name = 63;

/// Keywords, and the names that the literals themselves use, each between spaces.
std::string_view reserved_words(Language language) {
  switch (language) {
    case Language::cpp:
      return " Eigen alignas alignof and asm auto bitand bitor bool break case catch char class "
             "compl concept const constexpr continue decltype default delete do double else enum "
             "explicit export extern false float for friend goto if inline int long mutable "
             "namespace new noexcept not nullptr operator or private protected public register "
             "requires return short signed sizeof static std struct switch template this throw "
             "true try typedef typeid typename union unsigned using virtual void volatile while "
             "xor and_eq char8_t char16_t char32_t co_await co_return co_yield const_cast "
             "consteval constinit dynamic_cast not_eq or_eq reinterpret_cast static_assert "
             "static_cast thread_local wchar_t xor_eq ";
    case Language::numpy:
      return " False None True and as assert async await break class complex continue def del "
             "elif else except finally for from global if import in is lambda nonlocal not np or "
             "pass raise return try while with yield ";
    case Language::matlab:
      return " Inf NaN break case catch classdef complex continue do else elseif end for function "
             "global if otherwise parfor persistent return spmd switch try until while "
             "end_try_catch end_unwind_protect endfor endfunction endif endparfor endswitch "
             "endwhile unwind_protect unwind_protect_cleanup ";
    case Language::julia:
      return " Inf NaN baremodule begin break catch complex const continue do else elseif end "
             "export false finally for function global if import let local macro module quote "
             "return struct true try using while ";
  }
  return "";
}

/// Sums such as 1 + 2i would lose the sign of a zero, so a complex entry is built from its parts.
std::string entry(const Array& array, int i, int j, Language language) {
  const std::string real = literal(array(i, j), language);
  if (!array.complex) return real;
  return fmt::format("{}({}, {})", language == Language::cpp ? "std::complex<double>" : "complex",
                     real, literal(array(i, j, 1), language));
}

/// The entries, row by row. A vector is one row.
std::string rows_of(const Array& array, Language language, std::string_view between_entries,
                    std::string_view between_rows) {
  std::string text;
  for (int i = 0; i < array.rows; ++i) {
    if (i > 0) text += array.rank == Rank::vector ? between_entries : between_rows;
    for (int j = 0; j < array.cols; ++j) {
      if (j > 0) text += between_entries;
      text += entry(array, i, j, language);
    }
  }
  return text;
}

std::string cpp_statement(const std::string& name, const Array& array) {
  if (array.rank == Rank::scalar) {
    return fmt::format("{} {} = {};\n", array.complex ? "std::complex<double>" : "double", name,
                       entry(array, 0, 0, Language::cpp));
  }
  const std::string_view scalar = array.complex ? "cd" : "d";
  const std::string declaration =
      array.rank == Rank::vector
          ? fmt::format("Eigen::VectorX{} {}({});\n", scalar, name, array.rows)
          : fmt::format("Eigen::MatrixX{} {}({}, {});\n", scalar, name, array.rows, array.cols);
  if (array.data.empty()) return declaration;
  const std::string new_row = ",\n" + std::string(name.size() + 4, ' ');
  return fmt::format("{}{} << {};\n", declaration, name,
                     rows_of(array, Language::cpp, ", ", new_row));
}

std::string numpy_value(const Array& array, std::size_t indent) {
  const std::string new_row = "],\n" + std::string(indent + 10, ' ') + "[";
  const std::string rows = rows_of(array, Language::numpy, ", ", new_row);
  return array.rank == Rank::vector ? "np.array([" + rows + "])" : "np.array([[" + rows + "]])";
}

std::string matlab_value(const Array& array, std::size_t indent) {
  if (!array.complex) {
    const std::string_view between = array.rank == Rank::vector ? "; " : ", ";
    const std::string new_row = ";\n" + std::string(indent + 1, ' ');
    return "[" + rows_of(array, Language::matlab, between, new_row) + "]";
  }
  // Brackets would make a matrix real whose imaginary parts are all zero.
  Array real = Array::zeros(array.rows, array.cols);
  real.rank = array.rank;
  Array imaginary = real;
  for (std::size_t k = 0; k < real.data.size(); ++k) {
    real.data[k] = array.data[2 * k];
    imaginary.data[k] = array.data[2 * k + 1];
  }
  return fmt::format("complex({}, ...\n{}{})", matlab_value(real, indent + 8),
                     std::string(indent + 8, ' '), matlab_value(imaginary, indent + 8));
}

std::string julia_value(const Array& array, std::size_t indent) {
  const std::string_view between = array.rank == Rank::vector ? ", " : " ";
  const std::string new_row = ";\n" + std::string(indent + 1, ' ');
  // Without the closing ";;" a single column would be a vector.
  const bool column = array.rank == Rank::matrix && array.cols == 1;
  return "[" + rows_of(array, Language::julia, between, new_row) + (column ? ";;]" : "]");
}

}  // namespace

std::string identifier(std::string_view name, Language language) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  std::string legal = name.empty() ? "A" : is_letter(name.front()) ? "" : "x";
  for (const char c : name) legal += is_letter(c) || (c >= '0' && c <= '9') ? c : '_';
  if (language == Language::matlab) legal.resize(std::min(legal.size(), longest_matlab_name));
  if (reserved_words(language).find(" " + legal + " ") != std::string_view::npos) legal += '_';
  return legal;
}

Arrays with_identifiers(Arrays arrays, Language language) {
  std::set<std::string> taken;
  std::vector<std::string*> to_change;
  for (NamedArray& array : arrays) {
    const bool stays = identifier(array.name, language) == array.name;
    if (!stays || !taken.insert(array.name).second) to_change.push_back(&array.name);
  }
  for (std::string* name : to_change) {
    const std::string stem = identifier(*name, language);
    *name = stem;
    for (int number = 2; !taken.insert(*name).second; ++number) {
      const std::string suffix = fmt::format("_{}", number);
      *name = stem.substr(0, longest_matlab_name - suffix.size()) + suffix;
    }
  }
  return arrays;
}

std::string literal(double value, Language language) {
  if (std::isfinite(value)) return exact_decimal(value);
  const bool nan = std::isnan(value);
  const std::string sign = value < 0 ? "-" : "";
  if (language == Language::cpp) {
    return sign + "std::numeric_limits<double>::" + (nan ? "quiet_NaN()" : "infinity()");
  }
  if (language == Language::numpy) return sign + (nan ? "np.nan" : "np.inf");
  return sign + (nan ? "NaN" : "Inf");
}

std::string literal(const NamedArray& array, Language language) {
  const std::string name = identifier(array.name, language);
  if (language == Language::cpp) return cpp_statement(name, array.value);
  const std::size_t indent = name.size() + 3;
  const std::string value = array.value.rank == Rank::scalar ? entry(array.value, 0, 0, language)
                            : language == Language::numpy    ? numpy_value(array.value, indent)
                            : language == Language::matlab   ? matlab_value(array.value, indent)
                                                             : julia_value(array.value, indent);
  return name + " = " + value + (language == Language::matlab ? ";\n" : "\n");
}

std::string literal(const Arrays& arrays, Language language) {
  std::string text;
  for (const NamedArray& array : with_identifiers(arrays, language)) {
    text += literal(array, language);
  }
  return text;
}

}  // namespace worstcase
