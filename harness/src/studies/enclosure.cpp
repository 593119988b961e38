#include "studies/enclosure.hpp"

#include <fmt/format.h>

#include <worstcase/numerics/bytes.hpp>

#include "hunt/hunting.hpp"
#include "isolation/prober.hpp"
#include "isolation/worker.hpp"
#include "model/structures.hpp"
#include "studies/input_box.hpp"
#include "studies/target_bounds.hpp"

namespace worstcase {

template <class Archive>
void serialize(Archive& archive, Interval& side) {
  archive(side.lo, side.hi);
}

namespace {

constexpr double infinity = Interval::infinity;

/// What the worker has proved so far. It is sent ahead from time to time, to survive an interrupt.
struct Outcome {
  double lower = -infinity;
  double upper = infinity;
  std::vector<double> witness;
  std::int64_t boxes = 0;
  EnclosureStop stop = EnclosureStop::interrupted;
  std::string obstacle;
  Box highest;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(lower, upper, witness, boxes, stop, obstacle, highest);
  }
};

BoundedQuantity quantity_of(const Description& target) {
  const ObjectiveInfo& objective = target.objective();
  if (objective.kind == WC_EXACT) return BoundedQuantity::exact_value;
  if (objective.supplied && objective.name == "absolute-error")
    return BoundedQuantity::absolute_error;
  if (objective.supplied && objective.name == "forward-error")
    return BoundedQuantity::relative_error;
  throw InputError(fmt::format(
      "the objective '{}' of {} {}; enclose takes a generic_objective, or the absolute-error or "
      "forward-error of a target.algorithm",
      objective.name, target.name,
      objective.kind == WC_PLAIN ? "is written for double only"
                                 : "is a measure of rounding errors that has no bound over a box"));
}

/// An algorithm's first objective is relative, and has no ceiling where its result is zero.
Description describe_for_bounds(HuntOptions& options) {
  Description target = describe(options.target, options.limits);
  if (!options.target.objective.empty() || !target.objective().supplied) return target;
  options.target.objective = "absolute-error";
  return describe(options.target, options.limits);
}

void check_size(const Box& box, EnclosureMethod method) {
  const int most = method == EnclosureMethod::taylor ? max_taylor_variables : most_box_variables;
  if (dimension_of(box) <= most) return;
  throw InputError(fmt::format(
      "{} entries vary over the box, but the {} method takes at most {}; choose a smaller size, or "
      "fix entries with --box",
      dimension_of(box), name_of(method), most));
}

Outcome bound_in_worker(WorkerContext& context, const EncloseOptions& options,
                        const EnclosureReport& report, const Box& box,
                        const std::vector<Candidate>& candidates) {
  TargetBounds bounds(context.target(), report.quantity, options.method, box);
  const Layout& layout = context.target().layout();
  for (const Candidate& candidate : candidates)
    bounds.try_point(layout.variables_of(candidate.entries));
  context.note(to_bytes(Outcome{bounds.lower(), infinity, bounds.witness()}));
  if (!bounds.has_one_path()) {
    return {bounds.lower(),
            infinity,
            bounds.witness(),
            0,
            EnclosureStop::failure,
            "the algorithm rounds differently on doubles or floats than on the generic scalar, as "
            "vectorized sums, promotions and fused or reordered operations do"};
  }
  BoundingProblem problem{box, std::bind_front(&TargetBounds::over, &bounds)};
  problem.probe = [&](const Box& part) {
    std::vector<double> middle;
    for (const Interval& side : part) middle.push_back(split_point(side));
    // The target is known to fail in the box, and would end this worker too.
    if (report.failures.empty()) bounds.try_point(std::move(middle));
    return bounds.lower();
  };
  const double began = now();
  double noted = began;
  problem.out_of_time = [&](double upper, std::int64_t boxes) {
    if (now() - noted > 0.25) {
      context.note(to_bytes(Outcome{bounds.lower(), upper, bounds.witness(), boxes}));
      noted = now();
    }
    return now() - began > options.hunt.seconds.value_or(infinity);
  };
  problem.threshold = report.hunt.target.fails_above;
  problem.tolerance = options.gap;
  problem.max_boxes = options.boxes;
  const Bounding result = bound_above(problem);
  Outcome outcome{bounds.lower(), result.upper, bounds.witness(), result.boxes,
                  static_cast<EnclosureStop>(result.stop)};
  if (result.upper < infinity) return outcome;
  outcome.obstacle = explain(result.obstacle);
  outcome.highest = result.highest;
  return outcome;
}

/// Runs `task` in a worker. After an interrupt or a failure, what it last sent still holds.
Outcome supervise(const Problem& problem, const std::atomic<bool>* interrupt,
                  const std::function<Outcome(WorkerContext&)>& task) {
  const auto last_of = [](const std::vector<std::string>& notes) {
    return notes.empty() ? Outcome{} : from_bytes<Outcome>(notes.back());
  };
  Worker worker(problem.spec, problem.limits, [&](WorkerContext& context, const std::string&) {
    return to_bytes(task(context));
  });
  worker.send({});
  for (Worker* const waiting = &worker; interrupt == nullptr || !*interrupt;) {
    Worker::wait({&waiting, 1});
    const std::optional<Reply> reply = worker.poll();
    if (!reply) continue;
    if (!reply->failure) return from_bytes<Outcome>(reply->bytes);
    Outcome outcome = last_of(reply->notes);
    outcome.stop = EnclosureStop::failure;
    outcome.obstacle = "while the target was being bounded, " + reply->failure->message;
    return outcome;
  }
  return last_of(worker.kill());
}

/// Those inside the box: the hunt knows only one range for each input.
std::vector<Finding> failures_in(const Box& box, const Problem& problem, const Report& hunt) {
  std::vector<Finding> failures;
  for (const Finding& finding : hunt.findings) {
    const auto x = problem.layout.variables_of(entries_of(problem.target, finding.inputs));
    if (finding.kind != FindingKind::threshold && box_contains(box, x)) failures.push_back(finding);
  }
  return failures;
}

EnclosureVerdict verdict_of(const EnclosureReport& report) {
  const std::optional<double> threshold = report.hunt.target.fails_above;
  if (!report.failures.empty() || report.lower > threshold.value_or(infinity)) {
    return EnclosureVerdict::counterexample;
  }
  if (!std::isfinite(report.upper) || report.upper > threshold.value_or(infinity)) {
    return EnclosureVerdict::undecided;
  }
  return threshold ? EnclosureVerdict::safe : EnclosureVerdict::bounded;
}

void warn_of_limits(const Description& target, const Box& box, EnclosureReport& report) {
  const Layout layout = layout_of(target);
  for (std::size_t i = 0; i < target.inputs.size(); ++i) {
    const auto& [name, rank, shape, start_name, start] = target.inputs[i];
    const Block& block = layout.blocks()[i];
    for (const Structure& structure : structures) {
      if (!(shape.*structure.member) || structure.objection.empty()) continue;
      report.warnings.push_back(
          fmt::format("the upper bound also covers the points of the box at which {} is not {}",
                      name, structure.adjective));
    }
    if (std::isinf(shape.hi) && box[block.first + block.size - 1].hi == block.hi) {
      report.warnings.push_back(
          fmt::format("{0} has no range of its own; give it one with --box {0}=LO:HI", name));
    }
  }
  for (const std::string& warning : report.hunt.warnings) {
    if (report.quantity != BoundedQuantity::exact_value) report.warnings.push_back(warning);
  }
  const std::optional<Worst>& worst = report.hunt.worst;
  if (report.quantity == BoundedQuantity::exact_value && worst && worst->value > report.upper &&
      box_contains(box, layout.variables_of(entries_of(target, worst->inputs)))) {
    report.warnings.push_back(fmt::format(
        "with its rounding errors, which the bound leaves out, the objective reached {}",
        worst->value));
  }
}

}  // namespace

