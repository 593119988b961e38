// Messages between the ranks of a job. MPI is behind this, in a module that only such jobs load.
#pragma once

#include <optional>
#include <string>
#include <utility>

namespace worstcase {

/// Destroying it waits for what is being sent, and leaves the job.
class Link {
 public:
  virtual ~Link() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// Does not wait for the receiver, so two ranks can send to each other at once.
  virtual void send(int rank, std::string bytes) = 0;
  /// A message that has arrived, and its sender. Those of one sender arrive in their order.
  virtual std::optional<std::pair<int, std::string>> receive() = 0;
};

}  // namespace worstcase

/// The module's one function. The caller owns the link.
extern "C" __attribute__((visibility("default"))) worstcase::Link* worstcase_open_link();
