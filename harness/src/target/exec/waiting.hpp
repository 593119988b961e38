// Whether a silent program is at work, or has gone back to reading.
#pragma once

#include <worstcase/formats/descriptor.hpp>

namespace worstcase {

enum class Waiting {
  /// Nothing is blocked reading the input, or /proc does not tell.
  not_for_input,
  /// Something is, but another thread, a process or a timer may yet bring an answer.
  also_for_input,
  /// Nothing can happen until more input comes.
  only_for_input
};

/// Of a process that this worker started, with its descendants, and the pipe that it reads.
Waiting waiting_of(int pid, const Descriptor& input);

}  // namespace worstcase
