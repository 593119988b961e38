// What a hunt found. The fields mirror the JSON, which docs/reports.md describes.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include <worstcase/array.hpp>
#include <worstcase/precision.hpp>

namespace worstcase {

using ParameterValue = std::variant<std::int64_t, double, std::string>;

/// The question that was asked.
struct TargetSummary {
  std::string name;
  std::string objective;
  std::vector<std::pair<std::string, ParameterValue>> parameters;
  std::string description;
  Precision precision = Precision::binary64;
  std::optional<double> fails_above;
  /// The plugin or the command and its inputs, as the user gave them. Never run from here.
  std::string plugin;
  std::string exec;
  std::vector<std::string> exec_inputs;
};

/// An optimizer's share of the search: a stage of a chain, or a member of the portfolio.
struct Stage {
  std::string optimizer;
  std::int64_t iterations = 0;
  std::int64_t evaluations = 0;
  double value = 0;  ///< The best that it reached; -Inf if it accepted no input.
  std::int64_t episodes = 0;
};

/// A rise of the best value.
struct Improvement {
  std::int64_t evaluations = 0;
  double value = 0;
  std::string optimizer;
};

/// Why the search ended. `evaluated` marks a report of given inputs, with no search.
enum class Stop { converged, evaluations, time, stop_at, first_finding, interrupted, evaluated };

struct Search {
  std::string optimizer;
  std::uint64_t seed = 1;
  std::int64_t evaluations = 0;
  std::int64_t rejected = 0;
  std::int64_t check_evaluations = 0;
  double seconds = 0;
  double check_seconds = 0;
  Stop stop = Stop::evaluated;
  std::vector<Stage> stages;
  std::vector<Improvement> history;
  /// The limits under which a hang or a lack of memory was judged.
  double timeout_seconds = 0;
  std::int64_t memory_bytes = 0;
  /// The best of `random_evaluations` plain random inputs: what a random test would have seen.
  std::optional<double> random_level;
  std::int64_t random_evaluations = 0;
};

enum class Status { proved, confirmed, replayed, unstable };

struct Verification {
  Status status = Status::replayed;
  std::optional<double> value;  ///< The precise value.
  int bits = 0;                 ///< The precision at which it settled.
  std::optional<double> lower;  ///< Proved bounds on it.
  std::optional<double> upper;
  std::string note;  ///< What was repaired or dropped, or why no more could be shown.
};

/// How well posed an input is.
struct Conditioning {
  std::string input;
  std::optional<double> condition;  ///< In the 2-norm, of a matrix; +Inf if it is singular.
  double largest = 0;               ///< The largest magnitude of an entry,
  double smallest = 0;              ///< and the smallest that is not zero.
  /// The largest ratio between the norms of two rows, and of two columns, of a matrix.
  std::optional<double> row_scaling;
  std::optional<double> column_scaling;
};

/// How the objective behaves around an input.
struct Neighbourhood {
  std::optional<double> noise;  ///< The absolute noise level, if one was found.
  std::optional<double> relative_noise;
  std::string note;                    ///< Why there is no level, or what qualifies it.
  std::optional<double> nearby_value;  ///< The median value at nearby inputs.
  bool robust = false;                 ///< Nearby inputs are about as bad; otherwise a needle.
};

/// A simpler input that shows the same thing.
struct Shrunk {
  double value = 0;
  Arrays inputs;
  /// The parameters that differ from the target's, such as a smaller n.
  std::vector<std::pair<std::string, ParameterValue>> parameters;
  std::optional<Verification> verification;
};

struct Worst {
  double value = 0;
  Arrays inputs;
  Arrays outputs;
  std::vector<Conditioning> details;
  Verification verification;
  std::string found_by;  ///< The optimizer,
  std::string origin;    ///< and the kind of start that it began from.
  std::optional<Neighbourhood> neighbourhood;
  std::optional<Shrunk> shrunk;
};

enum class FindingKind { threshold, non_finite, exception, crash, hang, exit, memory };

struct Finding {
  FindingKind kind = FindingKind::threshold;
  std::optional<double> value;
  Arrays inputs;
  std::string message;
  std::int64_t count = 1;  ///< How many like it were seen.
  bool reproduced = true;  ///< It happened again in a fresh worker.
  std::string found_by;
  std::optional<Shrunk> shrunk;
};

struct Report {
  TargetSummary target;
  Search search;
  std::optional<Worst> worst;
  std::vector<Finding> findings;
  std::vector<std::string> warnings;
  /// Version, compiler, flags, CPU, BLAS and the hashes of the target's code, as names and values.
  std::vector<std::pair<std::string, std::string>> environment;
};

/// The names that the JSON uses.
std::string_view name_of(Stop stop);
std::string_view name_of(Status status);
std::string_view name_of(FindingKind kind);

/// Strict JSON, in which every number reads back to the same bits.
std::string to_json(const Report& report);

/// Throws InputError, naming the cause, for what is not a whole report of a known version.
Report read_report(const std::filesystem::path& file);

/// Replaces the file atomically. Throws JobError if it cannot, and leaves the old one whole.
void write_report(const Report& report, const std::filesystem::path& file);

}  // namespace worstcase
