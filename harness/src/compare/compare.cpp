#include <worstcase/harness/compare.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include <worstcase/formats/numbers.hpp>
#include <worstcase/harness/hunting.hpp>
#include <worstcase/harness/prober.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/numerics/test_matrices.hpp>

#include "compare/ratio_objective.hpp"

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
std::vector<double> test_problem(const Question& question, std::string_view name) {
  const std::vector<InputInfo>& inputs = question.target.inputs;
  const bool has_matrix = std::any_of(inputs.begin(), inputs.end(), [](const InputInfo& input) {
    return input.rank == Rank::matrix;
  });
  std::vector<double> entries = question.start;
  for (std::size_t k = 0; k < inputs.size(); ++k) {
    if (has_matrix ? inputs[k].rank != Rank::matrix : k > 0) continue;
    const Block& block = question.layout.blocks()[k];
    const Array matrix = *test_matrix(name, block.rows, block.cols);
    for (std::size_t i = 0; i < matrix.data.size(); ++i) {
      entries[block.first_entry + i * block.parts()] = matrix.data[i];
    }
  }
  return question.layout.variables_of(entries);
}

class Comparer {
 public:
  explicit Comparer(const CompareOptions& options) : options_(options) {
    for (const std::string& value : options.values) {
      HuntOptions variant = options.hunt;
      variant.target = variant_of(variant.target, options.varied, value);
      const Question& question = questions_.emplace_back(pose(variant));
      require_same_inputs(questions_[0].target, question.target, options.varied);
      probers_.emplace_back(question.spec, question.limits);
    }
    result_.target = summary_of(questions_[0].target, questions_[0].spec);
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
    for (std::size_t k = 0; k < questions_.size(); ++k) {
      if (searching() && !interrupted()) hunt_variant(k);
    }
    if (problems_.empty()) throw JobError("no input was found that every variant accepts");
    result_.profile = profile_of(result_.measures, options_.transformation);
    for (std::size_t loser = 0; loser < questions_.size(); ++loser) {
      for (std::size_t winner = 0; winner < questions_.size(); ++winner) {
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
          questions_[variant].target.objective().name, evaluation.value));
    }
    return evaluation.value;
  }

  void add(std::string name, std::vector<double> x) {
    const Layout& layout = questions_[0].layout;
    if (!layout.project(x)) return result_.left_out.push_back(std::move(name));
    std::vector<double> entries = layout.entries_of(x);
    if (std::find(problems_.begin(), problems_.end(), entries) != problems_.end()) return;
    std::vector<double> row;
    for (std::size_t k = 0; k < questions_.size(); ++k) {
      row.push_back(value_of(k, entries));
      if (row.back() == no_value) return result_.left_out.push_back(std::move(name));
    }
    Measures& measures = result_.measures;
    measures.values.insert(measures.values.end(), row.begin(), row.end());
    measures.problems.push_back(std::move(name));
    problems_.push_back(std::move(entries));
  }

  void add_standard_problems() {
    const Question& question = questions_[0];
    if (!options_.hunt.starts.empty()) add("start", question.layout.variables_of(question.start));
    for (const TestMatrix& matrix : test_matrices()) {
      if (!interrupted()) add(std::string(matrix.name), test_problem(question, matrix.name));
    }
    for (int k = 1; k <= options_.random_inputs && !interrupted(); ++k) {
      add(fmt::format("random {}", k),
          draw_start("random", question.layout, derive_seed(options_.hunt.seed, k)));
    }
  }

  Report search(const Question& question, const std::string& subject) const {
    if (!searching()) return evaluate_once(question, question.start);
    if (options_.announce) options_.announce(subject);
    HuntOptions options = options_.hunt;
    options.target = question.spec;
    options.shrink = false;
    return hunt(question, options).report;
  }

  void hunt_variant(std::size_t k) {
    const Question& question = questions_[k];
    const std::string& name = result_.measures.algorithms[k];
    const Report& report = result_.hunts.emplace_back(search(question, name));
    const auto add_inputs = [&](std::string_view what, const Arrays& inputs) {
      add(fmt::format("{} for {}", what, name),
          question.layout.variables_of(entries_of(question.target, inputs)));
    };
    if (report.worst) add_inputs("worst", report.worst->inputs);
    for (const Finding& finding : report.findings)
      add_inputs(name_of(finding.kind), finding.inputs);
  }

  /// The common input on which the loser does worst against the winner, if the winner solves any.
  std::optional<std::size_t> worst_problem(std::size_t loser, std::size_t winner) const {
    std::optional<std::size_t> worst;
    double largest = -1;
    for (std::size_t i = 0; i < problems_.size(); ++i) {
      const double* row = &result_.profile.transformed[i * questions_.size()];
      if (std::isinf(row[winner]) || !(row[loser] / row[winner] > largest)) continue;
      largest = row[loser] / row[winner];
      worst = i;
    }
    return worst;
  }

  /// Records the loss, unless it is the winner that fails at these inputs.
  bool add_loss(Loss loss) {
    const std::vector<double> entries = entries_of(questions_[0].target, loss.inputs);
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
    Question question = questions_[loser];
    question.spec.objective =
        ratio_name(question.target.objective().name, options_.varied, options_.values[winner]);
    question.target = describe(question.spec, question.limits);
    if (const std::optional<std::size_t> worst = worst_problem(loser, winner)) {
      question.start = problems_[*worst];
    }
    const std::vector<std::string>& names = result_.measures.algorithms;
    const Report report = search(question, fmt::format("{} over {}", names[loser], names[winner]));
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
  std::vector<Question> questions_;
  std::deque<Prober> probers_;
  std::vector<std::vector<double>> problems_;  ///< The entries behind each row of the measures.
  Comparison result_;
};

}  // namespace

Comparison compare(const CompareOptions& options) {
  check_variants(options);
  return Comparer(options).run();
}

}  // namespace worstcase
