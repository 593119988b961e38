#include "matrices/mat_layout.hpp"

#include <zlib.h>

#include <array>

#include <worstcase/formats/files.hpp>
#include <worstcase/formats/text.hpp>

#include "matrices/readers.hpp"

#include "matrices/lazy_matio.hpp"

namespace worstcase {
namespace {

/// The length that a version 4 variable declares, or 0 if the bytes do not begin as one.
std::size_t version_4_length(std::string_view bytes) {
  if (bytes.size() < 22) return 0;
  const bool big_endian = bytes[0] == 0 && bytes[3] != 0;
  std::array<std::uint64_t, 5> fields;
  for (std::size_t k = 0; k < 5; ++k) fields[k] = unsigned_from(bytes.substr(4 * k, 4), big_endian);
  const auto [code, rows, cols, imaginary, name] = fields;
  const std::uint64_t type = code % 1000 / 10;
  if (code / 1000 != big_endian || type > 5 || code % 10 > 2 || imaginary > 1) return 0;
  if (name == 0 || name > 256 || rows >> 28 != 0 || cols >> 28 != 0) return 0;
  constexpr std::array sizes{8, 4, 4, 2, 2, 1};
  return 20 + name + rows * cols * sizes[type] * (1 + imaginary);
}

bool has_header(std::string_view bytes) {
  return bytes.size() >= 128 &&
         (bytes.substr(125, 3) == "\x01IM" || bytes.substr(125, 3) == "\x02IM" ||
          bytes.substr(125, 3) == std::string_view("\0MI", 3));
}

class Version5 {
 public:
  Version5(std::string_view bytes, std::string_view source)
      : bytes_(bytes), source_(source), big_endian_(bytes[126] == 'M') {}

  std::string numeric_variables(std::map<std::string, std::string>& left_out) const {
    std::string kept(bytes_.substr(0, 128));
    for (std::string_view rest = bytes_.substr(128); !rest.empty();) {
      const std::string_view start = rest;
      const Element element = take(rest);
      const bool compressed = element.type == MAT_T_COMPRESSED;
      const std::string head =
          compressed ? inflated(element.data, 256) : std::string(start.substr(0, 256));
      if (!is_numeric(head)) continue;
      try {
        require_usable_size(head);
      } catch (const UnusableArray& error) {
        left_out[name_in(head)] = error.what();
        continue;
      }
      const std::size_t size = 8 + word(head, 4);
      if (kept.size() + size > 2 * most_file_bytes) {
        refuse_at(source_, 0, "its arrays are over the limit of 512 MiB");
      }
      const std::string whole =
          compressed ? inflated(element.data, SIZE_MAX, size) : std::string(start.substr(0, size));
      check_parts(whole);
      kept += whole;
    }
    return kept;
  }

 private:
  struct Element {
    std::uint64_t type;
    std::string_view data;
  };

  void require(bool sound) const {
    if (!sound) refuse_damaged_mat(source_);
  }

  std::uint64_t word(std::string_view bytes, std::size_t offset) const {
    require(offset + 4 <= bytes.size());
    return unsigned_from(bytes.substr(offset, 4), big_endian_);
  }

  /// An element of up to four bytes shares eight with its tag. Others are padded, unless
  /// compressed.
  Element take(std::string_view& rest) const {
    const std::uint64_t tag = word(rest, 0);
    const bool small = tag >> 16 != 0;
    const std::size_t size = small ? tag >> 16 : word(rest, 4);
    require(rest.size() >= 8 && size <= (small ? 4 : rest.size() - 8));
    const Element element{tag & 0xFFFF, rest.substr(small ? 4 : 8, size)};
    const std::size_t padded = small                              ? 0
                               : element.type == MAT_T_COMPRESSED ? size
                                                                  : (size + 7) / 8 * 8;
    rest.remove_prefix(std::min(8 + padded, rest.size()));
    return element;
  }

