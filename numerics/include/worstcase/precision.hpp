// The working precisions in which a generic target can be hunted.
#pragma once

namespace worstcase {

/// On the command line: double, single, half and bfloat16.
enum class Precision { binary64, binary32, binary16, bfloat16 };

}  // namespace worstcase
