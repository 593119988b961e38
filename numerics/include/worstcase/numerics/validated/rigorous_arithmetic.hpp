// Arithmetics for Numbers whose results are theorems.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include <worstcase/numerics/arithmetic.hpp>
#include <worstcase/numerics/validated/interval.hpp>
#include <worstcase/precision.hpp>

namespace worstcase {

/// Why an evaluation proves nothing.
enum class Obstacle {
  none,
  comparison,
  domain,
  non_finite,
  overflow,
  library_function,
  size,
  work,
  leak,
  limits,
  floating_point_state
};

/// A clause for a message: "a comparison could not be decided".
std::string_view explain(Obstacle obstacle);

/// How a function is enclosed over a box.
enum class EnclosureMethod { natural, mean_value, affine, taylor };

std::string_view name_of(EnclosureMethod method);
std::optional<EnclosureMethod> enclosure_method_named(std::string_view name);

/// The most variables that Taylor models take.
constexpr int max_taylor_variables = 16;

/// Serves one evaluation, and encloses what that would give in exact real arithmetic. From the
/// first obstacle on it proves nothing and computes in double, from the double values that it has
/// carried all along, so that the evaluation ends as it would in double.
class RigorousArithmetic {
 public:
  virtual ~RigorousArithmetic() = default;

  /// What the evaluation runs in.
  virtual Arithmetic& arithmetic() = 0;
  /// A new independent variable over a bounded range. A plain Number is an exact constant.
  virtual Number variable(Interval range) = 0;
  /// The whole line after an obstacle, and empty for a result that is `rejected`.
  virtual Interval enclosure(const Number& result) = 0;
  virtual Obstacle obstacle() const = 0;

  /// Makes it an obstacle to use numeric_limits<Number>::epsilon(), which is otherwise that of
  /// double: an iteration that stops at a tolerance only approximates the quantity that it is for.
  virtual void refuse_epsilon() = 0;

  /// Gives up beyond this much work. The unit is about one operation on 128-bit intervals.
  void limit_work(std::int64_t work) { work_left_ = work; }

  /// Has undecided comparisons take the outcomes in `path`, which is extended with `false` up to
  /// `max_length`. The enclosure then holds for those points whose comparisons come out that way.
  void follow(std::vector<bool>& path, std::size_t max_length) {
    path_ = &path;
    max_path_length_ = max_length;
  }

 protected:
  /// The outcome to take at an undecided comparison, if there is a path to follow.
  std::optional<bool> next_turn();

  std::int64_t work_left_ = 10'000'000;

 private:
  std::vector<bool>* path_ = nullptr;
  std::size_t max_path_length_ = 0;
  std::size_t turns_ = 0;
};

/// MPFI intervals with endpoints of so many bits.
std::unique_ptr<RigorousArithmetic> make_big_interval_arithmetic(int bits);

/// GMP rationals, which decide exact ties. Irrational results continue as MPFI intervals.
std::unique_ptr<RigorousArithmetic> make_rational_arithmetic();

/// Double intervals, alone or narrowed by a form in so many variables.
std::unique_ptr<RigorousArithmetic> make_box_arithmetic(EnclosureMethod method, int variables);

/// Its `enclosure` is of the rounding error: the result in `precision`, rounded to nearest at each
/// operation, less the exact one. Variables stand for numbers of that precision.
std::unique_ptr<RigorousArithmetic> make_rounding_arithmetic(EnclosureMethod method, int variables,
                                                             Precision precision);

}  // namespace worstcase
