#include "target/exec/protocol.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <deque>

#include <worstcase/error.hpp>
#include <worstcase/formats/numbers.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/formats/text.hpp>

#include "model/structures.hpp"

namespace worstcase {
namespace {

constexpr auto npos = std::string_view::npos;

/// The words between punctuation of any kind, so that a plugin's ".range(-1, 1).symmetric()" reads
/// as ",range=-1:1,symmetric" does.
std::deque<std::string> words_in(std::string_view text) {
  const auto is_letter = [&](std::size_t i) {
    return i < text.size() && text[i] >= 'a' && text[i] <= 'z';
  };
  std::deque<std::string> words(1);
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool dots = text.substr(i).starts_with("..");
    const bool chained = text[i] == '.' && is_letter(i + 1) && is_letter(i + 2);
    if (dots || chained || std::string_view(",:;=()[]\" \t").find(text[i]) != npos) {
      words.emplace_back();
    } else {
      words.back() += text[i] == '_' ? '-' : text[i];
    }
    i += dots;
  }
  std::erase(words, "");
  return words;
}

class InputParser {
 public:
  explicit InputParser(std::string_view text) : text_(text) {}

  ExecInput parse() {
    const std::size_t end = std::min(text_.find_first_of("=,:"), text_.size());
    declared_.name = trimmed(text_.substr(0, end));
    const bool sized = text_.substr(end).starts_with('=');
    if (declared_.name.empty() || (declared_.name[0] >= '0' && declared_.name[0] <= '9')) {
      refuse("it must begin with a name, as in A=4x4, b=4 or t=scalar");
    }
    words_ = words_in(lower_case(text_.substr(end)));
    input_ = {.size = sizeof(wc_input), .rank = WC_SCALAR, .rows = 1, .cols = 1};
    if (sized) read_shape(next("a size, as in A=4x4, b=4 or t=scalar"));
    while (!words_.empty()) read_restriction(next(""));
    return std::move(declared_);
  }

 private:
  [[noreturn]] void refuse(std::string_view cause) const {
    throw InputError(fmt::format("--input {}: {}", excerpt(text_), cause));
  }

  std::string next(std::string_view needed) {
    if (words_.empty()) refuse(fmt::format("it needs {}", needed));
    std::string word = std::move(words_.front());
    words_.pop_front();
    return word;
  }

  int whole(std::string_view word, int least, std::string_view rule) const {
    const double value = parse_number(word).value_or(NAN);
    if (value >= least && value <= 1e9 && value == std::floor(value))
      return static_cast<int>(value);
    refuse(fmt::format("{} is not {}", excerpt(word), rule));
  }

  void read_shape(std::string_view word) {
    if (word == "scalar") return;
    const auto size = [&](std::string_view part) {
      return part == "n" ? 0 : whole(part, 1, "a size; write A=4x4, b=4, A=nxn or t=scalar");
    };
    const std::size_t times = word.find('x');
    input_.rank = times == npos ? WC_VECTOR : WC_MATRIX;
    input_.rows = size(word.substr(0, times));
    if (times != npos) input_.cols = size(word.substr(times + 1));
  }

  std::pair<double, double> read_bounds(const std::string& name) {
    const std::string needed = fmt::format("two numbers, as in {}=LO:HI", name);
    const std::optional<double> lo = parse_number(next(needed));
    const std::optional<double> hi = parse_number(next(needed));
    if (!lo || !hi) refuse("it needs " + needed);
    return {*lo, *hi};
  }

  void narrow_band(int lower, int upper) {
    const bool banded = (input_.flags & WC_BANDED) != 0;
    input_.lower_band = banded ? std::min(input_.lower_band, lower) : lower;
    input_.upper_band = banded ? std::min(input_.upper_band, upper) : upper;
    input_.flags |= WC_BANDED;
  }

  void read_restriction(const std::string& word) {
    constexpr int unbounded = 1 << 30;
    if (word == "range") {
      std::tie(input_.lo, input_.hi) = read_bounds(word);
      input_.flags |= WC_RANGE;
    } else if (word == "magnitudes") {
      std::tie(input_.smallest, input_.largest) = read_bounds(word);
      input_.flags |= WC_MAGNITUDES;
    } else if (word == "banded") {
      const std::string_view needed = "two bandwidths, as in banded=1:1";
      const int lower = whole(next(needed), 0, "a bandwidth");
      narrow_band(lower, whole(next(needed), 0, "a bandwidth"));
    } else if (word == "upper-triangular") {
      narrow_band(0, unbounded);
    } else if (word == "lower-triangular") {
      narrow_band(unbounded, 0);
    } else if (word == "start") {
      declared_.start_name = next("the name of a start, as in start=identity");
    } else {
      input_.flags |= flag_of(word);
    }
  }

  unsigned flag_of(const std::string& word) const {
    std::vector<std::string> names{
        "range", "magnitudes", "banded", "upper-triangular", "lower-triangular", "start"};
    for (const Structure& structure : structures) {
      if (structure.word == word) return structure.flag;
      names.emplace_back(structure.word);
    }
    refuse(unknown_name("restriction", word, names));
  }

  std::string_view text_;
  std::deque<std::string> words_;
  ExecInput declared_;
  wc_input& input_ = declared_.input;
};

/// Removes the next word from the front of a line. An equals sign is a word by itself.
std::string_view take_word(std::string_view& line) {
  line = trimmed(line);
  const std::size_t length = line.starts_with('=') ? 1 : line.find_first_of(" \t=");
  const std::string_view word = line.substr(0, length);
  line.remove_prefix(word.size());
  return word;
}

}  // namespace

ExecInput parse_exec_input(std::string_view text) {
  return InputParser(text).parse();
}

void write_question(std::span<const double> entries, std::string& line) {
  line.clear();
  for (const double entry : entries) {
    std::array<char, 32> digits;
    line.append(digits.data(), std::to_chars(digits.begin(), digits.end(), entry).ptr);
    line += ' ';
  }
  line.back() = '\n';
}

std::optional<double> parse_answer(std::string_view line, Arrays* outputs) {
  const std::optional<double> value = parse_number(take_word(line));
  for (std::string_view name = take_word(line); !name.empty(); name = take_word(line)) {
    if (name == "=" || take_word(line) != "=") return std::nullopt;
    const std::optional<double> number = parse_number(take_word(line));
    if (!number) return std::nullopt;
    if (outputs != nullptr)
      outputs->push_back({std::string(name), {Rank::scalar, 1, 1, false, {*number}}});
  }
  return value;
}

}  // namespace worstcase
