// Whether a launcher started this process, and the link to the others if it did.
#pragma once

#include <memory>

#include "system/link.hpp"

namespace worstcase {

/// Nothing unless this process is one of several ranks, and WORSTCASE_MPI is not "off". Throws
/// JobError if this build cannot reach the others, and ends the process if they do not all join.
/// A command that does not `search` joins only where the launcher says that the ranks' commands
/// differ, so that one that does search is not left waiting for it.
std::unique_ptr<Link> join_job(bool searches);

/// Unsets the variables by which a launcher makes a process a rank, so that what this process
/// starts does not take itself for one. A user's own settings stay.
void forget_launcher();

}  // namespace worstcase
