// The limits that a container or a batch system sets through Linux's control groups, v1 or v2.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include <worstcase/error.hpp>

namespace worstcase {

/// The kernel killed a worker for want of memory, which says nothing about its target.
class KilledForMemory : public JobError {
 public:
  using JobError::JobError;
};

class Container {
 public:
  /// Finds the groups of this process. `root` holds proc/ and the mounts that it lists.
  explicit Container(const std::filesystem::path& root);

  /// The least CPU quota of the group and those above it, rounded up to whole cores.
  std::optional<int> cores() const;
  /// The least memory limit of the same.
  std::optional<std::int64_t> memory_bytes() const;
  /// How many of the group's processes the kernel has killed for want of memory.
  std::uint64_t memory_kills() const;

 private:
  /// The folders of the groups, each before its parent's.
  std::vector<std::filesystem::path> cpu_;
  std::vector<std::filesystem::path> memory_;
};

/// That of this process.
const Container& container();

}  // namespace worstcase
