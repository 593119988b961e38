// Sums of products in extra precision. Include <worstcase/objectives.hpp> rather than this.
#pragma once

#include <worstcase/detail/instructions.hpp>
#include <worstcase/scalar.hpp>

namespace worstcase {
namespace detail {

/// a * b - product, exactly, and without the C library's fma.
template <class T>
T product_error(const T& a, const T& b, const T& product) {
  if constexpr (std::is_same_v<T, long double>) {
    return std::fma(a, b, -product);
  } else if constexpr (!LaneScalar<T>) {
    return static_cast<T>(fused(a, b, -product));
  } else if constexpr (T::width > 2) {
    return fma(a, b, -product);  // The instruction sets of the wider lanes have it.
  } else {
    T errors = 0;
    for (int k = 0; k < T::width; ++k) {
      errors.values[k] = fused(a.values[k], b.values[k], -product.values[k]);
    }
    return errors;
  }
}

}  // namespace detail

/// A sum that is as accurate as if formed in twice the precision of a double, barring overflow and
/// underflow (Dot2 of Ogita, Rump and Oishi, 2005).
template <class T>
class Accumulator {
 public:
  explicit Accumulator(const T& x = 0) : sum_(x), errors_(0) {}

  T value() const { return sum_ + errors_; }

  void add(const T& x) {
    const T sum = sum_ + x;
    const T part_of_x = sum - sum_;
    errors_ += (sum_ - (sum - part_of_x)) + (x - part_of_x);
    sum_ = sum;
  }

  void add(const Accumulator& x) {
    add(x.sum_);
    errors_ += x.errors_;
  }

  void add_product(const T& a, const T& b) {
    const T product = a * b;
    errors_ += detail::product_error(a, b, product);
    add(product);
  }

  void add_product(const T& a, const Accumulator& b) {
    add_product(a, b.sum_);
    errors_ += a * b.errors_;
  }

  void multiply(const T& a) {
    const T product = a * sum_;
    errors_ = a * errors_ + detail::product_error(a, sum_, product);
    sum_ = product;
  }

 private:
  T sum_;
  T errors_;
};

/// A Number measures in an arithmetic that brings its own precision.
template <>
class Accumulator<Number> {
 public:
  explicit Accumulator(const Number& x = 0) : sum_(x) {}

  Number value() const { return sum_; }
  void add(const Number& x) { sum_ += x; }
  void add(const Accumulator& x) { sum_ += x.sum_; }
  void add_product(const Number& a, const Number& b) { sum_ += a * b; }
  void add_product(const Number& a, const Accumulator& b) { sum_ += a * b.sum_; }
  void multiply(const Number& a) { sum_ *= a; }

 private:
  Number sum_;
};

}  // namespace worstcase
