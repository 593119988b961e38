// The JSON fields of summaries and records, under the rules of report_fields.hpp.
#pragma once

#include <array>
#include <span>

#include <worstcase/reports/records.hpp>

namespace worstcase {

inline std::span<const std::string_view> names_for(Verdict /*tag*/) {
  static constexpr std::array<std::string_view, 7> names{
      "regressed", "failed", "error", "new-worst", "improved", "known", "ok"};
  return names;
}

template <class Io>
void fields(Io& io, PastRun& run) {
  io.required("time", run.time);
  io("seed", run.seed);
  io.required("verdict", run.verdict);
  io.or_null("value", run.value);
  io.or_null("baseline", run.baseline);
  io("acceptance", run.acceptance);
}

template <class Io>
void fields(Io& io, HuntOutcome& hunt) {
  io.required("name", hunt.name);
  io.required("verdict", hunt.verdict);
  io("reason", hunt.reason);
  io("leap", hunt.leap);
  io("finished", hunt.finished);
  io("target", hunt.target);
  io.or_null("value", hunt.value);
  io.or_null("baseline", hunt.baseline);
  io("threshold", hunt.threshold);
  io("published", hunt.published);
  io.unless_empty("inputs", hunt.inputs);
  io("changes", hunt.changes);
  io("notes", hunt.notes);
  io("seed", hunt.seed);
  io("replayed", hunt.replayed);
  io("evaluations", hunt.evaluations);
  io("seconds", hunt.seconds);
  io.unless_empty("report", hunt.report);
  io.unless_empty("replay", hunt.replay);
  io("history", hunt.history);
}

template <class Io>
void fields(Io& io, SuiteSummary& summary) {
  io("suite", summary.suite);
  io("fingerprint", summary.fingerprint);
  io("time", summary.time);
  io("seed", summary.seed);
  io("replay_only", summary.replay_only);
  io("shard", summary.shard);
  io("shards", summary.shards);
  io.unless_empty("all_hunts", summary.all_hunts);
  io.required("hunts", summary.hunts);
}

template <class Io>
void fields(Io& io, Entry& entry) {
  io.unless_empty("finding", entry.finding);
  io.required("inputs", entry.inputs);
}

template <class Io>
void fields(Io& io, Score& score) {
  io.required("input", score.input);
  io.required("value", score.value);
  io("ceiling", score.ceiling);
}

template <class Io>
void fields(Io& io, SurveyRecord& survey) {
  io.required("inputs", survey.inputs);
  io.required("ordinary", survey.ordinary);
  io.required("levels", survey.levels);
}

template <class Io>
void fields(Io& io, Night& night) {
  io.required("number", night.number);
  io.required("time", night.run.time);
  io("seed", night.run.seed);
  io.required("verdict", night.run.verdict);
  io.or_null("value", night.run.value);
  io.or_null("baseline", night.expected.baseline);
  io("acceptance", night.run.acceptance);
  io("climb", night.climb);
  io("open", night.open);
  io.required("accepted", night.expected.accepted);
  io.required("after", night.after);
  io.required("question", night.expected.subject);
  io("environment", night.expected.environment);
  io.required("scores", night.expected.scores);
  io.unless_empty("survey", night.expected.survey);
}

template <class Io>
void fields(Io& io, Journal& journal) {
  io.required("outcome", journal.outcome);
  io.required("report", journal.report);
  io.required("added", journal.change.added);
  io.required("removed", journal.change.removed);
}

/// The state is in hexadecimal here.
template <class Io>
void fields(Io& io, SavedSearch& search) {
  io.required("version", search.version);
  io.required("arguments", search.arguments);
  io.required("question", search.fingerprint);
  io.required("state", search.state);
}

}  // namespace worstcase
