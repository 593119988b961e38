#include "target/algorithm_objectives.hpp"

#include <algorithm>
#include <cmath>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/mpfr_arithmetic.hpp>
#include <worstcase/optimizers/evaluator.hpp>

#include "target/call.hpp"

namespace worstcase {
namespace {

using Numbers = std::vector<Number>;

Number norm(const Numbers& y) {
  Number largest = 0;
  for (const Number& entry : y) largest = fmax(largest, abs(entry));
  return largest;
}

Numbers distances(const Numbers& a, const Numbers& b) {
  Numbers result;
  for (std::size_t i = 0; i < a.size(); ++i) result.push_back(abs(a[i] - b[i]));
  return result;
}

}  // namespace

int reference_bits(std::span<const double> entries) {
  int lowest = 1 << 20;
  int highest = -lowest;
  for (const double entry : entries) {
    if (entry == 0) continue;
    lowest = std::min(lowest, std::ilogb(entry));
    highest = std::max(highest, std::ilogb(entry));
  }
  // The algorithm's own constants are near 1.
  const int spread = std::max(highest, 0) - std::min(lowest, 0);
  return (192 + 2 * spread) / 64 * 64 - 1;
}

/// One evaluation: the algorithm in working precision, and then as its own reference.
class AlgorithmObjectives::Run {
 public:
  Run(const AlgorithmObjectives& owner, wc_call* call)
      : algorithm_(owner.algorithm_),
        layout_(owner.layout_),
        call_(*static_cast<Call*>(call)),
        entries_(call->entries, call->entries + layout_.entry_count()),
        x_(entries_.begin(), entries_.end()) {}

  Number measure(Measure measure, wc_arithmetic* working, wc_arithmetic* measuring) {
    const Numbers computed = result(x_, working, call_.outputs);
    if (computed.empty()) return no_value;
    record("result", computed);
    MpfrArithmetic mpfr(reference_bits(entries_));
    wc_arithmetic* const precise = measuring != nullptr ? measuring : &mpfr;
    const ArithmeticScope scope(precise);
    const Numbers exact = result(x_, precise);
    if (exact.size() != computed.size()) return no_value;
    record("reference", exact);
    // A result that the working precision cannot hold is not the algorithm's fault.
    const Format& format = format_of(layout_.precision());
    const Number size = norm(exact);
    if (!(size <= format.largest())) return no_value;
    const Number error = norm(distances(computed, exact));
    if (!isfinite(error)) {
      // A breakdown is no fault where rounding the input changes the result's leading digits.
      const std::optional<Number> change = sensitivity(exact, precise);
      return change && *change <= size / 16 ? error : no_value;
    }
    if (measure == Measure::absolute) return error;
    if (size < format.smallest_normal()) return error == 0 ? 0 : no_value;
    if (measure == Measure::relative) return error / size;
    const std::optional<Number> change = sensitivity(exact, precise);
    if (!change) return no_value;
    const Number condition = fmax(*change / (size * format.unit_roundoff()), 1);
    if (call_.record != nullptr) {
      const double value = condition.approximation();
      call_.record(&call_, "condition", WC_SCALAR, 1, 1, 0, &value);
    }
    // Rowan's quotient. Near a singularity a stable algorithm may return something far larger than
    // the true result, so the error is taken relative to the larger of the two.
    return error / fmax(size, norm(computed)) / condition;
  }

 private:
  Numbers result(const Numbers& x, wc_arithmetic* arithmetic, Arrays* outputs = nullptr) {
    Call call(entries_.data(), outputs);
    if (arithmetic == nullptr) {
      algorithm_.evaluate(algorithm_.data, &call);
    } else {
      Number::adopt(
          algorithm_.evaluate_in(algorithm_.data, &call, raw_numbers(x), arithmetic, nullptr));
    }
    if (call.failure) call_.failure = call.failure;
    call_.shape = call.shape;
    return std::move(call.numbers);
  }

  /// The most that the result changes, by finite differences, when every entry of each input
  /// changes by u times that input's largest entry.
  std::optional<Number> sensitivity(const Numbers& exact, wc_arithmetic* precise) {
    Numbers total(exact.size());
    for (const Block& block : layout_.blocks()) {
      const auto first = x_.begin() + block.first_entry;
      const Number step = norm({first, first + block.entry_count()}) *
                          format_of(layout_.precision()).unit_roundoff();
      for (int variable = block.first; variable < block.first + block.size; ++variable) {
        if (block.integer) break;
        Numbers moved = result(perturbed(variable, step), precise);
        if (moved.size() != exact.size() || !isfinite(norm(moved))) {
          moved = result(perturbed(variable, -step), precise);
        }
        if (moved.size() != exact.size() || !isfinite(norm(moved))) return std::nullopt;
        for (std::size_t i = 0; i < total.size(); ++i) total[i] += abs(moved[i] - exact[i]);
      }
    }
    return norm(total);
  }

  Numbers perturbed(int variable, const Number& step) const {
    Numbers x = x_;
    for (std::size_t k = 0; k < x.size(); ++k) {
      const Layout::Source& source = layout_.sources()[k];
      if (source.variable == variable) x[k] += source.sign * step;
    }
    return x;
  }

  void record(const char* name, const Numbers& y) {
    if (call_.record == nullptr) return;
    std::vector<double> data;
    for (const Number& entry : y) data.push_back(entry.approximation());
    const Array& shape = call_.shape;
    call_.record(&call_, name, static_cast<int>(shape.rank), shape.rows, shape.cols, 0,
                 data.data());
  }

  const wc_objective& algorithm_;
  const Layout& layout_;
  Call& call_;
  std::vector<double> entries_;
  Numbers x_;
};

AlgorithmObjectives::AlgorithmObjectives(const wc_objective& algorithm, const Layout& layout)
    : algorithm_(algorithm), layout_(layout) {}

template <AlgorithmObjectives::Measure measure>
wc_objective AlgorithmObjectives::entry(const char* name, const char* description) {
  wc_objective entry = algorithm_;
  entry.kind = WC_MEASURED;
  entry.name = name;
  entry.description = description;
  entry.data = this;
  entry.evaluate = [](void* data, wc_call* call) {
    Run run(*static_cast<AlgorithmObjectives*>(data), call);
    return run.measure(measure, nullptr, nullptr).approximation();
  };
  entry.evaluate_in = [](void* data, wc_call* call, const wc_number* /*entries*/,
                         wc_arithmetic* working, wc_arithmetic* measuring) {
    Run run(*static_cast<AlgorithmObjectives*>(data), call);
    return run.measure(measure, working, measuring).take();
  };
  entry.evaluate_lanes = nullptr;
  return entry;
}

std::array<wc_objective, 3> AlgorithmObjectives::entries() {
  return {
      entry<Measure::relative>("forward-error",
                               "the relative error of the result, in its largest entry"),
      entry<Measure::instability>("instability",
                                  "the forward error over the condition number (Rowan)"),
      entry<Measure::absolute>("absolute-error", "the largest error in an entry of the result")};
}

}  // namespace worstcase
