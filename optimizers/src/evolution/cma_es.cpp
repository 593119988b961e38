// CMA-ES, restarted with growing populations (Auger and Hansen, 2005), in the variables themselves
// or in the logarithms of their magnitudes.
#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

#include "evolution/distribution.hpp"
#include "members/steps.hpp"
#include "memory.hpp"
#include "optimizer.hpp"
#include "starts/starts.hpp"

namespace worstcase {
namespace {

/// With more variables, a full covariance costs too much and takes too long to learn.
constexpr int most_coupled_variables = 144;
/// Bounds the memory of a generation, and the time of an update.
constexpr int most_doubles_in_population = 1 << 18;
constexpr int largest_population = 1024;
/// These take the smallest population to the largest. Large runs then begin again from the first.
constexpr int most_doublings = 7;
/// A run gives up when rescaling its steps this many times in a row has found no slope.
constexpr int most_flat_generations = 12;

/// 2^y to about eight digits, by a Padé approximant, which is the same with every libm.
double power_of_two(double y) {
  y = y > -1000 ? std::min(y, 1000.0) : -1000;
  const auto biased = static_cast<std::uint64_t>(y + 1023.5);
  const double x = (y - (static_cast<double>(biased) - 1023)) * std::numbers::ln2;
  const double even = 120 + 12 * x * x;
  const double odd = x * (60 + x * x);
  return (even + odd) / (even - odd) * std::bit_cast<double>(biased << 52);
}

/// What the distribution is over.
enum class Coordinates { variables, logarithms };

/// Restarts alternate between the usual population and ever larger ones.
enum class Regime { small, large };

/// How far the runs have come.
struct Progress {
  int large_runs = 0;
  std::int64_t large_lead = 0;  ///< The evaluations of large runs, less those of small ones.
  Regime regime = Regime::small;
  std::int64_t generation = 0;
  std::int64_t last_gain = 0;  ///< The last generation that raised `best` or `median`.
  double best = no_value;
  double median = no_value;
  double first = no_value;  ///< The median of the run's first generation that had one.
  int flat = 0;             ///< Generations in a row whose values told nothing.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(large_runs, large_lead, regime, generation, last_gain, best, median, first, flat);
  }
};

class Evolution {
 public:
  Evolution(const Run& run, Coordinates coordinates)
      : run_(run),
        layout_(run.evaluator.layout()),
        logarithmic_(coordinates == Coordinates::logarithms),
        budget_(run.evaluator.remaining()),
        lanes_(run.start.size() * batch_width) {}

  Outcome search() {
    if (!restore()) begin(run_.start);
    while (evaluate_generation()) {
      ++outcome_.iterations;
      if (learn()) continue;
      // A search around a given point is over; restarts belong to the search of the whole space.
      outcome_.converged = run_.step > 0;
      if (outcome_.converged) return outcome_;
      begin(draw_restart(layout_, run_.random));
    }
    save();
    return outcome_;
  }

 private:
  int next_population() const {
    const int m = layout_.size();
    const int usual = m < 6 ? 8 : (m < 60 ? 16 : 24);
    int doublings = run_.step > 0 ? run_.random.below(2) : 0;
    if (progress_.regime == Regime::large)
      doublings = (progress_.large_runs - 1) % most_doublings + 1;
    const std::int64_t most = std::min<std::int64_t>(
        {budget_ / 8, largest_population, most_doubles_in_population / m, usual << doublings});
    return std::max(usual, static_cast<int>(most) / batch_width * batch_width);
  }

  std::vector<double> first_deviations(std::span<const double> start) const {
    if (logarithmic_) return std::vector<double>(start.size(), run_.step > 0 ? 8 * run_.step : 2);
    std::vector<double> deviations;
    for (const Block& block : layout_.blocks()) {
      const Range range(block);
      const double size = largest_magnitude(start.subspan(block.first, block.size)) / 2;
      double deviation = size > 0 && !range.narrow() ? size : range.unit();
      deviation *= run_.step > 0 ? run_.step : 0.5;
      for (int i = block.first; i < block.first + block.size; ++i) {
        const double least = resolution(block, layout_.precision(), start[i]) / 2;
        const double fitted = std::max(std::min(deviation, block.hi / 4 - block.lo / 4), least);
        deviations.push_back(fitted > 0 ? fitted : 1);
      }
    }
    return deviations;
  }

  void begin(std::span<const double> start) {
    // Small runs get as many evaluations as large ones, as in Hansen's BIPOP (2009), since many
    // problems want many starts.
    progress_ = {.large_runs = progress_.large_runs, .large_lead = progress_.large_lead};
    if (progress_.large_lead < 0) {
      progress_.regime = Regime::large;
      ++progress_.large_runs;
    }
    origin_.assign(start.begin(), start.end());
    const std::vector<double> zeros(start.size());
    distribution_ = Distribution(logarithmic_ ? zeros : start, first_deviations(start),
                                 next_population(), layout_.size() > most_coupled_variables);
    start_accepted_ = run_.evaluator(start) != no_value;
  }

