// Messages between the ranks of a job. MPI is behind this, in a module that only such jobs load.
#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace worstcase {

/// Destroying it waits for all the ranks of the job: a launcher kills the others when one exits
/// with a finding.
class Link {
 public:
  virtual ~Link() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// What each rank gives, in their order. All must call it.
  virtual std::vector<std::string> gather(const std::string& bytes) = 0;
  /// From now on, the ranks are only those that give the same number. All must call it, once.
  virtual void split(int group) = 0;
  /// Does not wait for the receiver, so two ranks can send to each other at once.
  virtual void send(int rank, std::string bytes) = 0;
  /// A message that has arrived, and its sender. Those of one sender arrive in their order.
  virtual std::optional<std::pair<int, std::string>> receive() = 0;
};

}  // namespace worstcase

/// The module's one function. The caller owns the link.
extern "C" __attribute__((visibility("default"))) worstcase::Link* worstcase_open_link();
