// Brackets the worst case over a box: a short hunt from below, and branch and bound from above.
#pragma once

#include <worstcase/hunt.hpp>
#include <worstcase/reports/proof_report.hpp>

namespace worstcase {

/// The most entries that may vary over a box.
inline constexpr int most_box_variables = 64;

struct EncloseOptions {
  /// The target, the threshold and the hunt. Its time limit also applies, anew, to the bisection.
  HuntOptions hunt{.evaluations = 100'000, .seconds = 10, .shrink = false};
  /// Each narrows the inputs' own ranges, as `--box` spells it: [INPUT[(I,J)]=]LO[:HI].
  std::vector<std::string> box;
  EnclosureMethod method = EnclosureMethod::affine;
  std::int64_t boxes = 100'000;
  /// Without a threshold, bisection ends when the bounds agree to this, relatively.
  double gap = 1e-3;
};

/// The target runs in workers only. Throws InputError for a bad box, or for an objective that
/// cannot be bounded.
EnclosureReport enclose(const EncloseOptions& options);

}  // namespace worstcase
