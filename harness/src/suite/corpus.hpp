// One hunt's folder of a corpus: its inputs, and under nights/ the records of its runs.
//
// A file is named by its content and never changed, only added or removed. That is why runs can
// share a folder without a lock, and why git merges two copies without a conflict.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include <worstcase/reports/records.hpp>

namespace worstcase {

struct StoredEntry {
  std::string file;  ///< Within the hunt's folder.
  Entry entry;
};

struct StoredNight {
  std::string id;  ///< Its file's name, without the extension.
  Night night;
};

struct Corpus {
  std::filesystem::path folder;
  std::vector<StoredEntry> entries;  ///< By the names of their files.
  std::vector<StoredNight> nights;   ///< The oldest first.
  std::vector<std::string> damage;   ///< What is wrong with each file that could not be read.
  bool damaged_finding = false;
  bool damaged_night = false;

  /// The records that no other supersedes: one, unless runs overlapped or branches were merged.
  std::vector<const StoredNight*> heads() const;
};

/// A hunt's name as the name of a file. Different names stay different.
std::string file_stem(const std::string& name);

/// The name under which an entry is stored.
std::string file_of(const Entry& entry);

/// A folder that does not exist is an empty corpus. Throws JobError if it cannot be listed.
Corpus read_corpus(const std::filesystem::path& folder);

/// Adds the record as the successor of all heads, and drops the oldest of a long history.
void add_night(const Corpus& corpus, Night night, CorpusChange& change);

/// Makes the change, in its order. Throws JobError.
void commit(const std::filesystem::path& folder, const CorpusChange& change);

/// The indices of at most `count` of the points, which are given worst first: the worst few that
/// are no near copies of each other, and then those least like the ones chosen.
std::vector<std::size_t> diverse(std::span<const std::span<const double>> points,
                                 std::size_t count);

}  // namespace worstcase
