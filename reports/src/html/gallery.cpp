#include "html/gallery.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include <worstcase/formats/literals.hpp>
#include <worstcase/formats/numbers.hpp>

namespace worstcase::html {
namespace {

constexpr std::size_t most_written_numbers = 400;
constexpr std::size_t most_arrays = 24;
constexpr int coarse_side = 48;

constexpr std::pair<Language, const char*> languages[] = {{Language::cpp, "C++"},
                                                          {Language::numpy, "NumPy"},
                                                          {Language::matlab, "MATLAB"},
                                                          {Language::julia, "Julia"}};

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  unsigned buffer = 0;
  int bits = 0;
  for (const unsigned char byte : bytes) {
    buffer = buffer << 8 | byte;
    for (bits += 8; bits >= 6; bits -= 6) text += digits[buffer >> (bits - 6) & 63];
  }
  if (bits > 0) text += digits[buffer << (6 - bits) & 63];
  return text;
}

std::string_view bytes_of(const std::vector<double>& data) {
  return {reinterpret_cast<const char*>(data.data()), data.size() * sizeof(double)};
}

/// Short enough for a cell: three digits, or two and an exponent.
std::string cell_label(double entry) {
  if (entry == 0 || (std::abs(entry) >= 0.01 && std::abs(entry) < 999)) {
    return fmt::format("{:.3g}", entry);
  }
  const std::string text = fmt::format("{:.1e}", entry);
  const std::size_t e = text.find('e');
  if (e == std::string::npos) return text;
  return text.substr(0, text[e - 1] == '0' ? e - 2 : e) + "e" +
         std::to_string(std::stoi(text.substr(e + 1)));
}

/// How strongly an entry is coloured: by its magnitude, or by its logarithm if they span many.
class Shading {
 public:
  explicit Shading(const Array& array) {
    for (const double entry : array.data) {
      if (entry == 0 || !std::isfinite(entry)) continue;
      smallest_ = std::min(smallest_, std::abs(entry));
      largest_ = std::max(largest_, std::abs(entry));
    }
    // A few entries near zero are to be expected among many, and do not call for logarithms.
    const auto faint = std::count_if(array.data.begin(), array.data.end(), [&](double entry) {
      return entry != 0 && std::abs(entry) < largest_ / 100;
    });
    const auto zeros = std::count(array.data.begin(), array.data.end(), 0.0);
    logarithmic_ = 4 * faint > std::ssize(array.data) - zeros;
  }

  /// page.js shades a canvas alike, from the attributes.
  double strength(double entry) const {
    const double share = logarithmic_ ? (std::log(std::abs(entry)) - std::log(smallest_)) /
                                            (std::log(largest_) - std::log(smallest_))
                                      : std::abs(entry) / largest_;
    return 0.12 + 0.78 * share;
  }

  std::string attributes() const {
    return fmt::format(R"(data-smallest="{}" data-largest="{}")", logarithmic_ ? smallest_ : 0,
                       largest_);
  }

  Markup legend() const {
    if (largest_ == 0) return {};
    const std::string most = cell_label(largest_);
    return element("span", "scale",
                   "−" + most + element("i", "", {}) + most + (logarithmic_ ? ", log" : ""));
  }

