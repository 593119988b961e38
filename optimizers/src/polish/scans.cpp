#include "polish/scans.hpp"

#include <algorithm>
#include <tuple>

#include "polish/piece.hpp"

namespace worstcase::polish {
namespace {

Inequality inequality_of(const Comparison& comparison) {
  if (comparison.left_larger) return {comparison.right, comparison.left};
  return {comparison.left, comparison.right};
}

enum class Side { unknown, left, right };

/// One comparison could begin a scan for the largest or for the smallest, so it opens both, as
/// neighbours 2k and 2k + 1. The first to be carried on closes the other.
struct Scan {
  int champion;
  std::vector<int> losers;
  bool seeks_largest;
  int form;
  int epoch;
  int last_comparison;
  Side side = Side::unknown;  ///< Where its comparisons put the champion.
  bool closed = false;
  bool settled = false;  ///< The present champion has been given its inequalities.
};

class ScanFinder {
 public:
  explicit ScanFinder(const Tape& tape)
      : tape_(tape), influence_(influences(tape)), led_by_(tape.steps.size()) {}

  std::vector<Inequality> run() && {
    for (int k = 0; k < std::ssize(tape_.comparisons); ++k) take(k);
    std::vector<char> dropped(tape_.steps.size());
    for (Scan& scan : scans_) {
      if (scan.closed || (scan.side == Side::unknown && !scan.seeks_largest)) continue;
      // If a loser overtook a winner that raises the objective, the objective would only rise.
      // Later scans with the same winner chose it for some other purpose, as a pivot.
      const double gain = influence_[scan.champion] * (scan.seeks_largest ? 1 : -1);
      if (gain > 0 && std::exchange(dropped[scan.champion], 1) == 0) continue;
      settle(scan);
    }
    return std::move(inequalities_);
  }

 private:
  void take(int index) {
    const Comparison& comparison = tape_.comparisons[index];
    const auto [smaller, larger] = inequality_of(comparison);
    if (tape_.steps[smaller].operation == constant || tape_.steps[larger].operation == constant) {
      inequalities_.push_back({smaller, larger});
      return;
    }
    const int from_left = likeliest(comparison.left, Side::left, index);
    const int from_right = likeliest(comparison.right, Side::right, index);
    if (from_left < 0 && from_right < 0) {
      for (const bool largest : {true, false}) {
        const int champion = largest ? larger : smaller;
        led_by_[champion].push_back(static_cast<int>(scans_.size()));
        scans_.push_back({champion,
                          {largest ? smaller : larger},
                          largest,
                          comparison.form,
                          comparison.epoch,
                          index});
      }
      return;
    }
    const auto rank = [&](int scan) {
      return std::tuple(scans_[scan].side != Side::unknown, likelihood(scan, index));
    };
    const bool left = from_right < 0 || (from_left >= 0 && rank(from_left) > rank(from_right));
    carry_on(left ? from_left : from_right, left ? Side::left : Side::right, index);
  }

  /// Best is the scan that is running now; then the oldest, as one that spans the whole function.
  std::tuple<int, bool, int> likelihood(int number, int index) const {
    const Scan& scan = scans_[number];
    const bool running = scan.epoch == tape_.comparisons[index].epoch;
    return {running ? scan.last_comparison : -1, scan.side != Side::unknown, -number};
  }

  /// The scan that the comparison would carry on with `step` as its champion, or -1.
  int likeliest(int step, Side side, int index) const {
    int best = -1;
    for (const int number : led_by_[step]) {
      const Scan& scan = scans_[number];
      if (scan.closed || scan.champion != step || scan.form != tape_.comparisons[index].form)
        continue;
      // A scan of one comparison is only believed if it goes on almost at once.
      if (scan.side == Side::unknown ? index - scan.last_comparison > 2 : scan.side != side)
        continue;
      if (best < 0 || likelihood(number, index) > likelihood(best, index)) best = number;
    }
    return best;
  }

  void carry_on(int number, Side side, int index) {
    const Comparison& comparison = tape_.comparisons[index];
    Scan& scan = scans_[number];
    scans_[number ^ 1].closed = true;
    // A running maximum often starts from an earlier one that is also used in its own right, as
    // the largest entry is in a growth factor.
    const double gain = influence_[scan.champion] * (scan.seeks_largest ? 1 : -1);
    if (scan.epoch != comparison.epoch && gain < 0 && !scan.settled) settle(scan);
    const auto [smaller, larger] = inequality_of(comparison);
    const int winner = scan.seeks_largest ? larger : smaller;
    scan.losers.push_back(scan.seeks_largest ? smaller : larger);
    if (winner != scan.champion) {
      led_by_[winner].push_back(number);
      scan.champion = winner;
      scan.settled = false;
    }
    scan.side = side;
    scan.epoch = comparison.epoch;
    scan.last_comparison = index;
  }

  void settle(Scan& scan) {
    for (const int loser : scan.losers) {
      inequalities_.push_back(scan.seeks_largest ? Inequality{loser, scan.champion}
                                                 : Inequality{scan.champion, loser});
    }
    scan.losers.clear();
    scan.settled = true;
  }

  const Tape& tape_;
  std::vector<double> influence_;
  std::vector<std::vector<int>> led_by_;  ///< The scans that each step has led at some time.
  std::vector<Scan> scans_;
  std::vector<Inequality> inequalities_;
};

}  // namespace

std::vector<Inequality> every_comparison(const Tape& tape) {
  std::vector<Inequality> inequalities;
  for (const Comparison& comparison : tape.comparisons) {
    inequalities.push_back(inequality_of(comparison));
  }
  return inequalities;
}

std::vector<Inequality> winners_only(const Tape& tape) {
  return ScanFinder(tape).run();
}

}  // namespace worstcase::polish
