#include "target/algorithm_objectives.hpp"

#include <algorithm>
#include <cmath>

#include <worstcase/numerics/casts.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/settle.hpp>
#include <worstcase/optimizers/evaluator.hpp>

#include "target/aligned.hpp"
#include "target/call.hpp"

namespace worstcase {
namespace {

using Numbers = std::vector<Number>;

const std::string other_forms =
    "write it over the generic scalar alone, or give the routine a reference with "
    "measured_objective, or with a plain objective and forward_error(computed, formula, inputs...)";

Number norm(const Numbers& y) {
  Number largest = 0;
  for (const Number& entry : y) largest = maximum(largest, abs(entry));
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
  /// The algorithm runs on `floats` if there are any, else in `working`, and else in double.
  Run(void* owner, wc_call* call, wc_arithmetic* working, const float* floats)
      : owner_(*static_cast<AlgorithmObjectives*>(owner)),
        algorithm_(owner_.algorithm_),
        layout_(owner_.layout_),
        call_(*static_cast<Call*>(call)),
        entries_(call->entries, call->entries + layout_.entry_count()),
        x_(entries_.begin(), entries_.end()),
        computed_(result(x_, working, floats, call_.outputs)) {
    // To the measure, what was computed is exact.
    for (Number& entry : computed_) {
      if (working != nullptr && entry.raw().node != nullptr && entry.raw().node->owner == 0) {
        entry = entry.approximation();
      }
    }
  }

  /// In `measuring`, or if that is null in MPFR at whatever precision it takes.
  Number measure(Measure measure, wc_arithmetic* measuring) {
    if (computed_.empty()) return no_value;
    record("result", computed_);
    if (measuring != nullptr) return measure_in(measure, measuring);
    const auto in_mpfr = [&](MpfrArithmetic& mpfr) {
      call_.failure.reset();
      return measure_in(measure, &mpfr);
    };
    const Settled settled = settle(in_mpfr, reference_bits(entries_));
    if (settled.rounded) {
      return refuse(
          "its algorithm uses a number that was rounded outside this evaluation, such as a static "
          "one, so the reference would be no more accurate than the result; compute that number "
          "inside the algorithm, and without `static`");
    }
    owner_.unsettled_ = owner_.unsettled_ || !settled.value;
    const double value = settled.value.value_or(no_value);
    return settled.cast && !call_.failure ? unless_hidden(value, settled.bits) : value;
  }

 private:
  double refuse(const std::string& reason) {
    call_.fail(&call_, WC_REFUSED, reason.c_str());
    return no_value;
  }

  /// What follows a cast is rounded in the reference just as in the result, and so shows no error.
  double unless_hidden(double value, int bits) {
    const CastEffect effect =
        effect_of_casts([&](wc_arithmetic& probe) { return result(x_, &probe); }, bits);
    call_.failure.reset();
    if (effect == CastEffect::none) return value;
    if (effect == CastEffect::hiding) {
      return refuse(
          "its algorithm casts the generic scalar to a built-in type and computes with that, so "
          "the reference would make the same rounding errors; " +
          other_forms);
    }
    if (value != 0) return value;
    owner_.rounded_after_cast_ = true;
    return no_value;
  }

  Number measure_in(Measure measure, wc_arithmetic* precise) {
    const ArithmeticScope scope(precise);
    const Numbers exact = result(x_, precise);
    if (exact.size() != computed_.size()) return no_value;
    record("reference", exact);
    // A result that the working precision cannot hold is not the algorithm's fault.
    const Format& format = format_of(layout_.precision());
    const Number size = norm(exact);
    if (!(size <= format.largest())) return no_value;
    const Number error = norm(distances(computed_, exact));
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
    const Number condition = maximum(*change / (size * format.unit_roundoff()), Number(1));
    if (call_.record != nullptr) {
      const double value = condition.approximation();
      call_.record(&call_, "condition", WC_SCALAR, 1, 1, 0, &value);
    }
    // Rowan's quotient. Near a singularity a stable algorithm may return something far larger than
    // the true result, so the error is taken relative to the larger of the two.
    return error / maximum(size, norm(computed_)) / condition;
  }

  Numbers result(const Numbers& x, wc_arithmetic* arithmetic, const float* floats = nullptr,
                 Arrays* outputs = nullptr) {
    Call call(entries_.data(), outputs);
    if (floats != nullptr) {
      Number::adopt(
          algorithm_.evaluate_single(algorithm_.data, &call, floats, raw_numbers(x), nullptr));
    } else if (arithmetic == nullptr) {
      algorithm_.evaluate(algorithm_.data, &call);
    } else {
      Number::adopt(
          algorithm_.evaluate_in(algorithm_.data, &call, raw_numbers(x), arithmetic, nullptr));
    }
    if (call.failure) call_.failure = call.failure;
    if (!call.refusal.empty()) call_.refusal = call.refusal;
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

  AlgorithmObjectives& owner_;
  const wc_objective& algorithm_;
  const Layout& layout_;
  Call& call_;
  AlignedVector<double> entries_;
  Numbers x_;
  Numbers computed_;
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
    return Run(data, call, nullptr, nullptr).measure(measure, nullptr).approximation();
  };
  entry.evaluate_in = [](void* data, wc_call* call, const wc_number* /*entries*/,
                         wc_arithmetic* working, wc_arithmetic* measuring) {
    return Run(data, call, working, nullptr).measure(measure, measuring).take();
  };
  if (entry.evaluate_single != nullptr) {
    entry.evaluate_single = [](void* data, wc_call* call, const float* floats,
                               const wc_number* /*entries*/, wc_arithmetic* measuring) {
      return Run(data, call, nullptr, floats).measure(measure, measuring).take();
    };
  }
  entry.evaluate_lanes = nullptr;
  return entry;
}

std::vector<std::string> AlgorithmObjectives::warnings() const {
  std::vector<std::string> warnings;
  if (rounded_after_cast_) {
    warnings.push_back(
        "the algorithm casts the generic scalar and then rounds in a built-in type, which the "
        "reference cannot see, so inputs with an error of 0 were rejected; if that is more than an "
        "index or a branch, " +
        other_forms);
  }
  if (unsettled_) {
    warnings.emplace_back("inputs were rejected at which no precision gave a sure reference");
  }
  return warnings;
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
