#include "studies/compare.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include <worstcase/formats/numbers.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/numerics/test_matrices.hpp>

#include "hunt/hunting.hpp"
#include "isolation/prober.hpp"
#include "target/derived/ratio_objective.hpp"

namespace worstcase {
namespace {

void check_variants(const CompareOptions& options) {
  const std::vector<std::string>& values = options.values;
  if (values.size() < 2 || values.size() > most_variants) {
    throw InputError(fmt::format("a comparison takes from 2 to {} values of {}, and was given {}",
                                 most_variants, options.varied, values.size()));
  }
  for (const std::string& value : values) {
    if (std::count(values.begin(), values.end(), value) > 1) {
      throw InputError(fmt::format("{}={} is given twice", options.varied, value));
    }
  }
}

/// A test matrix goes into the matrix inputs, or the first input if there is none, and is brought
/// within the limits. The other inputs keep their start.
std::vector<double> test_problem(const Problem& problem, std::string_view name) {
  const std::vector<InputInfo>& inputs = problem.target.inputs;
  const bool has_matrix = std::any_of(inputs.begin(), inputs.end(), [](const InputInfo& input) {
    return input.rank == Rank::matrix;
  });
  std::vector<double> entries = problem.start;
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    if (has_matrix ? inputs[k].rank != Rank::matrix : k > 0) continue;
    const Block& block = problem.layout.blocks()[k];
    const Array matrix = *test_matrix(name, block.rows, block.cols);
    for (std::size_t i = 0; i < matrix.data.size(); ++i) {
      entries[block.first_entry + i * block.parts()] = matrix.data[i];
    }
  }
  return problem.layout.variables_of(entries);
}

class Comparer {
 public:
  explicit Comparer(const CompareOptions& options) : options_(options) {
    for (const std::string& value : options.values) {
      HuntOptions variant = options.hunt;
      variant.target = variant_of(variant.target, options.varied, value);
      const Problem& problem = variants_.emplace_back(make_problem(variant));
      require_same_inputs(variants_[0].target, problem.target, options.varied);
      probers_.emplace_back(problem.spec, problem.limits);
    }
    result_.target = summary_of(variants_[0].target, variants_[0].spec);
    std::erase_if(result_.target.parameters,
                  [&](const auto& parameter) { return parameter.first == options.varied; });
    if (options.varied == "objective") result_.target.objective = "objectives";
    result_.varied = options.varied;
    result_.seed = options.hunt.seed;
    for (const std::string& value : options.values) {
      // A bare number makes no name in a sentence or a legend.
      const std::string prefix = parse_number(value) ? options.varied + "=" : "";
      result_.measures.algorithms.push_back(prefix + value);
    }
  }

  Comparison run() {
    add_standard_problems();
    for (std::size_t k = 0; k < variants_.size(); ++k) {
      if (searching() && !interrupted()) hunt_variant(k);
    }
    if (cases_.empty()) throw JobError("no input was found that every variant accepts");
    result_.profile = profile_of(result_.measures, options_.transformation);
    for (std::size_t loser = 0; loser < variants_.size(); ++loser) {
      for (std::size_t winner = 0; winner < variants_.size(); ++winner) {
        if (loser != winner && !interrupted()) hunt_pair(loser, winner);
      }
    }
    result_.interrupted = interrupted();
    return std::move(result_);
  }

 private:
  bool searching() const { return options_.hunt.evaluations != 0; }
  bool interrupted() const {
    return options_.hunt.interrupt != nullptr && *options_.hunt.interrupt;
  }

  /// +Inf for a failure, and no_value for a rejection.
  double value_of(std::size_t variant, const std::vector<double>& entries) {
    const Evaluation evaluation = probers_[variant].evaluate(entries);
    if (evaluation.failure) return HUGE_VAL;
    if (evaluation.value < 0 && evaluation.value != no_value) {
      throw InputError(fmt::format(
          "{} is {} on an input, but variants are compared by ratios, which need an objective that "
          "is never negative",
          variants_[variant].target.objective().name, evaluation.value));
    }
    return evaluation.value;
  }

