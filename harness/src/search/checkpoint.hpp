// A search's state on disk, from which it can go on.
#pragma once

#include <filesystem>
#include <functional>
#include <string>

#include <worstcase/reports/records.hpp>

#include "model/problem.hpp"

namespace worstcase {

/// The checkpoint that goes with a report's file. A checkpoint's own name is left as it is.
std::filesystem::path checkpoint_beside(const std::filesystem::path& report);

/// Nothing if there is no such file. Throws InputError if it is damaged or of another version.
std::optional<SavedSearch> read_checkpoint(const std::filesystem::path& file);

class Checkpoint {
 public:
  using Warn = std::function<void(const std::string&)>;

  /// `arguments` are stored for whoever resumes. `warn` hears once if the file cannot be written;
  /// the search then goes on without it.
  Checkpoint(std::filesystem::path file, const Problem& problem, const HuntOptions& options,
             NamedTexts arguments, Warn warn);

  /// Has the search go on from there. Throws InputError, naming the difference, unless the same
  /// problem was set with the same options.
  void resume(const SavedSearch& saved);
  /// The state to go on from; empty for a new search.
  const std::string& resumed_state() const { return resumed_state_; }

  const std::filesystem::path& file() const { return file_; }

  /// Whether a save is worth its cost by now.
  bool is_due() const;
  void save(const std::function<std::string()>& state);
  /// For when the report is safe.
  void remove() const;

 private:
  std::filesystem::path file_;
  SavedSearch saved_;
  Warn warn_;
  std::string resumed_state_;
  double due_;
};

}  // namespace worstcase
