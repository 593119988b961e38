// The outcome of a suite, and its forms. The fields mirror summary.json; see docs/suites.md.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <worstcase/array.hpp>

namespace worstcase {

/// The gravest first.
enum class Verdict { regressed, failed, error, new_worst, improved, known, ok };

std::string_view name_of(Verdict verdict);

inline bool is_red(Verdict verdict) {
  return verdict <= Verdict::error;
}

/// One run of a hunt, as its history remembers it.
struct PastRun {
  std::string time;  ///< In UTC, as ISO 8601 writes it.
  std::uint64_t seed = 0;
  Verdict verdict = Verdict::ok;
  std::optional<double> value;
  std::optional<double> baseline;  ///< As the run left it.
  bool acceptance = false;         ///< It was `worstcase accept`, and no search.
};

struct HuntOutcome {
  std::string name;
  Verdict verdict = Verdict::error;
  std::string reason;
  /// False if the hunt has yet to run, or was interrupted. Its verdict is then `error`.
  bool finished = false;
  std::string target;
  std::optional<double> value;     ///< The worst of this run, replayed or found.
  std::optional<double> baseline;  ///< What the run was compared with.
  std::optional<double> threshold;
  std::optional<double> published;
  Arrays inputs;  ///< The input that makes the verdict red, unless it is very large.
  std::vector<std::string> changes;  ///< In the environment, since the baseline was last upheld.
  std::vector<std::string> notes;
  std::uint64_t seed = 0;
  std::int64_t replayed = 0;
  std::int64_t evaluations = 0;
  double seconds = 0;
  std::string report;  ///< Its file, beside the summary; empty if there is none.
  std::string replay;  ///< The command that replays the report.
  std::vector<PastRun> history;
  /// The verdict is green, but the worst value has passed the baseline by more than the tolerance.
  bool leap = false;
};

struct SuiteSummary {
  std::string suite;        ///< Its file, as given.
  std::string fingerprint;  ///< Of the suite's text and the choice of hunts.
  std::string time;
  std::uint64_t seed = 0;
  bool replay_only = false;
  int shard = 1;
  int shards = 1;
  std::vector<std::string> all_hunts;  ///< The names of the hunts of all shards, if there are more.
  std::vector<HuntOutcome> hunts;
};

/// The verdict of the gravest hunt.
Verdict gravest(const SuiteSummary& summary);

/// "Red: 1 regressed, 2 ok.", and which hunt leapt.
std::string headline(const SuiteSummary& summary);

/// The hunts, the red ones by their gravity, then those that leapt, and otherwise in their order.
std::vector<const HuntOutcome*> failures_first(const SuiteSummary& summary);

/// The reason, the changes and the notes, the input and the replay command, as lines of text.
std::string details_of(const HuntOutcome& hunt);

std::string to_json(const SuiteSummary& summary);
std::string to_text(const SuiteSummary& summary);
std::string to_junit(const SuiteSummary& summary);
std::string to_markdown(const SuiteSummary& summary);
std::string to_html(const SuiteSummary& summary);

/// Throws InputError, naming `source` and the field, for what is not a whole summary.
SuiteSummary parse_summary(std::string_view bytes, std::string_view source);

}  // namespace worstcase
