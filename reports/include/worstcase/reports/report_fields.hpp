// The JSON fields of a report, listed once for the writer, the reader, the schema and the messages
// between processes.
//
// `io.required` is for a field that every report has. Any other may be absent on reading, and is
// not written if it is an empty std::optional. Fields are only ever added.
#pragma once

#include <worstcase/report.hpp>

namespace worstcase {

template <class Io>
void fields(Io& io, TargetSummary& target) {
  io.required("name", target.name);
  io.required("objective", target.objective);
  io.required("parameters", target.parameters);
  io("description", target.description);
  io("precision", target.precision);
  io("fails_above", target.fails_above);
  io.unless_empty("plugin", target.plugin);
  io.unless_empty("exec", target.exec);
  io.unless_empty("exec_inputs", target.exec_inputs);
}

template <class Io>
void fields(Io& io, Stage& stage) {
  io.required("optimizer", stage.optimizer);
  io("iterations", stage.iterations);
  io("evaluations", stage.evaluations);
  io("value", stage.value);
  io("episodes", stage.episodes);
}

template <class Io>
void fields(Io& io, Improvement& rise) {
  io.required("evaluations", rise.evaluations);
  io.required("value", rise.value);
  io("optimizer", rise.optimizer);
}

template <class Io>
void fields(Io& io, Search& search) {
  io("optimizer", search.optimizer);
  io("seed", search.seed);
  io("evaluations", search.evaluations);
  io("rejected", search.rejected);
  io("check_evaluations", search.check_evaluations);
  io("seconds", search.seconds);
  io("check_seconds", search.check_seconds);
  io("stop", search.stop);
  io("timeout_seconds", search.timeout_seconds);
  io("memory_bytes", search.memory_bytes);
  io("random_level", search.random_level);
  io("random_evaluations", search.random_evaluations);
  io("stages", search.stages);
  io("history", search.history);
}

template <class Io>
void fields(Io& io, Verification& verification) {
  io.required("status", verification.status);
  io("value", verification.value);
  io("bits", verification.bits);
  io("lower", verification.lower);
  io("upper", verification.upper);
  io.unless_empty("note", verification.note);
}

/// The input's name is the key under which these stand.
template <class Io>
void fields(Io& io, Conditioning& details) {
  io("condition", details.condition);
  io("largest", details.largest);
  io("smallest", details.smallest);
  io("row_scaling", details.row_scaling);
  io("column_scaling", details.column_scaling);
}

template <class Io>
void fields(Io& io, Neighbourhood& neighbourhood) {
  io("noise", neighbourhood.noise);
  io("relative_noise", neighbourhood.relative_noise);
  io("nearby_value", neighbourhood.nearby_value);
  io("robust", neighbourhood.robust);
  io.unless_empty("note", neighbourhood.note);
}

template <class Io>
void fields(Io& io, Shrunk& shrunk) {
  io.required("value", shrunk.value);
  io.required("inputs", shrunk.inputs);
  io("parameters", shrunk.parameters);
  io("verification", shrunk.verification);
}

template <class Io>
void fields(Io& io, Worst& worst) {
  io.required("value", worst.value);
  io.required("inputs", worst.inputs);
  io("outputs", worst.outputs);
  io("details", worst.details);
  io.required("verification", worst.verification);
  io("found_by", worst.found_by);
  io("origin", worst.origin);
  io("neighbourhood", worst.neighbourhood);
  io("shrunk", worst.shrunk);
}

template <class Io>
void fields(Io& io, Finding& finding) {
  io.required("kind", finding.kind);
  io.or_null("value", finding.value);
  io.required("inputs", finding.inputs);
  io("message", finding.message);
  io("count", finding.count);
  io("reproduced", finding.reproduced);
  io("found_by", finding.found_by);
  io("shrunk", finding.shrunk);
}

template <class Io>
void fields(Io& io, Report& report) {
  io.required("target", report.target);
  io.required("search", report.search);
  io.or_null("worst", report.worst);
  io.required("findings", report.findings);
  io("warnings", report.warnings);
  io("environment", report.environment);
}

/// Hands each field to one of cereal's archives.
template <class Archive>
struct FieldsToArchive {
  Archive& archive;

  void operator()(const char* /*name*/, auto& value) { archive(value); }
  void required(const char* /*name*/, auto& value) { archive(value); }
  void or_null(const char* /*name*/, auto& value) { archive(value); }
  void unless_empty(const char* /*name*/, auto& value) { archive(value); }
};

template <class Archive, class Part>
requires requires(FieldsToArchive<Archive> io, Part part) {
  fields(io, part);
}
void serialize(Archive& archive, Part& part) {
  FieldsToArchive<Archive> io{archive};
  fields(io, part);
}

}  // namespace worstcase