  /// Returns false if the evaluator cut the generation short.
  bool evaluate_generation() {
    const int population = distribution_.population();
    values_.resize(population);
    for (int first = 0; first < population; first += batch_width) {
      if (run_.evaluator.done()) return false;
      distribution_.sample(first / batch_width, run_.random, lanes_.data());
      for (std::size_t k = 0; logarithmic_ && k < lanes_.size(); ++k) {
        lanes_[k] = origin_[k / batch_width] * power_of_two(lanes_[k]);
      }
      const bool whole = run_.evaluator.remaining() >= batch_width;
      run_.evaluator.batch(lanes_.data(), batch_width, &values_[first]);
      outcome_.algebra += batch_width * distribution_.algebra();
      if (!whole) return false;
    }
    return true;
  }

  /// Orders the candidates from the best to the worst; the first wins a tie.
  void rank() {
    const int population = distribution_.population();
    ranking_.resize(population);
    if (population > 32) {
      std::iota(ranking_.begin(), ranking_.end(), 0);
      std::sort(ranking_.begin(), ranking_.end(), [&](int a, int b) {
        return values_[a] > values_[b] || (values_[a] == values_[b] && a < b);
      });
      return;
    }
    // Counting has no branches to mispredict, which makes it the faster way for a few.
    for (int k = 0; k < population; ++k) {
      int ahead = 0;
      for (int j = 0; j < k; ++j) ahead += values_[j] >= values_[k];
      for (int j = k + 1; j < population; ++j) ahead += values_[j] > values_[k];
      ranking_[ahead] = k;
    }
  }

  /// Updates the distribution. Returns false when the run has converged or stalled.
  bool learn() {
    rank();
    const double best = values_[ranking_.front()];
    const double median = values_[ranking_[ranking_.size() / 2]];
    ++progress_.generation;
    progress_.large_lead +=
        (progress_.regime == Regime::large ? 1 : -1) * distribution_.population();
    if (best == values_[ranking_.back()]) {
      // Back towards what was accepted, or out across a plateau.
      const bool lost = best == no_value && (start_accepted_ || progress_.best != no_value);
      distribution_.scale(lost ? 0.25 : 2);
      return ++progress_.flat < most_flat_generations;
    }
    progress_.flat = 0;
    distribution_.update(ranking_);
    keep_near_bounds();
    return still_gaining(best, median);
  }

  /// Beyond a bound the function is flat, and a mean that strayed far would never come back.
  void keep_near_bounds() {
    const std::span<double> mean = distribution_.mean();
    for (const Block& block : layout_.blocks()) {
      for (int i = block.first; !logarithmic_ && i < block.first + block.size; ++i) {
        const double margin = distribution_.deviation(i);
        mean[i] = std::min(std::max(mean[i], block.lo - margin), block.hi + margin);
      }
    }
  }

  bool still_gaining(double best, double median) {
    if (progress_.first == no_value) progress_.first = median;
    // Gains are measured against the climb so far too, in case the values have a large offset.
    const double size = std::min(std::abs(best), std::abs(best - progress_.first));
    const double tol = run_.tuning.tol;
    const double patience = 30 + 30.0 * layout_.size() / distribution_.population();
    const auto generation = static_cast<double>(progress_.generation);
    // The longer a run has taken, the more it must gain: one that only creeps keeps others waiting.
    const double least_gain = tol * std::min(1 + 4 * generation / patience, 200.0) * size;
    const auto raise = [&](double& record, double value) {
      if (value <= record + least_gain) return;
      record = value;
      progress_.last_gain = progress_.generation;
    };
    raise(progress_.best, best);
    raise(progress_.median, median);
    if (best > median && best - median <= tol * tol * size) return false;
    const auto last_gain = static_cast<double>(progress_.last_gain);
    return generation - last_gain < patience + last_gain / 5;
  }

  void save() {
    if (run_.memory == nullptr) return;
    run_.memory->clear();
    MemoryWriter write(*run_.memory);
    progress_.serialize(write);
    distribution_.save(write);
    write(origin_);
  }

  bool restore() {
    if (run_.memory == nullptr || run_.memory->empty()) return false;
    MemoryReader read(*run_.memory);
    progress_.serialize(read);
    distribution_.restore(read);
    origin_.resize(layout_.size());
    read(origin_);
    return true;
  }

  const Run& run_;
  const Layout& layout_;
  bool logarithmic_;
  std::int64_t budget_;
  bool start_accepted_ = false;
  Distribution distribution_;
  Progress progress_;
  std::vector<double> origin_;  ///< The run's start, which logarithms are relative to.
  std::vector<double> lanes_;
  std::vector<double> values_;
  std::vector<int> ranking_;
  Outcome outcome_;
};

}  // namespace

Outcome cma_es(const Run& run) {
  return Evolution(run, Coordinates::variables).search();
}

Outcome cma_es_logarithmic(const Run& run) {
  return Evolution(run, Coordinates::logarithms).search();
}

}  // namespace worstcase