 private:
  double smallest_ = HUGE_VAL;
  double largest_ = 0;
  bool logarithmic_ = false;
};

std::string part_name(const NamedArray& array, int part) {
  const std::string name = clipped(array.name, 40);
  return !array.value.complex ? name : (part == 0 ? "Re " : "Im ") + name;
}

/// A vector is set in rows, like text.
int columns_of(const Array& array) {
  if (array.rank == Rank::matrix) return array.cols;
  return std::min(array.rows, array.rows <= 30 ? 5 : array.rows <= 400 ? 20 : 100);
}

Markup written_cells(const NamedArray& named, int part, const Shading& shading) {
  const Array& array = named.value;
  const bool labelled = columns_of(array) <= 6 && array.rows <= 30;
  const std::string name = escape(part_name(named, part));
  std::string cells;
  for (int i = 0; i < array.rows; ++i) {
    for (int j = 0; j < array.cols; ++j) {
      const double entry = array(i, j, part);
      const std::string look =
          !std::isfinite(entry) ? R"(class="odd")"
          : entry == 0          ? R"(class="zero")"
                                : fmt::format(R"(class="{}" style="--strength:{:.2f}")",
                                     entry > 0 ? "positive" : "negative", shading.strength(entry));
      const std::string column = array.rank == Rank::matrix ? fmt::format(",{}", j + 1) : "";
      cells += fmt::format(R"(<span {} title="{}({}{}) = {}">{}</span>)", look, name, i + 1, column,
                           exact_decimal(entry), labelled ? cell_label(entry) : "");
    }
  }
  return Markup::trusted(fmt::format(R"(<div class="cells{}" style="--columns:{}">{}</div>)",
                                     labelled ? " labelled" : "", columns_of(array), cells));
}

/// The entry of largest magnitude in each block.
Array coarsened(const Array& array) {
  const int most_rows = array.rank == Rank::matrix ? coarse_side : coarse_side * coarse_side;
  Array coarse = Array::zeros(std::min(array.rows, most_rows), std::min(array.cols, coarse_side),
                              array.complex);
  coarse.rank = array.rank;
  for (int j = 0; j < array.cols; ++j) {
    for (int i = 0; i < array.rows; ++i) {
      for (int part = 0; part < array.parts(); ++part) {
        double& block = coarse(static_cast<int>(std::int64_t{i} * coarse.rows / array.rows),
                               static_cast<int>(std::int64_t{j} * coarse.cols / array.cols), part);
        const double entry = array(i, j, part);
        if (std::isnan(entry) || std::abs(entry) > std::abs(block)) block = entry;
      }
    }
  }
  return coarse;
}

Markup packed_bits(const Array& array, std::size_t number) {
  return Markup::trusted(
      fmt::format(R"(<data hidden id="array{}" data-rows="{}" data-cols="{}" data-parts="{}" )"
                  R"(data-vector="{:d}" data-columns="{}" value="{}"></data>)",
                  number, array.rows, array.cols, array.parts(), array.rank != Rank::matrix,
                  columns_of(array), base64(bytes_of(array.data))));
}

/// The array's literal with @ for each finite real part and # for each finite imaginary one, for
/// page.js to fill in by rows. Each line starts with how often it repeats.
std::string stencil(NamedArray array, Language language) {
  constexpr std::pair<double, char> marks[] = {{1e-301, '@'}, {1e-302, '#'}};
  for (std::size_t k = 0; k < array.value.data.size(); ++k) {
    double& entry = array.value.data[k];
    if (std::isfinite(entry)) entry = marks[k % array.value.parts()].first;
  }
  const std::string text = literal(array, language);
  const std::string spelled[] = {literal(marks[0].first, language),
                                 literal(marks[1].first, language)};
  std::vector<std::pair<int, std::string>> runs;
  std::string line;
  for (std::string_view rest = text; !rest.empty();) {
    const int mark = rest.starts_with(spelled[0]) ? 0 : rest.starts_with(spelled[1]) ? 1 : -1;
    line += mark < 0 ? rest.front() : marks[mark].second;
    rest.remove_prefix(mark < 0 ? 1 : spelled[mark].size());
    if (line.back() != '\n') continue;
    if (runs.empty() || runs.back().second != line) runs.emplace_back(0, line);
    ++runs.back().first;
    line.clear();
  }
  std::string result;
  for (const auto& [count, repeated] : runs) result += fmt::format("{} {}", count, repeated);
  return result;
}

}  // namespace

bool Gallery::take_room(std::size_t bytes) {
  if (bytes > room_) return false;
  room_ -= bytes;
  return true;
}

