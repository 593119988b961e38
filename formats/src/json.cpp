#include <worstcase/formats/json.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include <worstcase/formats/matrix_file.hpp>
#include <worstcase/formats/numbers.hpp>
#include <worstcase/formats/text.hpp>
#include <worstcase/formats/utf8.hpp>

#include "matrices/readers.hpp"
#include "matrices/writers.hpp"

namespace worstcase {
namespace {

/// An iterator that leaves word of how far the parser has read, which nlohmann tells no handler.
struct Tracker {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  reference operator*() const { return *(*reached = at); }
  Tracker& operator++() {
    ++at;
    return *this;
  }
  bool operator==(const Tracker& other) const { return at == other.at; }

  const char* at;
  const char** reached;
};

/// Builds the value from the parser's events, within the limits.
class Builder {
 public:
  Builder(std::string_view text, std::string_view source)
      : text_(text), source_(source), reached_(text.data()) {}

  Json build() {
    const Tracker first{text_.data(), &reached_};
    const Tracker last{text_.data() + text_.size(), &reached_};
    Json::sax_parse(first, last, this);
    return std::move(root_);
  }

  bool null() { return add(nullptr); }
  bool boolean(bool value) { return add(value); }
  // Only a number with a minus sign comes here, so a zero was written "-0".
  bool number_integer(std::int64_t value) { return value == 0 ? add(-0.0) : add(value); }
  bool number_unsigned(std::uint64_t value) { return add(value); }
  bool number_float(double value, const std::string&) { return add(value); }
  bool string(std::string& value) { return add(std::move(value)); }
  bool binary(Json::binary_t&) { return false; }
  bool start_object(std::size_t) { return open(Json::value_t::object); }
  bool start_array(std::size_t) { return open(Json::value_t::array); }
  bool end_object() { return end_array(); }
  bool end_array() {
    open_.pop_back();
    return true;
  }
  bool key(std::string& name) {
    if (open_.back()->contains(name)) refuse(fmt::format("the key {} is repeated", excerpt(name)));
    if (open_.back()->size() >= most_json_keys) {
      refuse(fmt::format("an object has more keys than the limit of {}", most_json_keys));
    }
    key_ = std::move(name);
    return true;
  }
  bool parse_error(std::size_t, const std::string&, const Json::exception& error) {
    std::string_view cause = error.what();
    const std::size_t dash = cause.find(" - ");
    cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find(']') + 2);
    cause = cause.substr(0, std::min<std::size_t>(cause.find("; last read"), 120));
    const std::string_view rest = text_.substr(reached_ - text_.data());
    if (cause.starts_with("unexpected end")) refuse("the JSON is cut short");
    refuse(fmt::format("not JSON at {}: {}", excerpt(rest.substr(0, rest.find('\n'))), cause));
  }

 private:
  [[noreturn]] void refuse(std::string_view cause) const {
    refuse_at(source_, 1 + std::count(text_.data(), reached_, '\n'), cause);
  }

  Json& next_slot() {
    if (++values_ > most_json_values) {
      refuse(fmt::format("there are more values than the limit of {}", most_json_values));
    }
    if (open_.empty()) return root_;
    return open_.back()->is_array() ? open_.back()->emplace_back() : (*open_.back())[key_];
  }
  bool add(Json value) {
    next_slot() = std::move(value);
    return true;
  }
  bool open(Json::value_t kind) {
    if (open_.size() >= most_json_depth) {
      refuse(fmt::format("the nesting is deeper than the limit of {}", most_json_depth));
    }
    open_.push_back(&(next_slot() = Json(kind)));
    return true;
  }

  std::string_view text_;
  std::string_view source_;
  const char* reached_;
  Json root_;
  std::vector<Json*> open_;
  std::string key_;
  int values_ = 0;
};

std::string dumped(const Json& value) {
  return value.dump(-1, ' ', false, Json::error_handler_t::replace);
}

/// With the bytes that are not UTF-8 spelled out: replacing them could make two keys one.
std::string spelled_key(std::string_view key) {
  std::string spelled;
  for (std::size_t length = 0; !key.empty(); key.remove_prefix(std::max<std::size_t>(length, 1))) {
    length = character_length(key);
    spelled += key.substr(0, length);
    if (length == 0) spelled += fmt::format("\\x{:02x}", static_cast<unsigned char>(key[0]));
  }
  return spelled;
}

bool is_complex(const Json& value) {
  return value.is_object() && value.size() == 2 && value.contains("re") && value.contains("im");
}

bool fits_a_line(const Json& value) {
  if (value.is_object()) return value.empty() || is_complex(value);
  return std::all_of(value.begin(), value.end(),
                     [](const Json& item) { return item.is_primitive() || is_complex(item); });
}

void append(std::string& text, const Json& value, int depth) {
  if (value.is_number_float()) {
    const double number = value.get<double>();
    text += std::isfinite(number) ? exact_decimal(number) : '"' + exact_decimal(number) + '"';
    return;
  }
  if (value.is_primitive()) {
    text += dumped(value);
    return;
  }
  const bool one_line = fits_a_line(value);
  text += value.is_object() ? '{' : '[';
  for (auto item = value.begin(); item != value.end(); ++item) {
    if (item != value.begin()) text += one_line ? ", " : ",";
    if (!one_line) text.append(1, '\n').append(2 * depth + 2, ' ');
    if (value.is_object()) text += dumped(spelled_key(item.key())) + ": ";
    append(text, *item, depth + 1);
  }
  if (!one_line) text.append(1, '\n').append(2 * depth, ' ');
  text += value.is_object() ? '}' : ']';
}

Json entry_to_json(const Array& array, int i, int j) {
  if (!array.complex) return number_to_json(array(i, j));
  Json entry;
  entry["re"] = number_to_json(array(i, j));
  entry["im"] = number_to_json(array(i, j, 1));
  return entry;
}

Numeral entry_from_json(const Json& value, std::string_view place) {
  if (value.is_array()) refuse_at(place, 0, "lists are nested unevenly or in three dimensions");
  if (!is_complex(value)) return {number_from_json(value, place)};
  return {number_from_json(value["re"], place), number_from_json(value["im"], place), true};
}

}  // namespace

