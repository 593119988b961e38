// A reader for each matrix format, and what they share. Text has been through decode_text.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <worstcase/array.hpp>
#include <worstcase/error.hpp>
#include <worstcase/formats/matrix_file.hpp>
#include <worstcase/formats/numbers.hpp>

namespace worstcase {

/// An array that is sound but of no use to us, and so is no reason to refuse those beside it.
class UnusableArray : public InputError {
 public:
  using InputError::InputError;
};

/// As refuse_at, but throws UnusableArray.
[[noreturn]] void refuse_array(std::string_view source, std::size_t line, std::string_view cause);

bool is_market_banner(std::string_view line);
/// The text must have a banner.
Array read_matrix_market(std::string_view text, std::string_view source);
inline constexpr std::string_view npy_magic = "\x93NUMPY";
Array read_npy(std::string_view bytes, std::string_view source);
bool is_mat(std::string_view bytes);
MatrixFile read_mat(std::string_view bytes, std::string_view source);
bool is_octave_text(std::string_view text);
MatrixFile read_octave_text(std::string_view text, std::string_view source);
Arrays read_json(std::string_view text, std::string_view source);
bool is_pasted(std::string_view text);
Arrays read_pasted(std::string_view text, std::string_view source);

/// Refuses a size over most_entries. Call it before allocating.
void require_size(std::uint64_t rows, std::uint64_t cols, std::string_view source,
                  std::size_t line);

/// Refuses more than two dimensions.
void require_matrix(std::uint64_t dimensions, std::string_view source, std::size_t line);

/// Refuses a file whose arrays are too many, or together over most_entries.
void require_total_size(const Arrays& arrays, std::string_view source);

/// Stores an entry, first making the array complex if the entry is.
void set_entry(Array& array, int i, int j, const Numeral& entry);

/// A size or an index: digits alone. One too large for the type is its largest value.
std::optional<std::uint64_t> parse_count(std::string_view text);

/// The integer in up to eight bytes.
std::uint64_t unsigned_from(std::string_view bytes, bool big_endian);

/// The pieces of a line between white space.
std::vector<std::string_view> words_of(std::string_view line);

/// Hands out a text's lines that are not blank, trimmed, and knows which one it is at.
class Lines {
 public:
  Lines(std::string_view text, std::string_view source) : rest_(text), source_(source) {}

  std::optional<std::string_view> next();
  std::size_t number() const { return number_; }
  std::string_view source() const { return source_; }
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  std::string_view rest_;
  std::string_view source_;
  std::size_t number_ = 0;
};

}  // namespace worstcase