std::optional<std::size_t> Gallery::pack(const Array& array, Markup& markup) {
  for (std::size_t number = 0; number < packed_.size(); ++number) {
    const Array* known = packed_[number];
    if (known != nullptr && known->rank == array.rank && known->rows == array.rows &&
        known->cols == array.cols && bytes_of(known->data) == bytes_of(array.data)) {
      return number;
    }
  }
  if (!take_room(bytes_of(array.data).size() * 4 / 3 + 1000)) return std::nullopt;
  markup += packed_bits(array, packed_.size());
  packed_.push_back(&array);
  return packed_.size() - 1;
}

Markup Gallery::heat_map(const NamedArray& named) {
  const Array& array = named.value;
  const Shading shading(array);
  const std::string shape = array.rank == Rank::matrix
                                ? fmt::format(" {} × {}", array.rows, array.cols)
                                : fmt::format(" {} entries", array.rows);
  const auto figures = [&](const std::function<Markup(int)>& body) {
    Markup parts;
    for (int part = 0; part < array.parts(); ++part) {
      const Markup name = element("span", "", element("b", "", part_name(named, part)) + shape);
      parts +=
          element("figure", "", element("figcaption", "", name + shading.legend()) + body(part));
    }
    return parts;
  };
  const auto canvas = [&](std::size_t number, int part) {
    return Markup::trusted(fmt::format(R"(<canvas data-array="{}" data-part="{}" data-name="{}" )"
                                       R"({}>This heat map needs scripts.</canvas>)",
                                       number, part, escape(part_name(named, part)),
                                       shading.attributes()));
  };
  const Markup readout = element("output", "", {});
  if (array.data.size() <= most_written_numbers) {
    Markup written =
        figures([&](int part) { return written_cells(named, part, shading) + readout; });
    if (take_room(written.source().size())) return written;
  }
  Markup bits;
  if (const std::optional<std::size_t> number = pack(array, bits)) {
    return bits + figures([&](int part) { return canvas(*number, part) + readout; });
  }
  const Array coarse = coarsened(array);
  const std::optional<std::size_t> number = pack(coarse, bits);
  if (!number)
    return element("p", "muted", clipped(named.name, 40) + " does not fit on this page.");
  if (packed_[*number] == &coarse) packed_[*number] = nullptr;
  return bits + figures([&](int part) {
           return canvas(*number, part) +
                  element("p", "muted",
                          "Too large to show whole: the largest entry of each block.");
         });
}

Markup Gallery::heat_maps(const Arrays& arrays) {
  Markup maps;
  Facts scalars;
  for (const NamedArray& named : std::span(arrays).first(std::min(arrays.size(), most_arrays))) {
    if (named.value.rank != Rank::scalar) {
      if (!named.value.data.empty()) maps += heat_map(named);
      continue;
    }
    for (int part = 0; part < named.value.parts(); ++part) {
      scalars.emplace_back(part_name(named, part),
                           element("code", "", exact_decimal(named.value(0, 0, part))));
    }
  }
  maps += facts(scalars);
  if (arrays.size() <= most_arrays) return maps;
  return maps + element("p", "muted", fmt::format("And {} more.", arrays.size() - most_arrays));
}

Markup Gallery::literals(const Arrays& arrays) {
  Markup missing = element("p", "muted", "Too large to copy here: use worstcase export.");
  Markup bits;
  Markup buttons = element("span", "muted", "Copy as");
  std::string sources;
  for (const auto& [language, name] : languages) {
    buttons += element("button", "", name);
    sources += "<pre hidden>";
    for (const NamedArray& array : with_identifiers(arrays, language)) {
      if (array.value.data.size() <= most_written_numbers) {
        sources += escape(literal(array, language));
        continue;
      }
      const std::optional<std::size_t> number = pack(array.value, bits);
      if (!number) return bits + missing;
      sources += fmt::format(R"(<span data-stencil="{}">{}</span>)", *number,
                             escape(stencil(array, language)));
    }
    sources += "</pre>";
  }
  if (!take_room(sources.size())) return bits + missing;
  return bits + element("div", "literals", buttons + Markup::trusted(sources));
}

Markup Gallery::inputs(const Arrays& arrays) {
  if (arrays.empty()) return {};
  const Markup maps = heat_maps(arrays);
  return maps + literals(arrays);
}

}  // namespace worstcase::html
