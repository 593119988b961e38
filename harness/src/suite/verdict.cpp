#include "suite/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/harness/prober.hpp>
#include <worstcase/reports/text.hpp>

namespace worstcase {
namespace {

constexpr const char* threshold_likeness = "threshold";

bool holds(const std::vector<std::string>& list, const std::string& item) {
  return std::count(list.begin(), list.end(), item) > 0;
}

double score_of(const Observation* observation) {
  return observation != nullptr ? observation->score : no_value;
}

void keep_worse(const Observation*& worst, const Observation& other) {
  if (other.score > score_of(worst)) worst = &other;
}

std::string in_words(const Failure& failure) {
  std::string text = fmt::format("{}: ", name_of(failure.kind));
  for (const char c : failure.message) text += c == '\n' ? "; " : std::string(1, c);
  return text;
}

class Judge {
 public:
  Judge(const Rules& rules, const Standing& standing, double climb, const Evidence& evidence)
      : rules_(rules), standing_(standing), climb_(climb), evidence_(evidence) {
    bool comparable = false;
    for (const Observation& one : evidence.stored) {
      const std::optional<double> before = recorded_score(standing, one.id);
      comparable = comparable || before;
      mended_ = mended_ || (before && std::isnan(*before) && !one.failure);
      keep_worse(before ? recorded_ : unrecorded_, one);
      see(one);
    }
    for (const Observation& one : evidence.found) {
      keep_worse(found_, one);
      see(one);
    }
    if (rules.threshold && score_of(worst_) > *rules.threshold) {
      seen_.emplace(seen_.begin(), threshold_likeness, worst_);
    }
    changed_ = comparable && !evidence.unstable
                   ? !replays_the_same(standing, evidence.stored)
                   : !environment_changes(standing.environment, evidence.environment).empty();
  }

  Ruling rule() && {
    ruling_.baseline = standing_.baseline;
    ruling_.accepted = standing_.accepted;
    if (worst_ != nullptr) ruling_.worst = worst_->score;
    for (const auto& [likeness, witness] : seen_) {
      if (!holds(standing_.accepted, likeness)) ruling_.open.push_back(likeness);
    }
    if (stored_input_regressed() || search_regressed()) return std::move(ruling_);
    move_baseline();
    weigh_findings();
    return std::move(ruling_);
  }

 private:
  void see(const Observation& one) {
    keep_worse(worst_, one);
    if (!one.failure || has_seen(likeness_of(*one.failure))) return;
    seen_.emplace_back(likeness_of(*one.failure), &one);
  }

  bool has_seen(const std::string& likeness) const {
    return std::any_of(seen_.begin(), seen_.end(),
                       [&](const auto& seen) { return seen.first == likeness; });
  }

  bool decide(Verdict verdict, std::string reason, const Observation* witness = nullptr) {
    ruling_.verdict = verdict;
    ruling_.reason = std::move(reason);
    ruling_.witness = witness;
    return true;
  }

  bool exceeds_baseline(const Observation* one) const {
    return one != nullptr && standing_.baseline &&
           rules_.exceeds(std::min(one->score, one->least), *standing_.baseline);
  }

  std::string beyond_baseline(double value) const {
    return fmt::format("{}, beyond the baseline {} by more than a factor of {}", brief(value),
                       brief(*standing_.baseline), rules_.tolerance);
  }

  bool stored_input_regressed() {
    const Observation* worst = nullptr;
    const Observation* broken = nullptr;
    for (const Observation& one : evidence_.stored) {
      const std::optional<double> before = recorded_score(standing_, one.id);
      if (one.failure && before && !std::isnan(*before) && broken == nullptr) broken = &one;
      // An input with no score comes from a run that was killed, from another branch or from the
      // user. On unchanged code it is news, as if the search had found it.
      const bool moved =
          before ? !same_bits(*before, one.value) : changed_ || one.finding == "regression";
      if (moved && exceeds_baseline(&one)) keep_worse(worst, one);
    }
    if (worst != nullptr) {
      std::string reason = fmt::format("A stored input scores {}.", beyond_baseline(worst->score));
      if (rules_.exceeds(score_of(found_), worst->score)) {
        reason += fmt::format(" The search reaches {}.", brief(found_->score));
      }
      return decide(Verdict::regressed, reason, worst);
    }
    return broken != nullptr &&
           decide(Verdict::regressed,
                  fmt::format("A stored input newly fails, with {}.", in_words(*broken->failure)),
                  broken);
  }

  bool search_regressed() {
    if (!changed_ || !exceeds_baseline(found_)) return false;
    // The steps of a search that has not levelled off vary widely, even on a logarithmic scale.
    if (rules_.decades(found_->score, *standing_.baseline) <= 2 * climb_) return false;
    return decide(Verdict::regressed,
                  fmt::format("The code has changed, and the search now finds {}.",
                              beyond_baseline(found_->score)),
                  found_);
  }

