// Noise and nearby values, measured from the supervisor through a worker that may fail.
#include "checks/noise.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/plugin.h>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/random.hpp>

#include "isolation/prober.hpp"
#include "target/derived/line.hpp"
#include "target/derived/noise_objective.hpp"

namespace worstcase {
namespace {

/// Evaluates near an input, and remembers why an evaluation gave nothing.
class Sampler {
 public:
  Sampler(const TargetSpec& spec, const Limits& limits, std::string output, double seconds)
      : prober_(spec, limits), output_(std::move(output)), deadline_(now() + seconds) {}

  /// The objective or the output's entries; nothing if there is none.
  std::vector<double> values_at(const std::optional<std::vector<double>>& entries) {
    if (exhausted_) return {};
    if (!entries) return fail("the points leave the limits of the input");
    if (now() > deadline_) return give_up("the target is too slow for a brief estimate");
    const Evaluation evaluation = prober_.evaluate(*entries, !output_.empty());
    if (const std::optional<Failure>& failure = evaluation.failure) {
      const std::string cause = fmt::format("the target failed at a point ({}): {}",
                                            name_of(failure->kind), failure->message);
      // These two take long to meet again.
      const bool slow = failure->kind == FindingKind::hang || failure->kind == FindingKind::memory;
      return slow ? give_up(cause) : fail(cause);
    }
    if (evaluation.value == no_value) return fail("the target rejected a point");
    return output_.empty() ? std::vector{evaluation.value} : output_of(evaluation.outputs, output_);
  }

  /// An estimate for each entry.
  std::vector<NoiseEstimate> along(const Line& line, const NoiseSampling& sampling) {
    if (!exhausted_) trouble_.clear();
    std::vector<NoiseEstimate> estimates =
        estimate_component_noise([&](double t) { return values_at(line.entries_at(t)); }, sampling);
    if (estimates.empty()) estimates.push_back(combined({}));
    for (NoiseEstimate& estimate : estimates) {
      if (estimate.status == NoiseStatus::not_finite && !trouble_.empty()) estimate.note = trouble_;
    }
    return estimates;
  }

  std::int64_t count() const { return prober_.count(); }
  const std::string& trouble() const { return trouble_; }

 private:
  std::vector<double> fail(std::string cause) {
    trouble_ = std::move(cause);
    return {};
  }
  std::vector<double> give_up(std::string cause) {
    exhausted_ = true;
    return fail(std::move(cause));
  }

