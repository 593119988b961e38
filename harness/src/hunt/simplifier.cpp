#include "hunt/simplifier.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <charconv>
#include <cmath>
#include <map>

#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/numerics/random.hpp>

namespace worstcase {
namespace {

using Variables = std::vector<int>;

double to_digits(double x, int digits) {
  const std::string text = fmt::format("{:.{}e}", x, digits - 1);
  std::from_chars(text.data(), text.data() + text.size(), x);
  return x;
}

/// The digits of the shortest decimal that reads back as x in the precision.
int digits_of(double x, Precision precision) {
  if (precision == Precision::binary64) {
    std::array<char, 32> text{};
    char* const end =
        std::to_chars(text.begin(), text.end(), std::abs(x), std::chars_format::scientific).ptr;
    return std::max(static_cast<int>(std::find(text.data(), end, 'e') - text.data()) - 1, 1);
  }
  int digits = 1;
  while (digits < 17 && round_to(precision, to_digits(x, digits)) != x) ++digits;
  return digits;
}

class Simplifier {
 public:
  Simplifier(const Layout& layout, std::vector<double> x,
             const std::function<Attempt(const std::vector<double>&)>& test)
      : layout_(layout), test_(test), x_(std::move(x)) {
    for (const Block& block : layout.blocks()) {
      Variables& group = blocks_.emplace_back();
      for (int i = 0; i < block.size; ++i) group.push_back(block.first + i);
      all_.insert(all_.end(), group.begin(), group.end());
    }
    if (blocks_.size() > 1) blocks_.insert(blocks_.begin(), all_);
  }

  void run(std::int64_t budget) {
    descend();
    for (const int top : {1, 2, 4, 9}) {
      if (!climb_integers(top, std::min<std::int64_t>(budget / 8, 200 * std::ssize(x_)))) continue;
      descend();
      return;
    }
  }

 private:
  void descend() {
    for (std::vector<double> before; !spent_ && before != x_;) {
      before = x_;
      for (const Variables& block : blocks_) rescale(block);
      for (const Variables& block : blocks_) round_together(block, 0);
      zero_runs();
      for (const Block& block : layout_.blocks()) rescale_lines(block);
      simplify_each();
      if (before != x_) continue;
      for (const Variables& block : blocks_) round_together(block, 12);
    }
  }

  /// Tests the projection of y, if that is new and simpler than the point so far.
  Attempt try_point(std::vector<double> y) {
    // Each look at a large point takes time, whether or not the target is asked.
    spent_ = spent_ || (looked_at_ += y.size()) > 30'000'000;
    if (spent_ || !layout_.project(y)) return {Attempt::fails};
    long gain = 0;
    std::uint64_t fingerprint = 0;
    for (std::size_t i = 0; i < y.size(); ++i) {
      fingerprint = derive_seed(fingerprint, std::bit_cast<std::uint64_t>(y[i]));
      if (y[i] == x_[i]) continue;
      gain += complexity(x_[i], layout_.precision()) - complexity(y[i], layout_.precision());
    }
    if (gain <= 0) return {Attempt::fails};
    const auto [known, is_new] = tried_.try_emplace(fingerprint, Attempt{Attempt::fails});
    if (is_new) known->second = test_(y);
    spent_ = known->second.outcome == Attempt::out_of_budget;
    if (known->second.outcome == Attempt::passes) x_ = std::move(y);
    return known->second;
  }

  /// Tries the point with `change` applied to some variables.
  template <class Change>
  bool attempt(const Variables& variables, const Change& change) {
    if (spent_) return false;
    std::vector<double> y = x_;
    for (const int i : variables) y[i] = change(x_[i]) + 0.0;
    return try_point(std::move(y)).outcome == Attempt::passes;
  }

  /// Rounds to integers of at most `top`, whatever that costs, and climbs among them until the
  /// value is back. This finds the simple inputs that no path of small changes leads to.
  bool climb_integers(int top, std::int64_t steps) {
    std::vector<double> y = x_;
    for (const Variables& block : blocks_) {
      const double size = largest(block);
      for (const int i : block) y[i] = size == 0 ? 0 : std::round(x_[i] / size * top) + 0.0;
    }
    double value = -HUGE_VAL;
    for (std::vector<double> next = y; steps-- > 0 && !spent_;) {
      const Attempt attempt = try_point(next);
      if (attempt.outcome == Attempt::passes) return true;
      if (attempt.value >= value) {
        value = attempt.value;
        y = next;
      }
      next = y;
      do {
        next[random_.below(static_cast<int>(y.size()))] = random_.below(2 * top + 1) - top;
      } while (random_.chance(0.6));
    }
    return false;
  }

  double largest(const Variables& variables) const {
    double size = 0;
    for (const int i : variables) size = std::max(size, std::abs(x_[i]));
    return size;
  }

  /// Towards a largest entry near 1, by a power of two, which changes no rounding error.
  void rescale(const Variables& variables) {
    const double size = largest(variables);
    if (size == 0) return;
    for (int shift = std::ilogb(size); shift != 0; shift /= 2) {
      if (attempt(variables, [=](double x) { return std::ldexp(x, -shift); })) return;
    }
  }

