#include "suite/survey.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include <worstcase/formats/files.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/optimizers/episode.hpp>

namespace worstcase {
namespace {

constexpr std::size_t most_inputs = 1 << 14;
/// A smaller survey is begun again, since it says too little of what is ordinary.
constexpr std::size_t least_to_extend = 256;
constexpr Neighbours around_a_probe{3, 0x1p-8, 0x1p-4};

// In a record, a letter is a level from 1 on, and a number is a run of that many levels of 0.
constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ?";
constexpr int unknown = letters.size();
constexpr std::size_t line_length = 40;

std::vector<int> decode(const std::vector<std::string>& lines) {
  std::vector<int> levels;
  std::size_t run = 0;
  for (const std::string& line : lines) {
    for (const char c : line) {
      const bool digit = std::isdigit(static_cast<unsigned char>(c)) != 0;
      if (digit) run = 10 * run + (c - '0');
      if (levels.size() + run > most_inputs || (!digit && letters.find(c) == letters.npos))
        return {};
      if (digit) continue;
      levels.insert(levels.end(), std::exchange(run, 0), 0);
      levels.push_back(static_cast<int>(letters.find(c)) + 1);
    }
  }
  levels.insert(levels.end(), run, 0);
  return levels;
}

std::vector<std::string> encode(const std::vector<int>& levels) {
  std::string text;
  std::size_t run = 0;
  for (const int level : levels) {
    run += level == 0 ? 1 : 0;
    if (level == 0) continue;
    if (run > 0) text += std::to_string(std::exchange(run, 0));
    text += letters[level - 1];
  }
  if (run > 0) text += std::to_string(run);
  std::vector<std::string> lines;
  for (std::size_t at = 0; at < text.size(); at += line_length)
    lines.push_back(text.substr(at, line_length));
  return lines;
}

/// How many inputs to send to the worker together: as many as keep a batch brief.
class BatchSize {
 public:
  std::size_t next() {
    constexpr double brief_seconds = 0.01;
    constexpr std::size_t most = 256;
    const double before = std::exchange(began_, now());
    const double seconds = began_ - before;
    size_ = std::clamp<std::size_t>(seconds < brief_seconds ? 2 * size_ : size_ / 2, 1, most);
    return size_;
  }

