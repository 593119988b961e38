// Whether a launcher started this process, and the link to the others if it did.
#pragma once

#include <memory>

#include "cluster/link.hpp"

namespace worstcase {

/// Nothing unless this process is one of several ranks. Throws JobError if it is, and this build
/// cannot reach the others.
std::unique_ptr<Link> join_job();

}  // namespace worstcase
