#include "matrices/readers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include <worstcase/formats/matrix_file.hpp>
#include <worstcase/formats/text.hpp>

namespace worstcase {

void refuse_array(std::string_view source, std::size_t line, std::string_view cause) {
  try {
    refuse_at(source, line, cause);
  } catch (const InputError& error) {
    throw UnusableArray(error.what());
  }
}

void require_size(std::uint64_t rows, std::uint64_t cols, std::string_view source,
                  std::size_t line) {
  if (rows <= most_entries && cols <= most_entries && rows * cols <= most_entries) return;
  refuse_array(source, line,
               fmt::format("a size of {} x {} is over the limit of {} entries (4096 x 4096)", rows,
                           cols, most_entries));
}

void require_matrix(std::uint64_t dimensions, std::string_view source, std::size_t line) {
  if (dimensions <= 2) return;
  refuse_array(source, line,
               fmt::format("the array has {} dimensions; a matrix has two",
                           dimensions == 3 ? "three" : std::to_string(dimensions)));
}

void require_total_size(const Arrays& arrays, std::string_view source) {
  constexpr std::size_t most_arrays = 4096;
  std::size_t entries = 0;
  for (const NamedArray& array : arrays) entries += array.value.data.size() / array.value.parts();
  if (arrays.size() <= most_arrays && entries <= most_entries) return;
  refuse_at(source, 0,
            fmt::format("it is over the limit of {} arrays or of {} entries in all", most_arrays,
                        most_entries));
}

void set_entry(Array& array, int i, int j, const Numeral& entry) {
  if (entry.complex && !array.complex) {
    std::vector<double> pairs(2 * array.data.size());
    for (std::size_t k = 0; k < array.data.size(); ++k) pairs[2 * k] = array.data[k];
    array.data = std::move(pairs);
    array.complex = true;
  }
  array(i, j) = entry.real;
  if (array.complex) array(i, j, 1) = entry.imaginary;
}

std::optional<std::uint64_t> parse_count(std::string_view text) {
  if (text.empty()) return std::nullopt;
  std::uint64_t count = UINT64_MAX;
  const char* end = text.data() + text.size();
  if (std::from_chars(text.data(), end, count).ptr != end) return std::nullopt;
  return count;
}

std::uint64_t unsigned_from(std::string_view bytes, bool big_endian) {
  std::uint64_t value = 0;
  for (std::size_t k = 0; k < bytes.size(); ++k) {
    value = value << 8 | static_cast<unsigned char>(bytes[big_endian ? k : bytes.size() - 1 - k]);
  }
  return value;
}

std::vector<std::string_view> words_of(std::string_view line) {
  std::vector<std::string_view> words;
  for (line = trimmed(line); !line.empty(); line = trimmed(line.substr(words.back().size()))) {
    std::size_t end = 1;
    while (end < line.size() && line[end] != ' ' && line[end] != '\t' &&
           !line.substr(end).starts_with("\u00A0")) {
      ++end;
    }
    words.push_back(line.substr(0, end));
  }
  return words;
}

std::optional<std::string_view> Lines::next() {
  while (!rest_.empty()) {
    const std::string_view line = rest_.substr(0, rest_.find('\n'));
    rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
    ++number_;
    if (!trimmed(line).empty()) return trimmed(line);
  }
  return std::nullopt;
}

void Lines::refuse(std::string_view cause) const {
  refuse_at(source_, number_, cause);
}

}  // namespace worstcase