  void add(std::string name, std::vector<double> x) {
    const Layout& layout = variants_[0].layout;
    if (!layout.project(x)) return result_.left_out.push_back(std::move(name));
    std::vector<double> entries = layout.entries_of(x);
    if (std::find(cases_.begin(), cases_.end(), entries) != cases_.end()) return;
    std::vector<double> row;
    for (std::size_t k = 0; k < variants_.size(); ++k) {
      row.push_back(value_of(k, entries));
      if (row.back() == no_value) return result_.left_out.push_back(std::move(name));
    }
    Measures& measures = result_.measures;
    measures.values.insert(measures.values.end(), row.begin(), row.end());
    measures.problems.push_back(std::move(name));
    cases_.push_back(std::move(entries));
  }

  void add_standard_problems() {
    const Problem& problem = variants_[0];
    if (!options_.hunt.starts.empty()) add("start", problem.layout.variables_of(problem.start));
    for (const TestMatrix& matrix : test_matrices()) {
      if (!interrupted()) add(std::string(matrix.name), test_problem(problem, matrix.name));
    }
    for (int k = 1; k <= options_.random_inputs && !interrupted(); ++k) {
      add(fmt::format("random {}", k),
          draw_start("random", problem.layout, derive_seed(options_.hunt.seed, k)));
    }
  }

  Report search(const Problem& problem, const std::string& subject) const {
    if (!searching()) return evaluate_once(problem, problem.start);
    if (options_.announce) options_.announce(subject);
    HuntOptions options = options_.hunt;
    options.target = problem.spec;
    options.shrink = false;
    return hunt(problem, options).report;
  }

  void hunt_variant(std::size_t k) {
    const Problem& problem = variants_[k];
    const std::string& name = result_.measures.algorithms[k];
    const Report& report = result_.hunts.emplace_back(search(problem, name));
    const auto add_inputs = [&](std::string_view what, const Arrays& inputs) {
      add(fmt::format("{} for {}", what, name),
          problem.layout.variables_of(entries_of(problem.target, inputs)));
    };
    if (report.worst) add_inputs("worst", report.worst->inputs);
    for (const Finding& finding : report.findings)
      add_inputs(name_of(finding.kind), finding.inputs);
  }

  /// The common input on which the loser does worst against the winner, if the winner solves any.
  std::optional<std::size_t> worst_problem(std::size_t loser, std::size_t winner) const {
    std::optional<std::size_t> worst;
    double largest = -1;
    for (std::size_t i = 0; i < cases_.size(); ++i) {
      const double* row = &result_.profile.transformed[i * variants_.size()];
      if (std::isinf(row[winner]) || !(row[loser] / row[winner] > largest)) continue;
      largest = row[loser] / row[winner];
      worst = i;
    }
    return worst;
  }

  /// Records the loss, unless it is the winner that fails at these inputs.
  bool add_loss(Loss loss) {
    const std::vector<double> entries = entries_of(variants_[0].target, loss.inputs);
    loss.loser_value = value_of(loss.loser, entries);
    loss.winner_value = value_of(loss.winner, entries);
    if (!std::isfinite(loss.winner_value) ||
        std::isinf(loss.ratio) != std::isinf(loss.loser_value)) {
      return false;
    }
    result_.losses.push_back(std::move(loss));
    return true;
  }

  void hunt_pair(std::size_t loser, std::size_t winner) {
    Problem problem = variants_[loser];
    problem.spec.objective =
        ratio_name(problem.target.objective().name, options_.varied, options_.values[winner]);
    problem.target = describe(problem.spec, problem.limits);
    if (const std::optional<std::size_t> worst = worst_problem(loser, winner)) {
      problem.start = cases_[*worst];
    }
    const std::vector<std::string>& names = result_.measures.algorithms;
    const Report report = search(problem, fmt::format("{} over {}", names[loser], names[winner]));
    for (const Finding& finding : report.findings) {
      if (add_loss(
              {.loser = loser, .winner = winner, .ratio = HUGE_VAL, .inputs = finding.inputs})) {
        return;
      }
    }
    if (!report.worst) return;
    add_loss({.loser = loser,
              .winner = winner,
              .ratio = report.worst->value,
              .inputs = report.worst->inputs,
              .status = report.worst->verification.status});
  }

  const CompareOptions& options_;
  std::vector<Problem> variants_;
  std::deque<Prober> probers_;
  std::vector<std::vector<double>> cases_;  ///< The entries behind each row of the measures.
  Comparison result_;
};

}  // namespace

Comparison compare(const CompareOptions& options) {
  check_variants(options);
  return Comparer(options).run();
}

}  // namespace worstcase