 private:
  double began_ = -HUGE_VAL;
  std::size_t size_ = 1;
};

}  // namespace

double ordinary_level(std::span<const double> values) {
  constexpr double cluster_width = 64;
  constexpr double few_ulps = 4;
  std::vector<double> sorted(values.begin(), values.end());
  std::erase_if(sorted, [](double value) { return !std::isfinite(value); });
  std::sort(sorted.begin(), sorted.end());
  const auto end_of_cluster = [&](auto first) {
    return std::upper_bound(first, sorted.end(), *first * cluster_width);
  };
  for (auto first = std::upper_bound(sorted.begin(), sorted.end(), 0.0); first != sorted.end();
       ++first) {
    if (10 * (end_of_cluster(first) - first) < std::ssize(sorted)) continue;
    // That may be only the lower tail of the cluster.
    const auto last = std::prev(end_of_cluster(std::prev(end_of_cluster(first))));
    return std::min(*last, few_ulps);
  }
  return 0;
}

Survey::Survey(const Layout& layout, const SurveyRecord& record) : layout_(&layout) {
  const bool usable = record.ordinary >= 0 && record.ordinary < HUGE_VAL;
  if (record.levels.empty() || !usable || record.inputs != fingerprint()) return;
  ordinary_ = record.ordinary;
  levels_ = decode(record.levels);
}

std::vector<double> Survey::input(std::size_t index) const {
  constexpr std::array<std::string_view, 3> kinds{"wide", "random", "varied"};
  std::vector<double> x = draw_start(kinds[index % kinds.size()], *layout_, derive_seed(0, index));
  return layout_->project(x) ? layout_->entries_of(x) : std::vector<double>();
}

/// Another range, or another version's generator, gives other inputs.
std::string Survey::fingerprint() const {
  constexpr std::size_t inputs = 12;
  std::string bytes;
  for (std::size_t index = 0; index < inputs; ++index) {
    const std::vector<double> entries = input(index);
    bytes.append(reinterpret_cast<const char*>(entries.data()), entries.size() * sizeof(double));
  }
  return digest(bytes);
}

double Survey::unit() const {
  return ordinary_ > 0 ? ordinary_ : format_of(layout_->precision()).unit_roundoff();
}

double Survey::ceiling(std::size_t index) const {
  return levels_[index] == unknown ? HUGE_VAL : unit() * std::pow(10.0, levels_[index]);
}

int Survey::level_of(double ceiling) const {
  if (!std::isfinite(ceiling)) return unknown;
  if (ceiling <= unit()) return 0;
  return static_cast<int>(std::min<double>(std::ceil(std::log10(ceiling / unit())), unknown));
}

bool Survey::find(Vicinity& target, const std::function<bool(std::size_t, double)>& visit) const {
  BatchSize batch;
  for (std::size_t next = 0; next < size();) {
    std::vector<std::size_t> indices;
    std::vector<std::vector<double>> points;
    for (const std::size_t count = batch.next(); points.size() < count && next < size(); ++next) {
      std::vector<double> entries = levels_[next] != unknown ? input(next) : std::vector<double>();
      if (entries.empty()) continue;
      indices.push_back(next);
      points.push_back(std::move(entries));
    }
    const std::vector<double> values = target.values_at(points);
    for (std::size_t k = 0; k < values.size(); ++k) {
      if (visit(indices[k], values[k])) return true;
    }
    if (values.size() < points.size()) next = indices[values.size()];
  }
  return false;
}

/// The ceilings of at least one of these inputs, from the first on.
std::vector<double> Survey::measure(Vicinity& target, std::size_t first, std::size_t count) const {
  std::vector<std::vector<double>> points;
  std::vector<std::size_t> begins;  // Of each input and its neighbours, in `points`.
  for (std::size_t index = first; index < first + count; ++index) {
    begins.push_back(points.size());
    const std::vector<double> entries = input(index);
    if (entries.empty()) continue;
    points.push_back(entries);
    std::ranges::move(target.neighbours_of(entries, around_a_probe), std::back_inserter(points));
  }
  const std::vector<double> values = target.values_at(points);
  begins.push_back(points.size());
  std::vector<double> ceilings;
  for (std::size_t k = 0; k < count && (begins[k] < values.size() || begins[k] == begins[k + 1]);
       ++k) {
    const std::size_t end = std::min(begins[k + 1], values.size());
    const bool accepted = begins[k] < end && values[begins[k]] > no_value;
    ceilings.push_back(
        accepted ? *std::max_element(values.begin() + begins[k], values.begin() + end) : no_value);
  }
  return ceilings;
}

void Survey::extend(Vicinity& target, std::size_t size, double deadline) {
  size = std::min(size, most_inputs);
  if (levels_.size() < least_to_extend && 2 * levels_.size() <= size) levels_.clear();
  std::vector<double> ceilings;
  BatchSize batch;
  for (std::size_t next = levels_.size(); next < size && now() < deadline;
       next = levels_.size() + ceilings.size()) {
    std::ranges::copy(measure(target, next, std::min(batch.next(), size - next)),
                      std::back_inserter(ceilings));
  }
  if (levels_.empty()) ordinary_ = ordinary_level(ceilings);
  for (const double ceiling : ceilings) levels_.push_back(level_of(ceiling));
}

void Survey::measure_again(Vicinity& target, std::size_t index) {
  levels_[index] = level_of(measure(target, index, 1).front());
}

SurveyRecord Survey::record() const {
  return {fingerprint(), ordinary_, encode(levels_)};
}

}  // namespace worstcase
