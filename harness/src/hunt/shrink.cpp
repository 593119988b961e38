#include "hunt/shrink.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/reports/text.hpp>

#include "checks/verification.hpp"
#include "hunt/hunting.hpp"
#include "hunt/simplifier.hpp"
#include "isolation/prober.hpp"

namespace worstcase {
namespace {

/// The arrays without as many rows and columns, from `first` on, as it takes to fit the target.
std::optional<std::vector<double>> cut_to_fit(const Problem& smaller, const Arrays& inputs,
                                              int first) {
  if (inputs.size() != smaller.target.inputs.size()) return std::nullopt;
  std::vector<double> entries;
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    const Array& A = inputs[k].value;
    const Shape& shape = smaller.target.inputs[k].shape;
    if (shape.rows > A.rows || shape.cols > A.cols || shape.complex != A.complex)
      return std::nullopt;
    for (int j = 0; j < shape.cols; ++j) {
      for (int i = 0; i < shape.rows; ++i) {
        for (int part = 0; part < A.parts(); ++part) {
          entries.push_back(A(i < first ? i : i + A.rows - shape.rows,
                              j < first ? j : j + A.cols - shape.cols, part));
        }
      }
    }
  }
  std::vector<double> x = smaller.layout.variables_of(entries);
  if (!smaller.layout.project(x)) return std::nullopt;
  return smaller.layout.entries_of(x);
}

/// Shrinks one input: its size first, then its entries, and again while either helps.
class Shrinker {
 public:
  Shrinker(const Problem& problem, const ShrinkOptions& options, const Finding& finding,
           bool resize)
      : options_(options), finding_(finding), resize_(resize), left_(options.evaluations) {
    variants_.push_back(std::make_unique<Problem>(problem));
    found_.push_back({variants_[0].get(), entries_of(problem.target, finding.inputs)});
  }

  std::optional<Shrunk> run() {
    do {
      while (resize_ && make_smaller()) continue;
      const Problem& problem = *found_.back().problem;
      Prober prober = prober_for(problem);
      simplify(problem.layout, problem.layout.variables_of(found_.back().entries),
               finding_.kind == FindingKind::threshold ? left_ : left_ / 20,
               [&](const std::vector<double>& x) {
                 return attempt(problem, prober, problem.layout.entries_of(x));
               });
    } while (resize_ && make_smaller());
    // Simple entries make exact ties, and a short time-out takes slowness for a hang, so the last
    // points may not hold. Earlier ones are tried at growing intervals.
    const int tries = finding_.kind == FindingKind::hang ? 2 : 12;
    std::ptrdiff_t index = std::ssize(found_) - 1;
    for (int k = 0; k < tries && index > 0; index -= 1 + k * k / 2, ++k) {
      if (std::optional<Shrunk> shrunk = confirm(found_[index])) return shrunk;
    }
    return std::nullopt;
  }

  std::int64_t evaluations() const { return evaluations_; }

 private:
  struct Found {
    const Problem* problem;
    std::vector<double> entries;
  };

  Prober prober_for(const Problem& problem) const {
    Limits limits = problem.limits;
    if (finding_.kind == FindingKind::hang) limits.timeout_seconds = short_timeout(limits);
    return {problem.spec, limits};
  }

  static double short_timeout(const Limits& limits) {
    return std::min(limits.timeout_seconds, std::max(limits.timeout_seconds / 50, 0.02));
  }

  bool shows_the_same(const Problem& problem, const Evaluation& evaluation) const {
    if (finding_.kind != FindingKind::threshold) {
      if (!evaluation.failure || evaluation.failure->kind != finding_.kind) return false;
      // NaN and infinity, or two signals, are different faults; two limits on time are not.
      return finding_.kind == FindingKind::hang ||
             likeness(finding_.kind, evaluation.failure->message) ==
                 likeness(finding_.kind, finding_.message);
    }
    const double original = finding_.value.value_or(0);
    const double threshold = problem.target.objective().fails_above.value_or(HUGE_VAL);
    return !evaluation.failure &&
           evaluation.value >= original - (1 - options_.keep) * std::abs(original) &&
           (original <= threshold || evaluation.value > threshold);
  }

  bool spent() const { return left_ <= 0 || now() - began_ > options_.seconds; }

  Attempt attempt(const Problem& problem, Prober& prober, std::vector<double> entries) {
    if (spent()) return {Attempt::out_of_budget};
    const Evaluation evaluation = prober.evaluate(entries);
    ++evaluations_;
    --left_;
    if (evaluation.failure && evaluation.failure->kind >= FindingKind::crash) {
      const FindingKind kind = evaluation.failure->kind;
      left_ -= kind == FindingKind::hang || kind == FindingKind::memory ? 120 : 20;
    }
    if (!shows_the_same(problem, evaluation)) {
      const bool by_value = finding_.kind == FindingKind::threshold && !evaluation.failure;
      return {Attempt::fails, by_value ? evaluation.value : no_value};
    }
    // Only a thinned trail is needed, and a large input must not fill the memory.
    if (found_.size() * entries.size() > 1 << 22)
      found_.erase(found_.begin() + 1, found_.end() - 1);
    found_.push_back({&problem, std::move(entries)});
    return {Attempt::passes};
  }

