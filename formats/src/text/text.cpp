#include <worstcase/formats/text.hpp>

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>

#include <worstcase/error.hpp>
#include <worstcase/formats/utf8.hpp>

namespace worstcase {
namespace {

using namespace std::string_view_literals;

/// The text in UTF-8, or nothing if the bytes are not valid in that encoding.
std::optional<std::string> converted(std::string_view bytes, const char* encoding) {
  const iconv_t opened = ::iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw JobError(fmt::format("this system's iconv cannot read {}", encoding));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> converter(opened, ::iconv_close);
  char* in = const_cast<char*>(bytes.data());
  std::size_t unread = bytes.size();
  std::string text;
  std::array<char, 4096> buffer;
  while (unread > 0) {
    char* out = buffer.data();
    std::size_t room = buffer.size();
    const bool stopped = ::iconv(opened, &in, &unread, &out, &room) == static_cast<std::size_t>(-1);
    if (stopped && errno != E2BIG) return std::nullopt;
    text.append(buffer.data(), out);
  }
  return text;
}

/// The wide encoding shown by a byte-order mark or, without one, by the zero bytes of ASCII.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return "UTF-32LE";
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32BE";
  if (bytes.starts_with("\xFF\xFE")) return "UTF-16LE";
  if (bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  const std::size_t pairs = std::min<std::size_t>(bytes.size(), 512) / 2;
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < 2 * pairs; ++i) zeros[i % 2] += bytes[i] == '\0';
  if (2 * zeros[1] > pairs && 8 * zeros[0] < pairs) return "UTF-16LE";
  if (2 * zeros[0] > pairs && 8 * zeros[1] < pairs) return "UTF-16BE";
  return nullptr;
}

/// What stands in UTF-8 for a byte that is no part of a character.
using Mend = std::string (*)(char byte);

std::string from_windows_1252(char byte) {
  static const auto upper_half = [] {
    std::array<std::string, 0x80> characters;
    for (std::size_t k = 0; k < characters.size(); ++k) {
      const std::string one(1, static_cast<char>(0x80 + k));
      // Five bytes have a meaning only in Latin-1.
      characters[k] = converted(one, "WINDOWS-1252").value_or(*converted(one, "ISO-8859-1"));
    }
    return characters;
  }();
  return upper_half[byte & 0x7F];
}

/// Byte by byte, so that one stray byte does not garble the UTF-8 around it.
std::string as_utf8(std::string_view bytes, std::string_view source, Mend mend) {
  if (const char* encoding = wide_encoding(bytes)) {
    if (auto text = converted(bytes, encoding)) return *std::move(text);
    refuse_at(source, 0, fmt::format("it begins as {} text but is damaged or cut short", encoding));
  }
  std::string text;
  std::size_t copied = 0;
  for (std::size_t next = 0; next < bytes.size();) {
    const std::size_t length = (bytes[next] & 0x80) == 0 ? 1 : character_length(bytes.substr(next));
    next += length;
    if (length > 0) continue;
    text.append(bytes, copied, next - copied).append(mend(bytes[next]));
    copied = ++next;
  }
  text.append(bytes, copied);
  return text;
}

void refuse_containers(std::string_view bytes, std::string_view source) {
  if (bytes.starts_with("\x1F\x8B")) refuse_at(source, 0, "it is compressed; run gunzip on it");
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    refuse_at(source, 0,
              "it is an archive or a workbook; save the sheet as CSV, or the array with np.save");
  }
}

constexpr std::array wide_spaces{"\u00A0"sv, "\u2009"sv, "\u200B"sv,
                                 "\u202F"sv, "\u3000"sv, "\uFEFF"sv};

std::string decode(std::string_view bytes, std::string_view source, Mend mend) {
  refuse_containers(bytes, source);
  std::string text = as_utf8(bytes, source, mend);
  std::size_t next = 0;
  while (std::string_view(text).substr(next).starts_with("\uFEFF")) next += 3;
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  std::size_t kept = 0;
  std::size_t line = 1;
  for (; next < text.size(); ++next) {
    char byte = text[next];
    if (byte == '\r' && text[next + 1] == '\n') continue;
    if (byte == '\r') byte = '\n';
    if (byte == '\0') refuse_at(source, line, "it is not text: it holds a zero byte");
    line += byte == '\n';
    text[kept++] = byte;
  }
  text.resize(kept);
  return text;
}

}  // namespace

std::size_t character_length(std::string_view text) {
  if (text.empty()) return 0;
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead < 0xE0 ? 2 : (lead < 0xF0 ? 3 : 4);
  if (lead < 0xC0 || lead >= 0xF8 || text.size() < length) return 0;
  char32_t code = lead & (0x7F >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xC0) != 0x80) return 0;
    code = code << 6 | (byte & 0x3F);
  }
  // RFC 3629 allows only the shortest form, and no surrogates.
  constexpr std::array<char32_t, 5> least{0, 0, 0x80, 0x800, 0x10000};
  const bool surrogate = code >= 0xD800 && code <= 0xDFFF;
  return code >= least[length] && code <= 0x10FFFF && !surrogate ? length : 0;
}

std::string decode_text(std::string_view bytes, std::string_view source) {
  return decode(bytes, source, from_windows_1252);
}

std::string decode_unicode(std::string_view bytes, std::string_view source) {
  return decode(bytes, source, [](char) { return std::string(replacement_character); });
}

std::string_view trimmed(std::string_view text) {
  const auto is_space = [](char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); };
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    if (text.empty() || ((text.front() | text.back()) & 0x80) == 0) break;
    for (const std::string_view space : wide_spaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter += 'a' - 'A';
  }
  return lower;
}

std::string excerpt(std::string_view text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80) --length;
  const bool valid = converted(text.substr(0, length), "UTF-8").has_value();
  std::string shown = "\"";
  for (const char letter : text.substr(0, length)) {
    const auto byte = static_cast<unsigned char>(letter);
    const bool odd = byte < ' ' || byte == 0x7F || (byte > 0x7F && !valid);
    shown += odd ? fmt::format("\\x{:02x}", byte) : std::string(1, letter);
  }
  return shown + (length < text.size() ? "...\"" : "\"");
}

void refuse_at(std::string_view source, std::size_t line, std::string_view cause) {
  if (line == 0) throw InputError(fmt::format("{}: {}", source, cause));
  throw InputError(fmt::format("{}, line {}: {}", source, line, cause));
}

}  // namespace worstcase
