// Objectives that any target has, because they are made of evaluations of its own objectives.
#pragma once

#include "target/loaded_target.hpp"

namespace worstcase {

/// Wraps a target, and has its inputs and one objective more.
class DerivedTarget : public LoadedTarget {
 public:
  const Description& description() const override { return description_; }
  const Layout& layout() const override { return target_->layout(); }
  Failure failure(double value) const override { return target_->failure(value); }
  std::vector<std::string> warnings() const override { return target_->warnings(); }

 protected:
  DerivedTarget(const TargetSpec& spec, Watch& watch)
      : target_(load_target(spec, watch)), description_(target_->description()) {}

  LoadedTarget& wrapped() const { return *target_; }

  void choose(ObjectiveInfo objective) {
    objective.supplied = true;
    description_.chosen = static_cast<int>(description_.objectives.size());
    description_.objectives.push_back(std::move(objective));
  }

 private:
  std::unique_ptr<LoadedTarget> target_;
  Description description_;
};

}  // namespace worstcase