  /// The same problem with another n, if the target comes in that size.
  const Problem* resized(std::int64_t n) {
    TargetSpec spec = variants_[0]->spec;
    std::erase_if(spec.parameters, [](const auto& set) { return set.first == "n"; });
    spec.parameters.emplace_back("n", std::to_string(n));
    try {
      const Problem& whole = *variants_[0];
      Description target = describe(spec, whole.limits);
      target.objectives[target.chosen].fails_above = whole.target.objective().fails_above;
      Layout layout = layout_of(target);
      variants_.push_back(std::make_unique<Problem>(
          Problem{std::move(spec), whole.limits, std::move(target), std::move(layout)}));
      return variants_.back().get();
    } catch (const std::runtime_error&) {
      return nullptr;
    }
  }

  static std::int64_t n_of(const Problem& problem) {
    for (const ParameterInfo& parameter : problem.target.parameters) {
      const std::int64_t* n = std::get_if<std::int64_t>(&parameter.value);
      if (parameter.name == "n" && n != nullptr) return *n;
    }
    return 0;
  }

  bool make_smaller() {
    const Problem& problem = *found_.back().problem;
    const Arrays inputs = arrays_of(problem.target, found_.back().entries);
    const std::int64_t n = n_of(problem);
    std::vector<std::int64_t> sizes{n / 2, n - 2, n - 1};
    sizes.erase(std::unique(sizes.begin(), sizes.end()), sizes.end());
    for (const std::int64_t size : sizes) {
      const Problem* smaller = size >= 1 && !spent() ? resized(size) : nullptr;
      if (smaller == nullptr || smaller->layout.size() >= problem.layout.size()) continue;
      Prober prober = prober_for(*smaller);
      for (std::int64_t first = size; first >= 0 && !spent(); first -= 1 + size / 32) {
        const auto entries = cut_to_fit(*smaller, inputs, static_cast<int>(first));
        if (entries && attempt(*smaller, prober, *entries).outcome == Attempt::passes) return true;
      }
    }
    return false;
  }

  /// In a fresh worker, under the full limits, and in higher precision.
  std::optional<Shrunk> confirm(const Found& found) {
    const Problem& problem = *found.problem;
    const Evaluation again = Prober(problem.spec, problem.limits).evaluate(found.entries);
    ++evaluations_;
    if (!shows_the_same(problem, again)) return std::nullopt;
    Shrunk shrunk{again.value, arrays_of(problem.target, found.entries)};
    if (&problem != variants_[0].get()) shrunk.parameters = {{"n", n_of(problem)}};
    if (finding_.kind != FindingKind::threshold) return shrunk;
    const CheckResult check = verify(problem, found.entries, again.value);
    evaluations_ += check.evaluations;
    if (!check.holds || check.verification.status == Status::unstable) return std::nullopt;
    shrunk.verification = check.verification;
    return shrunk;
  }

  const ShrinkOptions& options_;
  const Finding& finding_;
  bool resize_;
  std::int64_t left_;
  std::int64_t evaluations_ = 0;
  double began_ = now();
  std::vector<std::unique_ptr<Problem>> variants_;
  std::vector<Found> found_;  ///< The input as it was, and then each simpler one.
};

void add_shrunk(const Problem& problem, const ShrinkOptions& options, bool resize, Report& report) {
  const double began = now();
  const auto shrunk_form = [&](const Finding& finding) {
    Shrinker shrinker(problem, options, finding, resize);
    std::optional<Shrunk> shrunk = shrinker.run();
    report.search.check_evaluations += shrinker.evaluations();
    return shrunk;
  };
  std::optional<Worst>& worst = report.worst;
  for (Finding& finding : report.findings) {
    if (finding.reproduced) finding.shrunk = shrunk_form(finding);
    if (worst && finding.kind == FindingKind::threshold) worst->shrunk = finding.shrunk;
  }
  if (worst && report.findings.empty()) {
    worst->shrunk = shrunk_form({FindingKind::threshold, worst->value, worst->inputs});
  }
  report.search.check_seconds += now() - began;
}

}  // namespace

void add_shrunk_inputs(const Problem& problem, const ShrinkOptions& options, Report& report) {
  if (!report.findings.empty()) add_shrunk(problem, options, true, report);
}

Report shrink(const Problem& problem, const ShrinkOptions& options, Report report) {
  add_shrunk(problem, options, report.findings.size() <= 1, report);
  const std::optional<Shrunk> first = report.findings.empty()
                                          ? (report.worst ? report.worst->shrunk : std::nullopt)
                                          : report.findings.front().shrunk;
  if (first && !first->parameters.empty()) {
    report.target = with_parameters(report.target, first->parameters);
    // An input that was not shrunk has the old size, and cannot stay.
    if (report.worst && !report.worst->shrunk) report.worst.reset();
  }
  for (Finding& finding : report.findings) {
    const std::optional<Shrunk> shrunk = std::exchange(finding.shrunk, std::nullopt);
    if (shrunk) finding.inputs = shrunk->inputs;
    if (shrunk && finding.value) finding.value = shrunk->value;
  }
  if (report.worst && report.worst->shrunk) {
    const Shrunk shrunk = *report.worst->shrunk;
    const Problem resized = make_problem(report, problem.spec, problem.limits);
    Prober prober(resized.spec, resized.limits);
    report.worst = {shrunk.value,
                    shrunk.inputs,
                    prober.evaluate(entries_of(resized.target, shrunk.inputs), true).outputs,
                    conditioning_of(shrunk.inputs),
                    *shrunk.verification,
                    "shrink",
                    fmt::format("an input with the value {}", brief(report.worst->value))};
  }
  report.environment = environment_of(problem.target);
  return report;
}

}  // namespace worstcase
