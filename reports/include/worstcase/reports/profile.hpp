// Performance profiles (Dolan and Moré, 2002), with Dingle and Higham's transformation of tiny
// errors ("Reducing the influence of tiny normwise relative errors on performance profiles", 2013).
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace worstcase {

inline constexpr std::size_t most_profile_algorithms = 100;

/// How each algorithm did on each problem, smaller being better.
struct Measures {
  std::vector<std::string> algorithms;
  std::vector<std::string> problems;  ///< Their names, or empty.
  std::vector<double> values;         ///< A row per problem. Never negative; +Inf is a failure.

  std::size_t problem_count() const { return values.size() / algorithms.size(); }
};

/// Reads a table with a header, a row per problem and optionally a first column of names. An empty
/// cell, inf or NaN is a failure. Throws InputError naming `source`, the row and the column.
Measures parse_measures(std::string_view bytes, std::string_view source);

/// The paper's (3): an error s under u becomes s (1 - a/u) + a.
struct Transformation {
  double u = 0x1p-53;
  double a_over_u = 0.05;  ///< In (0, 1].

  double operator()(double s) const;
};

struct AlgorithmSummary {
  std::int64_t wins = 0;  ///< Problems on which it was best, or jointly best.
  std::int64_t failures = 0;
  std::int64_t zeros = 0;
  /// Its largest ratio where it did not fail, which is +Inf only against an untransformed zero.
  std::optional<double> worst_ratio;
};

struct ProfileCounts {
  std::int64_t zeros = 0;        ///< Cells.
  std::int64_t failures = 0;     ///< Cells.
  std::int64_t transformed = 0;  ///< Cells under u.
  std::int64_t ties = 0;         ///< Problems with more than one best algorithm.
  std::int64_t all_failed = 0;   ///< Problems. They stay in the denominator.
};

struct Profile {
  std::optional<Transformation> transformation;
  std::vector<double> transformed;  ///< Laid out as Measures::values.
  /// Each value over the best of its row. It is 1 exactly for those whose untransformed value is
  /// the best, 0/0 included, and +Inf for a failure and for a positive value over zero.
  std::vector<double> ratios;
  std::vector<AlgorithmSummary> summaries;
  ProfileCounts counts;
};

Profile profile_of(const Measures& measures, std::optional<Transformation> transformation);

/// The height of an algorithm's curve: the share of all problems with a ratio of at most `ratio`.
double share_within(const Profile& profile, std::size_t algorithm, double ratio);

/// The forms of a profile. The SVG stands alone; the page has a slider for the parameter a.
std::string profile_json(const Measures& measures, const Profile& profile);
std::string profile_text(const Measures& measures, const Profile& profile);
std::string profile_svg(const Measures& measures, const Profile& profile);
std::string profile_page(const Measures& measures, const Profile& profile, std::string_view title);

}  // namespace worstcase
