// `hunt --resume`: which checkpoint is meant, and the options that it fills in.
#pragma once

#include "command.hpp"
#include "output.hpp"
#include "progress.hpp"
#include "search/checkpoint.hpp"

namespace worstcase::cli {

class Resumption {
 public:
  /// Reads the checkpoint, if `--resume` names one that exists. Throws InputError if it is damaged,
  /// or needs a plugin or a command that has not been given again.
  explicit Resumption(const Arguments& given);

  /// Those given, and the checkpoint's where none was.
  const Arguments& arguments() const { return arguments_; }

  /// The hunt's checkpoint: the one to resume, or else one beside the report, if that is a file.
  std::optional<Checkpoint> checkpoint(const Destination& destination, const Problem& problem,
                                       const HuntOptions& options, ProgressLine& line) const;

 private:
  std::filesystem::path file_;
  std::optional<SavedSearch> saved_;
  Arguments arguments_;
};

/// The command that goes on with an interrupted hunt, in a sentence.
std::string resume_hint(const Checkpoint& checkpoint, const Report& report);

}  // namespace worstcase::cli
