#include "target/loaded_target.hpp"

#include "target/abi_target.hpp"
#include "target/derived/noise_objective.hpp"
#include "target/derived/ratio_objective.hpp"

namespace worstcase {

std::unique_ptr<LoadedTarget> load_target(const TargetSpec& spec, Watch& watch) {
  if (auto ratio = ratio_objective(spec, watch)) return ratio;
  if (auto noise = noise_objective(spec, watch)) return noise;
  return load_abi_target(spec, watch);
}

}  // namespace worstcase