  Prober prober_;
  std::string output_;
  double deadline_;
  bool exhausted_ = false;
  std::string trouble_;
};

Line given_line(const Problem& problem, const std::vector<double>& entries) {
  const Layout& layout = problem.layout;
  if (std::ssize(entries) != layout.entry_count()) {
    throw InputError(fmt::format("the direction has {} numbers, but the inputs have {}",
                                 entries.size(), layout.entry_count()));
  }
  std::vector<double> direction = layout.variables_of(entries);
  for (int i = 0; i < layout.size(); ++i) {
    if (!std::isfinite(direction[i])) throw InputError("the direction is not finite");
    if (direction[i] != 0 && layout.block_of(i).integer) {
      throw InputError("the direction must be zero in an integer input");
    }
  }
  if (layout.entries_of(direction) != entries) {
    throw InputError("the direction lacks the input's symmetry or band");
  }
  Line line(layout, layout.variables_of(problem.start), std::move(direction));
  if (!line.moves()) throw InputError("the direction is zero");
  return line;
}

NoiseSampling sampling_of(const Line& line, const NoiseOptions& options) {
  NoiseSampling sampling = line.sampling(options.points);
  sampling.step = options.step.value_or(sampling.step);
  if (options.fixed_step) sampling.tries = 1;
  return sampling;
}

void warn_of_disagreement(NoiseReport& report) {
  const NoiseSpread spread = spread_of(report.directions);
  if (!spread.agree) {
    report.warnings.push_back(fmt::format(
        "the directions disagree by more than a factor 16, from {:.2e} to {:.2e}: the noise may "
        "have a rare, larger part, such as an extra iteration; sample more points with --points",
        spread.smallest, spread.largest));
  }
  if (spread.found > 0 && spread.found < std::ssize(report.directions)) {
    report.warnings.push_back(fmt::format("only {} of {} directions gave a level", spread.found,
                                          report.directions.size()));
  }
}

/// An input that differs from x in about the last quarter of its digits or, if only integers can
/// change, by one in one of them.
std::optional<std::vector<double>> neighbour(const Layout& layout, std::vector<double> x,
                                             std::uint64_t seed) {
  const Line line(layout, x, seed);
  if (line.moves()) {
    return line.entries_at(std::pow(format_of(layout.precision()).unit_roundoff(), 0.75));
  }
  Random random(seed);
  const int i = random.below(layout.size());
  if (!layout.block_of(i).integer) return std::nullopt;
  const Block& block = layout.block_of(i);
  x[i] += x[i] == block.hi ? -1 : x[i] == block.lo ? 1 : random.sign();
  if (!layout.project(x)) return std::nullopt;
  return layout.entries_of(x);
}

std::optional<double> median_nearby(const Layout& layout, std::span<const double> entries,
                                    Sampler& sampler) {
  constexpr int neighbours = 9;
  std::vector<double> values;
  for (int k = 0; k < neighbours; ++k) {
    const auto nearby = neighbour(layout, layout.variables_of(entries), derive_seed(1, k));
    if (nearby && std::equal(entries.begin(), entries.end(), nearby->begin())) continue;
    for (const double value : sampler.values_at(nearby)) values.push_back(value);
  }
  if (values.empty()) return std::nullopt;
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

/// A finding is robust if nearby inputs are findings too. Otherwise: a search picks the luckiest of
/// many rounding errors, which is several times their median even where they are all of one order.
/// An exact quantity has no such excuse.
bool is_robust(const ObjectiveInfo& objective, double value, const Neighbourhood& around) {
  if (!around.nearby_value) return false;
  const double nearby = *around.nearby_value;
  if (nearby >= value - std::abs(value) / 2) return true;
  if (objective.fails_above && nearby > *objective.fails_above) return true;
  const bool scattered = objective.kind != WC_EXACT && around.relative_noise.value_or(0) > 0.05;
  const bool cured = objective.fails_above && value > *objective.fails_above;
  return scattered && !cured && nearby >= value / 10;
}

}  // namespace

NoiseReport measure_noise(const Problem& problem, const NoiseOptions& options) {
  NoiseReport report{.target = summary_of(problem.target, problem.spec), .output = options.output};
  report.inputs = arrays_of(problem.target, problem.start);
  TargetSpec spec = problem.spec;
  // What matters after a hunt for noise is that noise, and not the noise of its estimate.
  if (const auto hunted = noise_question(problem.target, spec.objective)) {
    spec.objective = hunted->objective;
    report.target->objective = describe(spec, problem.limits).objective().name;
    if (report.output.empty()) report.output = hunted->output;
  }
  Sampler sampler(spec, problem.limits, report.output, HUGE_VAL);
  std::vector<std::vector<NoiseEstimate>> by_entry;
  for (int k = 0; k < (options.direction.empty() ? options.directions : 1); ++k) {
    const Line line = options.direction.empty()
                          ? Line(problem.layout, problem.layout.variables_of(problem.start),
                                 derive_seed(options.seed, k))
                          : given_line(problem, options.direction);
    if (!line.moves()) {
      throw InputError("no input can move a little: each is an integer, or fixed by its limits");
    }
    by_entry.push_back(sampler.along(line, sampling_of(line, options)));
    report.directions.push_back(combined(by_entry.back()));
  }
  const std::vector<NoiseEstimate>& entries = by_entry[headline_of(report)];
  for (std::size_t k = 0; k < entries.size() && entries.size() > 1; ++k) {
    report.entry_noise.push_back(entries[k].noise);
  }
  report.evaluations = sampler.count();
  warn_of_disagreement(report);
  return report;
}

Neighbourhood survey_neighbourhood(const Problem& problem, std::span<const double> entries,
                                   double value, double seconds, std::int64_t& evaluations) {
  Sampler sampler(problem.spec, problem.limits, "", seconds);
  Neighbourhood around;
  around.nearby_value = median_nearby(problem.layout, entries, sampler);
  const Line line(problem.layout, problem.layout.variables_of(entries), 1);
  if (!line.moves()) {
    around.note = "no input can move a little";
  } else if (!around.nearby_value) {
    around.note = sampler.trouble();
  } else {
    NoiseSampling sampling = line.sampling(9);
    // The input itself is left out: the search chose it for being unlike its neighbours.
    sampling.first = 1;
    sampling.tries = 5;
    const NoiseEstimate estimate = sampler.along(line, sampling).front();
    around.noise = estimate.noise;
    around.relative_noise = estimate.relative_noise;
    around.note = estimate.note;
  }
  around.robust = is_robust(problem.target.objective(), value, around);
  evaluations += sampler.count();
  return around;
}

}  // namespace worstcase
