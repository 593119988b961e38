// The one gate through which every evaluation of a search passes.
#pragma once

#include <atomic>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <worstcase/number.hpp>
#include <worstcase/optimizers/layout.hpp>

namespace worstcase {

/// The value of an input that is not a fair one, and so worse than any other.
inline constexpr double no_value = -HUGE_VAL;

/// What is maximized. It sees only projected points.
class Function {
 public:
  virtual ~Function() = default;

  /// The value at x: no_value to reject it, and NaN or +Inf for a failure.
  virtual double value(const double* x) = 0;

  /// The same bits as `value` for a batch in lane order, if this function has a faster way to get
  /// them. All lanes hold projected points.
  virtual bool batch_values(const double* /*x*/, double* /*values*/) { return false; }

  /// The value at the variables x in another arithmetic, if the function is generic. The
  /// approximations of x are a projected point.
  virtual std::optional<Number> value_in(wc_arithmetic& /*arithmetic*/,
                                         std::span<const Number> /*x*/) {
    return std::nullopt;
  }

  /// Told of each new best, and of each NaN or +Inf, with the count of evaluations so far.
  virtual void improved(std::span<const double> /*x*/, double /*value*/, std::int64_t /*count*/) {}
  virtual void failed(std::span<const double> /*x*/, double /*value*/, std::int64_t /*count*/) {}
};

/// Counters that another process may watch, and a flag with which it may end the search.
struct Meter {
  std::atomic<std::int64_t> evaluations = 0;
  std::atomic<std::int64_t> rejected = 0;
  std::atomic<bool> stop = false;
};

/// Owns the budget, the projection, the meaning of odd values and the best point so far.
/// Optimizers see finite values or no_value, and once `done()` nothing more is evaluated.
class Evaluator {
 public:
  /// The search ends after `budget` evaluations, at a value of `stop_at` or more, or when
  /// `meter.stop` is set. The meter's counts start from zero.
  Evaluator(const Layout& layout, Function& function, Meter& meter, std::int64_t budget,
            double stop_at = HUGE_VAL);

  const Layout& layout() const { return layout_; }
  std::int64_t count() const { return count_; }
  std::int64_t remaining() const { return budget_ - count_; }
  bool done() const { return count_ >= budget_ || meter_.stop.load(std::memory_order_relaxed); }

  /// The value at the projection of x, counted as one evaluation.
  double operator()(std::span<const double> x);

  /// The values of the first `count` lanes of a batch, in which variable i of candidate k is
  /// x[i * batch_width + k]. The outcome is that of evaluating them in turn. The other lanes must
  /// be readable, and `values` has room for batch_width.
  void batch(const double* x, int count, double* values);

  /// Runs a generic function in another arithmetic, counted as one evaluation. Returns nothing if
  /// the function is not generic, which costs nothing, or if the search is done.
  std::optional<Number> value_in(wc_arithmetic& arithmetic, std::span<const Number> x);

  /// The best projected point and its value; empty and no_value until one is accepted.
  const std::vector<double>& best() const { return best_; }
  double best_value() const { return best_value_; }

 private:
  void tally(std::int64_t evaluations);
  /// Gives meaning to a value that is no_value, NaN, +Inf or a new best, at `point_`.
  double judge(double value);

  const Layout& layout_;
  Function& function_;
  Meter& meter_;
  std::int64_t budget_;
  double stop_at_;
  std::int64_t count_ = 0;
  std::vector<double> point_;
  std::vector<double> lanes_;
  std::vector<double> best_;
  double best_value_ = no_value;
  bool try_batches_ = true;
};

}  // namespace worstcase
