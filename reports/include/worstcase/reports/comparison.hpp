// What `worstcase compare` found.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include <worstcase/report.hpp>
#include <worstcase/reports/profile.hpp>

namespace worstcase {

/// The input on which one variant does worst against another.
struct Loss {
  std::size_t loser = 0;
  std::size_t winner = 0;
  /// The loser's value over the winner's, tiny ones transformed; +Inf if only the loser fails.
  double ratio = 0;
  double loser_value = 0;
  double winner_value = 0;
  Arrays inputs;
  std::optional<Status> status;  ///< Of the ratio, if it is finite.
};

struct Comparison {
  TargetSummary target;  ///< Without the parameter that varies.
  std::string varied;
  std::uint64_t seed = 1;
  Measures measures;  ///< Its algorithms are the variants, and its problems the common inputs.
  Profile profile;
  std::vector<std::string> left_out;  ///< The inputs that a variant rejected.
  std::vector<Report> hunts;          ///< Of each variant on its own.
  std::vector<Loss> losses;           ///< For each ordered pair that has one.
  bool interrupted = false;
};

std::string comparison_json(const Comparison& comparison);
std::string comparison_text(const Comparison& comparison);
std::string comparison_page(const Comparison& comparison);

}  // namespace worstcase
