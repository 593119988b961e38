// NumPy's format, versions 1 to 3, as numpy.lib.format documents it.
#include <fmt/format.h>

#include <bit>
#include <cmath>

#include <worstcase/formats/text.hpp>

#include "matrices/readers.hpp"
#include "matrices/writers.hpp"

namespace worstcase {
namespace {

constexpr auto npos = std::string_view::npos;

/// A real type, or the type of each part of a complex one.
struct Type {
  char kind = 'f';
  std::size_t bytes = 8;
  bool big_endian = false;
  bool complex = false;
};

double from_half(std::uint64_t bits) {
  const int exponent = static_cast<int>(bits >> 10) & 31;
  const double fraction = static_cast<double>(bits & 1023);
  const double size = exponent == 31  ? (fraction == 0 ? INFINITY : NAN)
                      : exponent == 0 ? std::ldexp(fraction, -24)
                                      : std::ldexp(1024 + fraction, exponent - 25);
  return (bits >> 15) != 0 ? -size : size;
}

double decode(std::string_view bytes, const Type& type) {
  const std::uint64_t bits = unsigned_from(bytes, type.big_endian);
  const std::size_t spare = 64 - 8 * type.bytes;
  if (type.kind == 'i')
    return static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
  if (type.kind != 'f') return static_cast<double>(bits);
  if (type.bytes == 2) return from_half(bits);
  if (type.bytes == 4) return std::bit_cast<float>(static_cast<std::uint32_t>(bits));
  return std::bit_cast<double>(bits);
}

/// What follows a key of the header, which is a Python dictionary.
std::string_view after_key(std::string_view header, std::string_view key, std::string_view source) {
  const std::size_t colon = header.find(':', header.find(key));
  if (colon == npos) refuse_at(source, 0, fmt::format("the .npy header has no {}", key));
  return trimmed(header.substr(colon + 1));
}

Type read_type(std::string_view header, std::string_view source) {
  std::string_view name = after_key(header, "descr", source);
  name = name.substr(0, name.find_first_of("'\"", 1));
  if (name.starts_with('\'') || name.starts_with('"')) name.remove_prefix(1);
  for (const std::string_view known :
       {"f2", "f4", "f8", "c8", "c16", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "b1"}) {
    if (name.find_first_of("<>|=") != 0 || name.substr(1) != known) continue;
    const bool complex = known[0] == 'c';
    const std::size_t bytes = *parse_count(known.substr(1));
    return {complex ? 'f' : known[0], complex ? bytes / 2 : bytes, name[0] == '>', complex};
  }
  refuse_at(source, 0,
            fmt::format("its type {} is not one that doubles can hold; save A.astype(float)",
                        name.starts_with('[') ? "of records" : excerpt(name)));
}

std::vector<std::uint64_t> read_shape(std::string_view header, std::string_view source) {
  const std::string_view text = after_key(header, "shape", source);
  const std::size_t end = text.find(')');
  if (!text.starts_with('(') || end == npos) refuse_at(source, 0, "the .npy shape is no tuple");
  std::string sizes(text.substr(1, end - 1));
  for (char& letter : sizes) {
    if (letter == ',' || letter == 'L') letter = ' ';  // Python 2 wrote (3L, 3L).
  }
  std::vector<std::uint64_t> shape;
  for (const std::string_view word : words_of(sizes)) {
    const auto size = parse_count(word);
    if (!size) refuse_at(source, 0, fmt::format("the .npy shape holds {}", excerpt(word)));
    shape.push_back(*size);
  }
  require_matrix(shape.size(), source, 0);
  return shape;
}

/// Removes the header from the front of a file, and returns its dictionary.
std::string_view take_header(std::string_view& bytes, std::string_view source) {
  if (bytes.size() < 12) refuse_at(source, 0, "the file is short: it ends in the .npy header");
  const int version = static_cast<unsigned char>(bytes[6]);
  if (version < 1 || version > 3) {
    refuse_at(source, 0, fmt::format(".npy version {} is unknown; 1 to 3 are read", version));
  }
  const std::size_t start = version == 1 ? 10 : 12;
  const std::size_t length = unsigned_from(bytes.substr(8, start - 8), false);
  if (length > bytes.size() - start) {
    refuse_at(source, 0, "the file is short: it ends in the .npy header");
  }
  const std::string_view header = bytes.substr(start, length);
  bytes.remove_prefix(start + length);
  return header;
}

}  // namespace

Array read_npy(std::string_view bytes, std::string_view source) {
  const std::string_view header = take_header(bytes, source);
  const std::vector<std::uint64_t> shape = read_shape(header, source);
  const Type type = read_type(header, source);
  const std::string_view order = after_key(header, "fortran_order", source);
  const bool by_columns = order.starts_with("True");
  if (!by_columns && !order.starts_with("False")) {
    refuse_at(source, 0, "the .npy header's fortran_order is neither True nor False");
  }
  const std::uint64_t rows = shape.empty() ? 1 : shape[0];
  const std::uint64_t cols = shape.size() == 2 ? shape[1] : 1;
  require_size(rows, cols, source, 0);
  const std::size_t needed = rows * cols * type.bytes * (type.complex ? 2 : 1);
  if (bytes.size() != needed) {
    refuse_at(source, 0,
              fmt::format("the file is {}: it has {} bytes of data where its header promises {}",
                          bytes.size() < needed ? "short" : "too long", bytes.size(), needed));
  }
  Array array = Array::zeros(static_cast<int>(rows), static_cast<int>(cols), type.complex);
  array.rank = shape.empty() ? Rank::scalar : shape.size() == 1 ? Rank::vector : Rank::matrix;
  for (int k = 0; k < array.rows * array.cols; ++k) {
    const int i = by_columns ? k % array.rows : k / array.cols;
    const int j = by_columns ? k / array.rows : k % array.cols;
    for (int part = 0; part < array.parts(); ++part) {
      array(i, j, part) = decode(bytes.substr(0, type.bytes), type);
      bytes.remove_prefix(type.bytes);
    }
  }
  return array;
}

std::string npy_file(const Array& array) {
  const std::string shape = array.rank == Rank::scalar ? ""
                            : array.rank == Rank::vector
                                ? fmt::format("{},", array.rows)
                                : fmt::format("{}, {}", array.rows, array.cols);
  const std::string header =
      fmt::format("{{'descr': '<{}', 'fortran_order': True, 'shape': ({}), }}",
                  array.complex ? "c16" : "f8", shape);
  // Padded so that the data begins at byte 128.
  std::string bytes = fmt::format("{}{:c}{:c}{:c}{:c}{:<117}\n", npy_magic, 1, 0, 118, 0, header);
  for (const double value : array.data) {
    const auto bits = std::bit_cast<std::uint64_t>(value);
    for (int shift = 0; shift < 64; shift += 8) bytes += static_cast<char>(bits >> shift);
  }
  return bytes;
}

}  // namespace worstcase
