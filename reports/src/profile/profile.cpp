#include <algorithm>
#include <cmath>
#include <limits>

#include <worstcase/reports/profile.hpp>

namespace worstcase {
namespace {

/// The ratio of an algorithm that was not best. Rounding must not make it a win, nor overflow a
/// failure.
double losing_ratio(double value, double best) {
  if (std::isinf(value) || best == 0) return HUGE_VAL;
  return std::clamp(value / best, std::nextafter(1.0, 2.0), std::numeric_limits<double>::max());
}

void add_problem(std::span<const double> row, Profile& profile) {
  const auto transformed = [&](double s) {
    return profile.transformation ? (*profile.transformation)(s) : s;
  };
  const double best = *std::min_element(row.begin(), row.end());
  int winners = 0;
  for (std::size_t k = 0; k < row.size(); ++k) {
    const bool failed = std::isinf(row[k]);
    const bool won = row[k] == best && !failed;
    const double ratio = won ? 1 : losing_ratio(transformed(row[k]), transformed(best));
    profile.transformed.push_back(transformed(row[k]));
    profile.ratios.push_back(ratio);
    AlgorithmSummary& summary = profile.summaries[k];
    summary.wins += won;
    summary.failures += failed;
    summary.zeros += row[k] == 0;
    if (!failed) summary.worst_ratio = std::max(summary.worst_ratio.value_or(1), ratio);
    profile.counts.transformed += profile.transformation && row[k] < profile.transformation->u;
    winners += won;
  }
  profile.counts.ties += winners > 1;
  profile.counts.all_failed += winners == 0;
}

}  // namespace

double Transformation::operator()(double s) const {
  // The clamp undoes rounding, which could otherwise carry a value past a larger one at u.
  return s < u ? std::clamp(s * (1 - a_over_u) + a_over_u * u, s, u) : s;
}

Profile profile_of(const Measures& measures, std::optional<Transformation> transformation) {
  const std::size_t width = measures.algorithms.size();
  Profile profile{.transformation = transformation};
  profile.summaries.resize(width);
  profile.transformed.reserve(measures.values.size());
  profile.ratios.reserve(measures.values.size());
  for (std::size_t i = 0; i < measures.problem_count(); ++i) {
    add_problem(std::span(measures.values).subspan(i * width, width), profile);
  }
  for (const AlgorithmSummary& summary : profile.summaries) {
    profile.counts.zeros += summary.zeros;
    profile.counts.failures += summary.failures;
  }
  return profile;
}

double share_within(const Profile& profile, std::size_t algorithm, double ratio) {
  double within = 0;
  double problems = 0;
  for (std::size_t k = algorithm; k < profile.ratios.size(); k += profile.summaries.size()) {
    within += profile.ratios[k] <= ratio ? 1 : 0;
    problems += 1;
  }
  return within / problems;
}

}  // namespace worstcase
