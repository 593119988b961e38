// What one run leaves for the next: the files of a corpus, and checkpoints. Each parser throws
// InputError, naming `source` and the cause, for what is damaged or of a newer version.
#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <worstcase/reports/environment.hpp>
#include <worstcase/reports/suite_summary.hpp>

namespace worstcase {

/// An input of a corpus. It holds no value, so that it is the same file on every machine.
struct Entry {
  Arrays inputs;
  /// "regression", or the kind of finding that it once was; empty for any other input.
  std::string finding;
};

/// Sixteen hexadecimal digits that stand for the names, shapes and bits of the inputs.
std::string digest_of(const Arrays& inputs);

/// What a stored input gave: NaN for any failure, and -Inf if it was rejected.
struct Score {
  std::string input;  ///< Its digest.
  double value = 0;
  std::optional<double> ceiling;  ///< The highest value at the input and around it.
};

/// What the target gave at and around a fixed sequence of inputs.
struct SurveyRecord {
  std::string inputs;   ///< A digest of the first few.
  double ordinary = 0;  ///< The level that sound inputs keep to.
  std::vector<std::string> levels;

  bool empty() const { return levels.empty(); }
};

/// What the next run of a hunt is compared with.
struct Expectations {
  /// The objective, the precision and the inputs' shapes, without which the rest means nothing.
  std::string subject;
  std::optional<double> baseline;
  std::vector<std::string> accepted;  ///< Findings, by their likeness.
  std::vector<Score> scores;          ///< Sorted by input.
  NamedTexts environment;
  SurveyRecord survey;
};

/// The record of one run of one hunt. Records are never changed, and each names those that it
/// supersedes, so that runs that did not know of each other can be told apart and reconciled.
struct Night {
  std::int64_t number = 0;  ///< One more than that of any record before it.
  std::vector<std::string> after;
  PastRun run;
  /// The decades by which the search beat the baseline, if beyond the tolerance and no regression.
  double climb = 0;
  std::vector<std::string> open;  ///< Findings that have not been accepted, by their likeness.
  Expectations expected;
};

/// Files to add to a hunt's corpus, by their paths within it, and then files to remove.
struct CorpusChange {
  NamedTexts added;
  std::vector<std::string> removed;
};

/// All that a suite is about to write for one hunt. Writing it a second time does no harm.
struct Journal {
  HuntOutcome outcome;
  std::string report;
  CorpusChange change;
};

/// A search between two episodes.
struct SavedSearch {
  std::string version;
  NamedTexts arguments;    ///< The options of the command that began it, by name.
  NamedTexts fingerprint;  ///< All that must be the same for it to go on.
  std::string state;       ///< Bytes that only this version can read.
};

std::string to_json(const Entry& entry);
std::string to_json(const Night& night);
std::string to_json(const Journal& journal);
std::string to_json(const SavedSearch& search);

/// Also takes a report, for the input of its first finding or else its worst.
Entry parse_entry(std::string_view bytes, std::string_view source);
Night parse_night(std::string_view bytes, std::string_view source);
Journal parse_journal(std::string_view bytes, std::string_view source);
SavedSearch parse_saved_search(std::string_view bytes, std::string_view source);

}  // namespace worstcase
