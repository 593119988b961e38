#include "polish/tape.hpp"

#include <bit>

#include <worstcase/numerics/arithmetic.hpp>

namespace worstcase::polish {
namespace {

/// Computes in double, and writes down what it does. Each number holds its step.
class Recorder final : public NodeArithmetic<int> {
 public:
  Recorder(Tape& tape, int most_steps) : tape_(tape), most_steps_(most_steps) {}

  Number number_at(int step) { return Number::adopt(wrap(step, tape_.steps[step].value)); }

  int step_of(wc_number a) {
    const int* step = held(a);
    return step != nullptr ? *step : tape_.number(a.value);
  }

  bool full() const {
    return std::ssize(tape_.steps) > most_steps_ || std::ssize(tape_.comparisons) > most_steps_;
  }

 private:
  wc_number operate(int operation, const wc_number* operands) override {
    const wc_number a = operands[0];
    const wc_number b = operands[1];
    const double value = detail::apply_natively(operation, a.value, b.value, operands[2].value);
    if (full() || detail::row_of(operation).is_stepwise() ||
        !(owns(a) || owns(b) || owns(operands[2]))) {
      return detail::is_exact(operation, operands, value) ? wc_number{value, nullptr}
                                                          : detail::marked_as_rounded(value);
    }
    if (operation == WC_MAX || operation == WC_MIN || operation == WC_FMAX ||
        operation == WC_FMIN) {
      note(operation + WC_IS_NAN, a, b);
      return wrap(step_of(value == a.value ? a : b), value);
    }
    if (operation != WC_ABS) ++epoch_;
    if (operation != WC_FMA) return wrap(tape_.apply(operation, step_of(a), step_of(b)), value);
    const int product = tape_.apply(WC_MULTIPLY, step_of(a), step_of(b));
    return wrap(tape_.apply(WC_ADD, product, step_of(operands[2])), value);
  }

  bool relate(int relation, wc_number a, wc_number b) override {
    // An equality has no inside to move in, and is false almost everywhere.
    if (relation < WC_EQUAL && !full()) note(relation, a, b);
    return detail::compare_in_double(relation, a.value, b.value);
  }

  void note(int form, wc_number a, wc_number b) {
    if (!std::isfinite(a.value) || !std::isfinite(b.value) || !(owns(a) || owns(b))) return;
    const int left = step_of(a);
    const int right = step_of(b);
    if (left != right) tape_.comparisons.push_back({left, right, a.value > b.value, form, epoch_});
  }

  Tape& tape_;
  int most_steps_;
  int epoch_ = 0;
};

}  // namespace

Tape::Tape(std::span<const double> x) : variables(static_cast<int>(x.size())) {
  for (const double value : x) steps.push_back({variable, 0, 0, value});
}

int Tape::number(double value) {
  const auto [known, is_new] =
      numbers_.try_emplace(std::bit_cast<std::uint64_t>(value), steps.size());
  if (is_new) steps.push_back({constant, 0, 0, value});
  return known->second;
}

int Tape::apply(int operation, int a, int b) {
  if (operation == WC_ABS && steps[a].operation == WC_ABS) return a;
  if ((operation == WC_ADD || operation == WC_MULTIPLY) && a > b) std::swap(a, b);
  const std::uint64_t key =
      std::uint64_t(operation) << 56 | std::uint64_t(a) << 28 | std::uint64_t(b);
  const auto [known, is_new] = expressions_.try_emplace(key, steps.size());
  if (is_new) {
    const double value = detail::apply_natively(operation, steps[a].value, steps[b].value);
    steps.push_back({operation, a, b, value});
  }
  return known->second;
}

std::optional<Tape> record(Evaluator& evaluator, std::span<const double> x, int most_steps) {
  Tape tape(x);
  Recorder recorder(tape, most_steps);
  std::vector<Number> numbers;
  for (int i = 0; i < tape.variables; ++i) {
    const Block& block = evaluator.layout().block_of(i);
    numbers.push_back(block.integer || block.lo == block.hi ? Number(x[i]) : recorder.number_at(i));
  }
  const std::optional<Number> value = evaluator.value_in(recorder, numbers);
  if (!value || !std::isfinite(value->approximation()) || recorder.full()) return std::nullopt;
  tape.result = recorder.step_of(value->raw());
  return tape;
}

}  // namespace worstcase::polish
