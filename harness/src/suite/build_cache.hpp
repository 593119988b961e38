// Copies of the code that earlier runs judged, so that it can be asked about a new input.
//
// A build is found by the hashes in a run's record, so the cache needs no index, serves any number
// of suites and checkouts, and can be removed at any time.
#pragma once

#include <filesystem>
#include <optional>

#include <worstcase/reports/environment.hpp>

#include "model/problem.hpp"

namespace worstcase {

class BuildCache {
 public:
  /// An empty path is a cache that keeps nothing.
  explicit BuildCache(std::filesystem::path folder) : folder_(std::move(folder)) {}

  /// Copies the target's code, unless it is there already or is linked into this program.
  /// `code` is all that it has loaded. Throws std::runtime_error.
  void keep(const Problem& problem, const Code& code) const;

  /// The target as it was in the run with that environment, if its code is here.
  std::optional<TargetSpec> find(const Problem& problem, const NamedTexts& environment) const;

  /// Removes the builds that no run has kept or found for a month.
  void prune() const;

 private:
  std::filesystem::path folder_for(const TargetSpec& spec, const NamedTexts& environment) const;

  std::filesystem::path folder_;
};

}  // namespace worstcase
