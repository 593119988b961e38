// The host's side of one evaluation.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "target/loaded_target.hpp"

namespace worstcase {

/// Collects what the target hands back. Host code that is given a wc_call may cast it to this.
struct Call : wc_call {
  /// Outputs are recorded only if there is a place for them.
  explicit Call(const double* values, Arrays* recorded = nullptr);

  Arrays* outputs;
  std::optional<Failure> failure;  ///< Without its entries.
  std::string refusal;             ///< Why the objective cannot be measured; empty if it can.
  /// What a bare algorithm returned; empty if it rejected the input.
  std::vector<Number> numbers;
  Array shape;  ///< Of that result; it holds no data.
};

/// Numbers as the C ABI takes them.
inline const wc_number* raw_numbers(std::span<const Number> numbers) {
  return reinterpret_cast<const wc_number*>(numbers.data());
}

}  // namespace worstcase
