// The host's side of a target's body: takes its declarations, and checks them.
#pragma once

#include <deque>
#include <memory>
#include <string>
#include <vector>

#include "model/description.hpp"
#include "target/plugins.hpp"

namespace worstcase {

class Definition : private wc_host {
 public:
  /// Runs the target's body. Throws InputError for a bad parameter or declaration.
  Definition(const AvailableTarget& target, const TargetSpec& spec);
  Definition(const Definition&) = delete;

  /// Lists one more objective. Its `data` must outlive this.
  void add(const wc_objective& declared, bool supplied);

  /// With no objective chosen yet.
  Description description;
  /// The entries behind description.objectives.
  std::vector<wc_objective> objectives;
  /// What `target.algorithm` declared, if it was called.
  std::optional<wc_objective> algorithm;
  /// How many objectives were declared before it.
  std::size_t algorithm_position = 0;

 private:
  void fill_table();
  void add(const wc_input& declared);
  void refuse(const std::string& message);
  template <class Value, class Parse>
  Value parameter(const char* name, Value fallback, std::string allowed, const Parse& parse);

  const TargetSpec& spec_;
  std::string error_;  ///< The first; it cannot be thrown through the plugin.
  std::deque<std::string> texts_;
  std::vector<std::shared_ptr<void>> owned_;
};

}  // namespace worstcase
