// What Linux's /proc tells of a process and its descendants.
#pragma once

#include <vector>

#include <worstcase/formats/descriptor.hpp>

namespace worstcase {

/// A process, then its descendants.
std::vector<int> process_tree(int pid);

/// Whether a process of the tree is blocked reading `pipe`, and nothing in the tree is at work: the
/// others only wait for children or for pipes. False where /proc does not tell.
bool waits_for_input(int pid, const Descriptor& pipe);

/// Whether the machine has no more runnable tasks, at this moment, than this process has cores.
bool every_task_has_a_core();

}  // namespace worstcase