  void rescale_lines(const Block& block) {
    if (block.rows == 1 || block.cols == 1) return;
    for (int line = 0; line < block.rows + block.cols; ++line) {
      const bool is_row = line < block.rows;
      Variables variables;
      for (int k = 0; k < (is_row ? block.cols : block.rows) * block.parts(); ++k) {
        const int along = k / block.parts();
        const int i = layout_.variable(block, is_row ? line : along,
                                       is_row ? along : line - block.rows, k % block.parts());
        if (i >= 0) variables.push_back(i);
      }
      const double size = largest(variables);
      if (size != 0) attempt(variables, [=](double x) { return to_digits(x / size, 1); });
      rescale(variables);
    }
  }

  /// Rounds all at once, which keeps the ties and near ties that one change would break. With
  /// `dithers`, it also tries other scales and roundings, since many rounding errors have simple
  /// neighbours that are as bad.
  void round_together(const Variables& variables, int dithers) {
    const double size = largest(variables);
    if (size == 0) return;
    for (const double top : {1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 50, 100}) {
      if (attempt(variables, [=](double x) { return std::round(x / size * top); })) return;
    }
    for (int digits = 1; digits < 17; ++digits) {
      for (int dither = -2; dither < dithers; ++dither) {
        double scale = dither == -2 ? 1 / size : 1;
        if (dither >= 0) scale = random_.uniform(1, 10) / (dither % 2 == 0 ? size : 3);
        const double negligible = size * scale * std::pow(10.0, -digits);
        const auto rounded = [&](double x) { return to_digits(x * scale, digits); };
        const auto cut = [&](double x) {
          return std::abs(x * scale) < negligible ? 0 : rounded(x);
        };
        if (attempt(variables, cut) || attempt(variables, rounded)) return;
      }
    }
  }

  /// Zeller's delta debugging: long runs of entries first, and then ever shorter ones.
  void zero_runs() {
    for (std::size_t length = all_.size(); length > 0; length /= 2) {
      for (std::size_t first = 0; first < all_.size() && !spent_; first += length) {
        const Variables run(all_.begin() + first,
                            all_.begin() + std::min(first + length, all_.size()));
        attempt(run, [](double /*x*/) { return 0.0; });
      }
    }
  }

  void simplify_each() {
    for (std::size_t i = 0; i < x_.size() && !spent_; ++i) {
      const double size = std::abs(x_[i]);
      if (size == 0) continue;
      Variables equals;
      for (const int j : all_) {
        if (std::abs(x_[j]) == size) equals.push_back(j);
      }
      if (equals.size() > 1 && equals.front() == all_[i] && simplify_size(equals, size)) continue;
      if (!simplify_size({all_[i]}, size)) attempt({all_[i]}, [](double x) { return -x; });
    }
  }

  /// Gives variables of one magnitude a simpler one.
  bool simplify_size(const Variables& variables, double size) {
    const int exponent = static_cast<int>(std::floor(std::log10(size)));
    std::vector<double> sizes{1, 2, 3};
    const auto power_of_ten = [](int power) { return to_digits(std::pow(10.0, power), 1); };
    for (int step = exponent / 2; step != 0; step /= 2)
      sizes.push_back(power_of_ten(exponent - step));
    for (const int power : {exponent, exponent + 1}) sizes.push_back(power_of_ten(power));
    for (int digits = 1; digits < 17; ++digits) {
      const double nearest = to_digits(size, digits);
      const double unit = power_of_ten(exponent - digits + 1);
      sizes.push_back(nearest);
      sizes.push_back(to_digits(nearest + (nearest < size ? unit : -unit), digits));
    }
    return std::any_of(sizes.begin(), sizes.end(), [&](double simpler) {
      return attempt(variables, [=](double x) { return std::copysign(simpler, x); });
    });
  }

  const Layout& layout_;
  const std::function<Attempt(const std::vector<double>&)>& test_;
  std::vector<double> x_;
  Variables all_;
  std::vector<Variables> blocks_;
  std::map<std::uint64_t, Attempt> tried_;
  Random random_{1};
  std::size_t looked_at_ = 0;
  bool spent_ = false;
};

}  // namespace

int complexity(double x, Precision precision) {
  if (x == 0) return 0;
  const double size = std::abs(x);
  const int sign = x < 0 ? 1 : 0;
  if (size < 10 && size == std::floor(size)) return 20 + 2 * static_cast<int>(size) + sign;
  const int decades = std::abs(static_cast<int>(std::floor(std::log10(size))));
  const int mantissa =
      to_digits(size, 1) == to_digits(std::pow(10.0, std::round(std::log10(size))), 1) ? 0 : 2;
  // Numbers of many digits count alike, so that a change of scale is judged by the scale alone.
  const int digits = digits_of(x, precision);
  const int most_digits = format_of(precision).digits * 3 / 10;
  return 30 + 10 * std::min(digits, most_digits) + (digits == 1 ? mantissa : 0) + sign +
         4 * std::bit_width(static_cast<unsigned>(decades)) + decades / 2;
}

void simplify(const Layout& layout, std::vector<double> x, std::int64_t budget,
              const std::function<Attempt(const std::vector<double>&)>& test) {
  Simplifier(layout, std::move(x), test).run(budget);
}

}  // namespace worstcase