  void move_baseline() {
    if (worst_ == nullptr) return;
    const double worst = worst_->score;
    if (!standing_.baseline) {
      ruling_.baseline = worst;
      decide(Verdict::ok, fmt::format("The first run sets the baseline, {}.", brief(worst)));
      return;
    }
    const double baseline = *standing_.baseline;
    const double news = std::max(score_of(found_), score_of(unrecorded_));
    const bool leapt = rules_.exceeds(news, baseline);
    if (changed_ && rules_.exceeds(baseline, worst)) {
      ruling_.baseline = worst;
      decide(Verdict::improved, fmt::format("The worst value has fallen from {} to {}, the new "
                                            "baseline.",
                                            brief(baseline), brief(worst)));
      return;
    }
    const bool rose = news > std::max(baseline, score_of(recorded_)) && (!changed_ || leapt);
    if (rose) ruling_.baseline = news / drift();
    if (rose && leapt) ruling_.climb = rules_.decades(news, baseline);
    // A gain in the last digits is no news.
    if (rose && brief(news) != brief(baseline)) {
      decide(Verdict::new_worst,
             fmt::format("The search went from {} to {}, {}.", brief(baseline), brief(news),
                         changed_ ? "on changed code, but it had been climbing by such steps"
                                  : "on code that replays the same"));
    } else {
      decide(Verdict::ok,
             fmt::format("The worst value is {}, against the baseline {}{}.", brief(worst),
                         brief(baseline), changed_ ? ", on changed code" : ""));
    }
  }

  /// The factor by which changes of the code, each within the tolerance, have raised the stored
  /// inputs above the baseline. The baseline follows only the search, so that these add up.
  double drift() const {
    const double baseline = *standing_.baseline;
    const bool measurable = baseline > std::max(rules_.floor.value_or(rules_.noise), 0.0);
    if (!measurable || changed_ || evidence_.unstable) return 1;
    return std::max(score_of(recorded_) / baseline, 1.0);
  }

  void weigh_findings() {
    // A failure that comes and goes stays accepted, until an input that failed no longer does.
    const auto gone = std::erase_if(ruling_.accepted, [&](const std::string& likeness) {
      return changed_ && !has_seen(likeness) && (mended_ || likeness == threshold_likeness);
    });
    for (const auto& [likeness, witness] : seen_) {
      if (!holds(ruling_.open, likeness)) continue;
      decide(Verdict::failed, fmt::format("Not accepted: {}.", finding_at(likeness, *witness)),
             witness);
      return;
    }
    if (ruling_.verdict == Verdict::improved || ruling_.climb > 0) return;
    if (gone > 0) {
      decide(Verdict::improved, "A finding that was accepted no longer occurs.");
    } else if (!seen_.empty()) {
      decide(Verdict::known, fmt::format("Accepted before: {}.",
                                         finding_at(seen_.front().first, *seen_.front().second)));
    } else if (worst_ == nullptr) {
      decide(Verdict::error, "No input gave a value.");
    }
  }

  std::string finding_at(const std::string& likeness, const Observation& witness) const {
    if (likeness != threshold_likeness) return in_words(*witness.failure);
    return fmt::format("the value {} is above the threshold {}", brief(witness.score),
                       brief(*rules_.threshold));
  }

  const Rules& rules_;
  const Standing& standing_;
  double climb_;
  const Evidence& evidence_;
  bool changed_ = false;
  bool mended_ = false;
  // The worst of all inputs, of the stored ones with and without a score, and of the search.
  const Observation* worst_ = nullptr;
  const Observation* recorded_ = nullptr;
  const Observation* unrecorded_ = nullptr;
  const Observation* found_ = nullptr;
  std::vector<std::pair<std::string, const Observation*>> seen_;  ///< Findings, by likeness.
  Ruling ruling_;
};

}  // namespace

bool Rules::exceeds(double value, double baseline) const {
  const double limit = baseline > 0 ? baseline * tolerance : baseline / tolerance;
  return value > limit && (floor ? value > *floor : value > noise || baseline < -noise);
}

double Rules::decades(double value, double baseline) const {
  const auto scale = [&](double x) {
    return std::copysign(std::log10(std::max(std::abs(x), noise)) - std::log10(noise), x);
  };
  return scale(value) - scale(baseline);
}

std::string likeness_of(const Failure& failure) {
  return printable(likeness(failure.kind, failure.message));
}

std::optional<double> recorded_score(const Standing& standing, const std::string& input) {
  const auto found = std::partition_point(standing.scores.begin(), standing.scores.end(),
                                          [&](const Score& score) { return score.input < input; });
  if (found == standing.scores.end() || found->input != input) return std::nullopt;
  return found->value;
}

bool replays_the_same(const Standing& standing, std::span<const Observation> stored) {
  bool compared = false;
  for (const Observation& one : stored) {
    const std::optional<double> before = recorded_score(standing, one.id);
    if (before && !same_bits(*before, one.value)) return false;
    compared = compared || before;
  }
  return compared;
}

Ruling rule(const Rules& rules, const Standing& standing, double climb, const Evidence& evidence) {
  return Judge(rules, standing, climb, evidence).rule();
}

}  // namespace worstcase