EnclosureReport enclose(const EncloseOptions& options) {
  const double began = now();
  HuntOptions search = options.hunt;
  check_options(search);
  if (!(options.gap >= 0))
    throw InputError(fmt::format("gap is {}, but must be at least 0", options.gap));
  const Description target = describe_for_bounds(search);
  EnclosureReport report{.quantity = quantity_of(target), .method = options.method};
  const Box box = input_box(target, options.box);
  check_size(box, options.method);
  report.box = corners_of(target, box);

  search.target.ranges = ranges_around(box, layout_of(target));
  const Problem problem = make_problem(search);
  const HuntResult hunted = hunt(problem, search);
  report.hunt = hunted.report;
  report.failures = failures_in(box, problem, report.hunt);

  const Outcome outcome = supervise(problem, search.interrupt, [&](WorkerContext& context) {
    return bound_in_worker(context, options, report, box, hunted.candidates);
  });
  report.lower = outcome.lower;
  report.upper = outcome.upper;
  report.boxes = outcome.boxes;
  report.stop = outcome.stop;
  report.obstacle = outcome.obstacle;
  if (!outcome.witness.empty()) report.witness = arrays_of(target, outcome.witness);
  if (!outcome.highest.empty()) report.unbounded_part = corners_of(target, outcome.highest);
  if (report.lower > report.upper) {
    report.upper = infinity;
    report.stop = EnclosureStop::failure;
    report.obstacle = "the target does not compute the same function in every arithmetic";
  }
  report.verdict = verdict_of(report);
  warn_of_limits(target, box, report);
  report.seconds = now() - began;
  return report;
}

}  // namespace worstcase