Json parse_json(std::string_view bytes, std::string_view source) {
  const std::string text = decode_text(bytes, source);
  if (trimmed(text).empty()) refuse_at(source, 0, "it is empty");
  return Builder(text, source).build();
}

std::string write_json(const Json& value) {
  std::string text;
  append(text, value, 0);
  return text + '\n';
}

Json number_to_json(double value) {
  return std::isfinite(value) ? Json(value) : Json(exact_decimal(value));
}

Json array_to_json(const Array& array) {
  if (array.rank == Rank::scalar) return entry_to_json(array, 0, 0);
  Json rows(Json::value_t::array);
  for (int i = 0; i < array.rows; ++i) {
    if (array.rank == Rank::vector) {
      rows.push_back(entry_to_json(array, i, 0));
      continue;
    }
    Json row(Json::value_t::array);
    for (int j = 0; j < array.cols; ++j) row.push_back(entry_to_json(array, i, j));
    rows.push_back(std::move(row));
  }
  return rows;
}

Json arrays_to_json(const Arrays& arrays) {
  Json object(Json::value_t::object);
  for (const NamedArray& array : arrays) object[array.name] = array_to_json(array.value);
  return object;
}

double number_from_json(const Json& value, std::string_view place) {
  if (value.is_number()) return value.get<double>();
  if (!value.is_string()) {
    refuse_at(place, 0, fmt::format("expected a number, not a JSON {}", value.type_name()));
  }
  const auto& text = value.get_ref<const std::string&>();
  if (const auto number = parse_number(text)) return *number;
  refuse_at(place, 0, fmt::format("{} is not a number", excerpt(text)));
}

Array array_from_json(const Json& value, std::string_view place) {
  const Rank rank = !value.is_array()                       ? Rank::scalar
                    : value.empty() || !value[0].is_array() ? Rank::vector
                                                            : Rank::matrix;
  const std::size_t rows = rank == Rank::scalar ? 1 : value.size();
  const std::size_t cols = rank == Rank::matrix ? value[0].size() : 1;
  require_size(rows, cols, place, 0);
  Array array = Array::zeros(static_cast<int>(rows), static_cast<int>(cols));
  array.rank = rank;
  for (int i = 0; i < array.rows; ++i) {
    const Json& row = rank == Rank::scalar ? value : value[i];
    if (rank == Rank::matrix && (!row.is_array() || row.size() != cols)) {
      refuse_at(place, 0,
                fmt::format("ragged rows: row {} has {} entries, but row 1 has {}", i + 1,
                            row.size(), cols));
    }
    for (int j = 0; j < array.cols; ++j) {
      set_entry(array, i, j, entry_from_json(rank == Rank::matrix ? row[j] : row, place));
    }
  }
  return array;
}

Arrays arrays_from_json(const Json& value, std::string_view place) {
  if (!value.is_object()) {
    refuse_at(place, 0, fmt::format("expected named arrays, not a JSON {}", value.type_name()));
  }
  Arrays arrays;
  for (auto item = value.begin(); item != value.end(); ++item) {
    arrays.push_back({item.key(), array_from_json(*item, fmt::format("{}.{}", place, item.key()))});
  }
  return arrays;
}

Arrays read_json(std::string_view text, std::string_view source) {
  const Json value = parse_json(text, source);
  if (!value.is_object() || is_complex(value)) return {{"", array_from_json(value, source)}};
  Arrays arrays;
  for (auto item = value.begin(); item != value.end(); ++item) {
    // A title or a comment may stand beside the arrays.
    if (item->is_string() && !parse_number(item->get_ref<const std::string&>())) continue;
    const std::string place = fmt::format("{}: {}", source, excerpt(item.key()));
    arrays.push_back({item.key(), array_from_json(*item, place)});
  }
  return arrays;
}

std::string json_file(const Arrays& arrays) {
  const bool bare = arrays.size() == 1 && arrays[0].name.empty();
  return write_json(bare ? array_to_json(arrays[0].value) : arrays_to_json(arrays));
}

}  // namespace worstcase
