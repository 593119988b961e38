#include <worstcase/formats/matrix_file.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include <worstcase/formats/table.hpp>
#include <worstcase/formats/text.hpp>

#include "matrices/readers.hpp"
#include "table/cells.hpp"

namespace worstcase {
namespace {

/// A title may stand above the banner. Read as a table, the file would give a wrong matrix.
bool is_matrix_market(std::string_view text) {
  Lines lines(text, "");
  for (auto line = lines.next(); line && !begins_as_number(*line); line = lines.next()) {
    if (is_market_banner(*line)) return true;
  }
  return false;
}

/// Blanks the lines with which Markdown fences a block of code.
void blank_fences(std::string& text) {
  for (std::size_t at = text.find("```"); at != std::string::npos; at = text.find("```", at + 1)) {
    const std::size_t end = std::min(text.find('\n', at), text.size());
    if (at == 0 || text[at - 1] == '\n') std::fill(text.data() + at, text.data() + end, ' ');
    at = end;
  }
}

/// A list without strings or objects is left to the reader of literals, which names lines.
bool is_json(std::string_view text) {
  text = trimmed(text);
  if (text.starts_with('{')) return trimmed(text.substr(1)).find_first_of("\"}") == 0;
  const std::size_t first = text.find_first_not_of("[ \t\n");
  return text.starts_with('[') && text.ends_with(']') &&
         text.find('"') < text.find_first_of("#%") &&
         text.find_first_of("\"{-0123456789", first) == first;
}

/// Whether the text is a MATLAB literal without its brackets: "1 2; 3 4". Throws InputError for
/// "1,2;3,4", which is also a row with decimal commas.
bool lacks_only_brackets(std::string_view text, std::string_view source) {
  text = trimmed(text);
  const std::size_t semicolon = text.find(';');
  if (semicolon >= text.find('\n') || !begins_as_number(text)) return false;
  const auto count = [&](char mark) { return std::count(text.begin(), text.end(), mark); };
  const std::vector<std::string_view> words = words_of(text.substr(0, semicolon));
  if (words.size() == 1 && count('\n') == 0 && count(';') == 1 && count(',') == 2) {
    refuse_at(source, 1, "this is ambiguous: write [1,2;3,4] for two rows, or 1.2;3.4 for one");
  }
  // "1 000" has its digits in groups.
  return words.size() > 1 && begins_as_number(words[1]) &&
         std::min(words[1].find_first_not_of("0123456789"), words[1].size()) != 3;
}

MatrixFile read_any(std::string_view bytes, std::string_view source) {
  if (bytes.starts_with(npy_magic)) return {Arrays{{"", read_npy(bytes, source)}}};
  if (is_mat(bytes)) return read_mat(bytes, source);
  if (bytes.starts_with("Octave-1-") || bytes.starts_with("\x89HDF")) {
    refuse_at(source, 0,
              "Octave's binary format and plain HDF5 are not read; save with -v7 or -text");
  }
  std::string text = decode_text(bytes, source);
  blank_fences(text);
  if (is_matrix_market(text)) return {Arrays{{"", read_matrix_market(text, source)}}};
  if (is_octave_text(text)) return read_octave_text(text, source);
  if (is_json(text)) return {read_json(text, source)};
  if (is_pasted(text)) return {read_pasted(text, source)};
  if (lacks_only_brackets(text, source)) return {read_pasted(fmt::format("[{}\n]", text), source)};
  return {Arrays{{"", Table(text, source).matrix()}}};
}

void require_usable(const NamedArray& named, std::string_view source) {
  const Array& array = named.value;
  const std::string name = named.name.empty() ? "the array" : excerpt(named.name);
  if (array.data.empty()) refuse_at(source, 0, fmt::format("{} is empty", name));
  for (std::size_t k = 0; k < array.data.size(); ++k) {
    if (std::isfinite(array.data[k])) continue;
    const std::size_t entry = k / array.parts();
    refuse_at(
        source, 0,
        fmt::format("{} has a non-finite entry: {} in row {}, column {}", name,
                    exact_decimal(array.data[k]), entry % array.rows + 1, entry / array.rows + 1));
  }
}

/// Decimals in a list need no more than these.
constexpr std::string_view plain_characters = "0123456789+-.eE,; []";

}  // namespace

void MatrixFile::require_not_left_out(const std::string& name) const {
  if (const auto found = left_out.find(name); found != left_out.end()) {
    throw InputError(found->second);
  }
}

MatrixFile parse_variables(std::string_view bytes, std::string_view source) {
  MatrixFile file = read_any(bytes, source);
  require_total_size(file.arrays, source);
  std::set<std::string> names;
  for (NamedArray& array : std::exchange(file.arrays, {})) {
    if (!names.insert(array.name).second) {
      refuse_at(source, 0, fmt::format("it has two arrays named {}", excerpt(array.name)));
    }
    try {
      require_usable(array, source);
      file.arrays.push_back(std::move(array));
    } catch (const InputError& error) {
      file.left_out[array.name] = error.what();
    }
  }
  if (!file.arrays.empty()) return file;
  if (file.left_out.empty()) refuse_at(source, 0, "it holds no numbers");
  throw InputError(file.left_out.begin()->second);
}

Arrays parse_matrix_file(std::string_view bytes, std::string_view source) {
  MatrixFile file = parse_variables(bytes, source);
  if (!file.left_out.empty()) throw InputError(file.left_out.begin()->second);
  return std::move(file.arrays);
}

bool is_typed_matrix(std::string_view text) {
  text = trimmed(text);
  if (text.empty()) return false;
  if (text.find_first_not_of(plain_characters) == std::string_view::npos) return true;
  const bool in_call = text.ends_with(')') &&
                       (text.find("([") != std::string_view::npos || text.starts_with("complex("));
  if (text.starts_with('[') || in_call) return true;
  std::string spaced(text);
  std::replace_if(
      spaced.begin(), spaced.end(),
      [](char c) { return std::string_view(",;()/\n").find(c) != std::string_view::npos; }, ' ');
  const std::vector<std::string_view> words = words_of(spaced);
  return !words.empty() && !text.starts_with('/') &&
         std::all_of(words.begin(), words.end(), [](std::string_view word) {
           return word == "+" || word == "-" || parse_entry(word);
         });
}

Arrays parse_typed_matrix(std::string_view text, std::string_view option) {
  if (const std::optional<Numeral> entry = parse_entry(text); entry && entry->complex) {
    Array one = Array::zeros(1, 1);
    set_entry(one, 0, 0, *entry);
    require_usable({"", one}, option);
    return {{"", one}};
  }
  const bool as_it_is = text.find('[') != std::string_view::npos ||
                        text.find_first_not_of(plain_characters) == std::string_view::npos;
  return parse_matrix_file(as_it_is ? std::string(text) : fmt::format("[{}]", text), option);
}

}  // namespace worstcase
