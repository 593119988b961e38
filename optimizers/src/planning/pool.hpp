// The good inputs that the portfolio restarts from.
#pragma once

#include <vector>

#include <worstcase/numerics/random.hpp>
#include <worstcase/optimizers/evaluator.hpp>

namespace worstcase {

/// Keeps the best point of each of the best families. A family is all that descends from one start,
/// so the pool stays diverse without a notion of distance, which scaling would defeat.
class Pool {
 public:
  struct Member {
    int family = 0;
    double value = no_value;
    std::vector<double> x;
    int failures = 0;  ///< Searches from it since one of them gained much.

    template <class Archive>
    void serialize(Archive& archive) {
      archive(family, value, x, failures);
    }
  };

  bool empty() const { return members_.empty(); }
  /// The best member, of a pool that is not empty.
  const Member& best() const { return members_.front(); }
  /// How many families are better than this one; the capacity if it is not in the pool.
  int rank(int family) const;

  /// Takes in the result of a search in a family.
  void offer(int family, double value, const std::vector<double>& x);
  /// Drops a family whose value, if it is still this one, has turned out to be false.
  void retract(int family, double value);
  /// Favours the best members, and those that have not been searched in vain.
  const Member& draw(Random& random) const;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(members_);
  }

 private:
  std::vector<Member> members_;  ///< Best first.
};

}  // namespace worstcase
