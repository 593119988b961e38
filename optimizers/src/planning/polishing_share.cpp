#include "planning/polishing_share.hpp"

#include <algorithm>
#include <cmath>

#include "members/steps.hpp"

namespace worstcase {
namespace {

/// A third of the effort, so that the first episode is soon paid for.
constexpr double untried_odds = 0.5;
/// 1.5% of the effort: never none, since a later member of the pool may suit it.
constexpr double idle_odds = 0.015;
/// 86% of the effort, while it holds a recent record.
constexpr double leading_odds = 6;
/// A record stays recent until the search has gone on for this many times as long as it took.
constexpr double recent_span = 4;

/// Polishing stops short of the edge of its piece, so others may add this little to its record and
/// not have beaten it.
constexpr double beaten_by = 10 * same_value;
/// With this relative lead over direct search, it keeps two thirds however old its record is.
constexpr double clear_lead = 0.1;
constexpr double unrivalled_odds = leading_odds / 3;

/// Each other start that ends at the record suggests that there is none higher, and halves the odds
/// this many times. After the most that are counted, they are idle whatever else holds.
constexpr int halvings_per_confirmation = 2;
constexpr int most_confirmations = 8;

}  // namespace

double PolishingShare::odds(double record, double rival, double spent) const {
  if (!tried()) return untried_odds;
  if (relative_gain(record_, record) > beaten_by) return idle_odds;
  const double recency = std::min(1.0, recent_span * record_at_ / spent);
  const double least = relative_gain(rival, record_) > clear_lead ? unrivalled_odds : 0;
  const double unconfirmed = std::max(leading_odds * recency * recency, least);
  return std::max(std::ldexp(unconfirmed, -halvings_per_confirmation * confirmations_), idle_odds);
}

bool PolishingShare::is_reached_by(double value) const {
  return relative_gain(value, record_) <= same_value;
}

void PolishingShare::confirm() {
  confirmations_ = std::min(confirmations_ + 1, most_confirmations);
}

void PolishingShare::update(double value, double record, double spent, double least_effort) {
  least_effort_ = least_effort;
  if (relative_gain(std::max(record, record_), value) > same_value) {
    confirmations_ = 0;
    record_ = value;
    record_at_ = spent;
  }
}

void PolishingShare::retract(double value) {
  if (record_ == value) record_ = no_value;
}

}  // namespace worstcase
