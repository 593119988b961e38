// The two ways in which a call into worstcase fails.
#pragma once

#include <stdexcept>

namespace worstcase {

/// Bad usage or bad input. The message names the cause; the program exits with 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The job was understood but could not be done. The program exits with 3.
class JobError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace worstcase
