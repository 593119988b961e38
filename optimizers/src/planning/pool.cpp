#include "planning/pool.hpp"

#include <algorithm>

#include "members/steps.hpp"

namespace worstcase {
namespace {

constexpr int capacity = 16;
constexpr double notable_gain = 0.01;

}  // namespace

int Pool::rank(int family) const {
  for (int k = 0; k < std::ssize(members_); ++k) {
    if (members_[k].family == family) return k;
  }
  return capacity;
}

void Pool::offer(int family, double value, const std::vector<double>& x) {
  Member member{family, value, x};
  if (const int known = rank(family); known < capacity) {
    Member& old = members_[known];
    old.failures = relative_gain(old.value, value) > notable_gain ? 0 : old.failures + 1;
    if (value < old.value) return;
    member.failures = old.failures;
    members_.erase(members_.begin() + known);
  }
  if (value == no_value) return;
  // A newcomer goes ahead of its equals, so that the pool keeps moving on a plateau.
  const auto place = std::find_if(members_.begin(), members_.end(),
                                  [&](const Member& other) { return other.value <= value; });
  members_.insert(place, std::move(member));
  if (std::ssize(members_) > capacity) members_.pop_back();
}

void Pool::retract(int family, double value) {
  std::erase_if(members_, [&](const Member& m) { return m.family == family && m.value == value; });
}

const Pool::Member& Pool::draw(Random& random) const {
  const Member* chosen = &members_.front();
  double total = 0;
  for (std::size_t k = 0; k < members_.size(); ++k) {
    const double weight = 1 / (static_cast<double>((k + 1) * (k + 1)) * (4 + members_[k].failures));
    total += weight;
    if (random.chance(weight / total)) chosen = &members_[k];
  }
  return *chosen;
}

}  // namespace worstcase