  /// The stream's contents, which must not outgrow `most`, or their start once it is `enough`.
  std::string inflated(std::string_view stream, std::size_t enough,
                       std::size_t most = SIZE_MAX) const {
    z_stream state{};
    state.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(stream.data()));
    state.avail_in = static_cast<uInt>(stream.size());
    std::string bytes;
    int status = inflateInit(&state);
    while (status == Z_OK && bytes.size() < enough && bytes.size() <= most) {
      std::array<char, 4096> buffer;
      state.next_out = reinterpret_cast<Bytef*>(buffer.data());
      state.avail_out = buffer.size();
      status = inflate(&state, Z_NO_FLUSH);
      bytes.append(buffer.data(), buffer.size() - state.avail_out);
    }
    inflateEnd(&state);
    require(bytes.size() <= most && (status == Z_STREAM_END || status == Z_OK));
    return bytes;
  }

  /// Judges a variable by its first bytes.
  bool is_numeric(std::string_view head) const {
    require(word(head, 0) == MAT_T_MATRIX);
    if (word(head, 4) == 0) return false;
    const std::uint64_t kind = word(head, 16) & 0xFF;
    require(word(head, 8) == MAT_T_UINT32 && word(head, 12) == 8 && kind >= MAT_C_CELL &&
            kind <= 18);
    if (kind < MAT_C_SPARSE || kind > MAT_C_UINT64) return false;
    require(word(head, 24) == MAT_T_INT32 && word(head, 28) >= 8);
    return true;
  }

  std::string name_in(std::string_view head) const {
    std::string_view rest = head.substr(8);
    take(rest);  // The flags.
    take(rest);  // The size.
    return std::string(take(rest).data);
  }

  void require_usable_size(std::string_view head) const {
    const std::string place = std::string(source_) + ": " + excerpt(name_in(head));
    require_matrix(word(head, 28) / 4, place, 0);
    require_size(word(head, 32), word(head, 36), place, 0);
  }

  /// After the flags, the size and the name come a sparse matrix's indices, and then the parts.
  void check_parts(std::string_view whole) const {
    std::string_view rest = take(whole).data;
    const std::uint64_t flags = word(take(rest).data, 0);
    const std::string_view size = take(rest).data;
    require(take(rest).type == MAT_T_INT8);
    const bool sparse = (flags & 0xFF) == MAT_C_SPARSE;
    const int parts = (sparse ? 3 : 1) + ((flags & MAT_F_COMPLEX) != 0);
    for (int part = 0; part < parts; ++part) {
      const Element element = take(rest);
      const std::size_t each = element.type <= MAT_T_UINT64
                                   ? MATIO(Mat_SizeOf)(static_cast<matio_types>(element.type))
                                   : 0;
      require(each > 0 && (sparse || element.data.size() == each * word(size, 0) * word(size, 4)));
    }
  }

  std::string_view bytes_;
  std::string_view source_;
  bool big_endian_;
};

}  // namespace

bool is_mat(std::string_view bytes) {
  const bool cut_header = (bytes.starts_with("MATLAB 5") || bytes.starts_with("MATLAB 7")) &&
                          bytes.find('\n') == std::string_view::npos;
  return has_header(bytes) || cut_header || version_4_length(bytes) > 0;
}

std::string checked_mat(std::string_view bytes, std::string_view source,
                        std::map<std::string, std::string>& left_out) {
  if (has_header(bytes)) {
    const bool hdf5 = unsigned_from(bytes.substr(124, 2), bytes[126] == 'M') != 0x100;
    return hdf5 ? std::string(bytes) : Version5(bytes, source).numeric_variables(left_out);
  }
  for (std::string_view rest = bytes; !rest.empty();) {
    const std::size_t length = version_4_length(rest);
    if (length == 0 || length > rest.size()) refuse_damaged_mat(source);
    rest.remove_prefix(length);
  }
  return std::string(bytes);
}

void refuse_damaged_mat(std::string_view source, std::string_view detail) {
  refuse_at(source, 0,
            "the MATLAB file is damaged or short" + (detail.empty() ? "" : ": " + excerpt(detail)));
}

}  // namespace worstcase
