#include <worstcase/optimizers/evaluator.hpp>

#include <algorithm>
#include <bit>

namespace worstcase {

Evaluator::Evaluator(const Layout& layout, Function& function, Meter& meter, std::int64_t budget,
                     double stop_at)
    : layout_(layout),
      function_(function),
      meter_(meter),
      budget_(budget),
      stop_at_(stop_at),
      point_(layout.size()) {
  meter_.evaluations = 0;
  meter_.rejected = 0;
}

void Evaluator::tally(std::int64_t evaluations) {
  count_ += evaluations;
  meter_.evaluations.store(count_, std::memory_order_relaxed);
}

double Evaluator::judge(double value) {
  if (value == no_value) {
    const std::int64_t rejected = meter_.rejected.load(std::memory_order_relaxed);
    meter_.rejected.store(rejected + 1, std::memory_order_relaxed);
    return no_value;
  }
  if (!std::isfinite(value)) {
    function_.failed(point_, value, count_);
    return no_value;
  }
  // Nothing reads the point again before the next is projected into its place.
  best_.resize(point_.size());
  best_.swap(point_);
  best_value_ = value;
  function_.improved(best_, value, count_);
  if (value >= stop_at_) budget_ = count_;
  return value;
}

double Evaluator::operator()(std::span<const double> x) {
  if (done()) return no_value;
  // Counted first, so that an evaluation that never returns is counted too.
  tally(1);
  if (!layout_.project(x.data(), point_.data())) return judge(no_value);
  const double value = function_.value(point_.data());
  return value <= best_value_ && value > no_value ? value : judge(value);
}

void Evaluator::batch(const double* x, int count, double* values) {
  const std::size_t m = point_.size();
  unsigned projected = 0;
  bool evaluated = false;
  if (try_batches_ && !done()) {
    lanes_.resize(m * batch_width);
    projected = layout_.project_batch(x, lanes_.data());
    // The target must not see what is past the budget, nor a point that was not projected.
    const int used = static_cast<int>(std::min<std::int64_t>(count, remaining()));
    projected &= (1U << used) - 1;
    if (projected != 0) {
      const int filler = std::countr_zero(projected);
      for (int k = 0; k < batch_width && projected != (1U << batch_width) - 1; ++k) {
        if ((projected >> k & 1) != 0) continue;
        for (std::size_t i = 0; i < m * batch_width; i += batch_width) {
          lanes_[i + k] = lanes_[i + filler];
        }
      }
      evaluated = try_batches_ = function_.batch_values(lanes_.data(), values);
    }
    // Most batches hold nothing that needs a closer look.
    bool plain = evaluated && projected == (1U << count) - 1;
    for (int k = 0; k < count && evaluated; ++k)
      plain &= (values[k] <= best_value_) & (values[k] > no_value);
    if (plain) return tally(count);
  }
  for (int k = 0; k < count; ++k) {
    if (!evaluated) {
      for (std::size_t i = 0; i < m; ++i) point_[i] = x[i * batch_width + k];
      values[k] = (*this)(point_);
    } else if (done()) {
      values[k] = no_value;
    } else {
      tally(1);
      if ((projected >> k & 1) == 0) values[k] = no_value;
      if (values[k] <= best_value_ && values[k] > no_value) continue;
      for (std::size_t i = 0; i < m; ++i) point_[i] = lanes_[i * batch_width + k];
      values[k] = judge(values[k]);
    }
  }
}

std::optional<Number> Evaluator::value_in(wc_arithmetic& arithmetic, std::span<const Number> x) {
  if (done()) return std::nullopt;
  tally(1);
  std::optional<Number> value = function_.value_in(arithmetic, x);
  if (!value) tally(-1);
  return value;
}

}  // namespace worstcase
