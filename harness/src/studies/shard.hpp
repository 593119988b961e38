// One of several jobs that share out some work, with no connection between them.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <worstcase/hunt.hpp>

namespace worstcase {

struct Shard {
  int index = 1;  ///< From 1 to `count`.
  int count = 1;
};

/// Reads "I/N". Throws InputError.
Shard parse_shard(std::string_view text);

/// The options of one shard of a hunt: a seed of its own, and its part of the evaluations.
HuntOptions share_of(HuntOptions options, Shard shard);

/// Notes in a shard's report which shard it is, and the seed of the whole hunt.
void mark_shard(Report& report, Shard shard, std::uint64_t seed);

/// Tracks which of a set of shards have been seen.
class Roll {
 public:
  /// Throws InputError, naming the files, if the shard is of another set or was seen before.
  void add(Shard shard, const std::string& file);
  /// "shards 2 and 5 of 8 are missing", or nothing.
  std::string missing() const;

 private:
  std::vector<std::string> files_;
};

struct MergedReport {
  Report report;
  std::string missing;  ///< What is missing or unfinished, in words; empty if nothing is.
};

/// The report of a whole hunt from those of its shards. Throws InputError if they do not belong
/// together.
MergedReport merge_reports(std::span<const std::string> files);

}  // namespace worstcase
