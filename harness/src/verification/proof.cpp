#include "verification/proof.hpp"

namespace worstcase {

std::optional<Proof> prove(LoadedTarget& /*target*/, std::span<const double> /*entries*/,
                           int /*bits*/, std::int64_t& /*evaluations*/) {
  return std::nullopt;
}

}  // namespace worstcase
