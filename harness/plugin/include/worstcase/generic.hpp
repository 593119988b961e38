// Objectives and algorithms that are written once and run in every arithmetic.
//
// Generic code is compiled for double and for Number, behind which the harness puts a low
// precision, MPFR, intervals or a recorder. It is compiled for float too if it asks for that, or if
// WORSTCASE_NATIVE_SINGLE is defined.
#pragma once

#include <optional>
#include <tuple>
#include <type_traits>
#include <vector>

#include <worstcase/detail/standard_functions.hpp>
#include <worstcase/plugin.hpp>
#include <worstcase/scalar.hpp>

namespace worstcase {
namespace detail {

template <class Value>
concept OptionalValue = requires(const Value& value) {
  value.has_value();
};

inline BasicPoint<Number> number_point(const wc_number* entries, wc_call* call) {
  static_assert(sizeof(Number) == sizeof(wc_number) && std::is_standard_layout_v<Number>);
  return BasicPoint<Number>(reinterpret_cast<const Number*>(entries), call);
}

/// Whether `convert` reaches every float in a value. A measure would compute in float with any
/// other.
template <class Value>
constexpr bool is_convertible_throughout() {
  if constexpr (OptionalValue<Value>) {
    return is_convertible_throughout<typename Value::value_type>();
  } else if constexpr (MatrixValue<Value>) {
    return std::is_arithmetic_v<typename Value::Scalar>;
  } else if constexpr (requires { std::tuple_size<Value>::value; }) {
    return []<std::size_t... K>(std::index_sequence<K...>) {
      return (is_convertible_throughout<std::decay_t<std::tuple_element_t<K, Value>>>() && ...);
    }
    (std::make_index_sequence<std::tuple_size_v<Value>>());
  } else {
    return std::is_arithmetic_v<Value> || std::is_enum_v<Value>;
  }
}

template <class Function>
constexpr bool may_run_in_float() {
  if constexpr (Function::kind == WC_MEASURED) {
    using Result = std::invoke_result_t<decltype(Function::algorithm)&, const BasicPoint<float>&>;
    return is_convertible_throughout<std::decay_t<Result>>();
  } else {
    return Function::kind != WC_MEASURED_IN_DOUBLE;
  }
}

template <class Function>
struct Exact {
  static constexpr int kind = WC_EXACT;
  Function function;
  const std::size_t& entry_count;  ///< The target's, which may yet declare more inputs.

  template <class T>
  T operator()(const BasicPoint<T>& point) {
    return function(point);
  }

  Number in(wc_call* call, const wc_number* entries, wc_arithmetic* /*working*/,
            wc_arithmetic* measuring) {
    const ArithmeticScope scope(measuring);
    return (*this)(number_point(entries, call));
  }

  Number in_single(wc_call* call, const float* floats, const wc_number* /*entries*/,
                   wc_arithmetic* /*measuring*/) {
    return (*this)(BasicPoint<float>(floats, call));
  }
};

template <class Algorithm, class Measure>
struct Measured {
  static constexpr bool generic = std::is_invocable_v<Algorithm&, const BasicPoint<Number>&>;
  static constexpr int kind = generic ? WC_MEASURED : WC_MEASURED_IN_DOUBLE;
  Algorithm algorithm;
  Measure measure;
  const std::size_t& entry_count;

  template <class T>
  T operator()(const BasicPoint<T>& point) {
    return judge<T>(point, algorithm(point));
  }

  Number in(wc_call* call, const wc_number* entries, wc_arithmetic* working,
            wc_arithmetic* measuring) {
    const Point doubles(call->entries, call);
    const BasicPoint<Number> numbers = number_point(entries, call);
    if constexpr (generic) {
      if (working != nullptr) {
        const ArithmeticScope working_scope(working);
        const auto result = algorithm(numbers);
        const ArithmeticScope measuring_scope(measuring);
        if (measuring == nullptr) return judge<Number>(doubles, result);
        return judge<Number>(numbers, result);
      }
    }
    const auto result = algorithm(doubles);
    const ArithmeticScope scope(measuring);
    return judge<double>(numbers, result);
  }

  Number in_single(wc_call* call, const float* floats, const wc_number* entries,
                   wc_arithmetic* measuring) {
    const auto result = algorithm(BasicPoint<float>(floats, call));
    if (measuring == nullptr) return judge<float>(Point(call->entries, call), result);
    const ArithmeticScope scope(measuring);
    return judge<float>(number_point(entries, call), result);
  }

  /// Measures, in T, a result that was computed in `From`.
  template <class From, class T, class Result>
  T judge(const BasicPoint<T>& point, const Result& result) {
    if constexpr (OptionalValue<Result>) {
      return result.has_value() ? judge<From>(point, *result) : T(rejected);
    } else if constexpr (std::is_same_v<From, T>) {
      return measure(point, result);
    } else {
      return measure(point, convert<T>(result));
    }
  }
};

template <class Algorithm>
struct Alone {
  static constexpr int kind = WC_ALGORITHM;
  Algorithm algorithm;

  double operator()(const Point& point, wc_call* call) {
    hand_over(call, algorithm(point));
    return 0;
  }

  Number in(wc_call* call, const wc_number* entries, wc_arithmetic* working,
            wc_arithmetic* /*measuring*/) {
    const ArithmeticScope scope(working);
    hand_over(call, algorithm(number_point(entries, call)));
    return 0;
  }

  Number in_single(wc_call* call, const float* floats, const wc_number* /*entries*/,
                   wc_arithmetic* /*measuring*/) {
    hand_over(call, algorithm(BasicPoint<float>(floats, call)));
    return 0;
  }

  template <class Result>
  static void hand_over(wc_call* call, const Result& result) {
    if constexpr (OptionalValue<Result>) {
      if (result.has_value()) hand_over(call, *result);
    } else if constexpr (MatrixValue<Result>) {
      const auto matrix = convert<Number>(result);
      std::vector<wc_number> data;
      for (Eigen::Index k = 0; k < matrix.size(); ++k) data.push_back(Number(matrix(k)).take());
      call->result(call, Result::ColsAtCompileTime == 1 ? WC_VECTOR : WC_MATRIX,
                   static_cast<int>(matrix.rows()), static_cast<int>(matrix.cols()), data.data());
    } else if constexpr (requires { result.data(); }) {
      using Column = Vector<typename Result::value_type>;
      hand_over(call, Column::Map(result.data(), static_cast<Eigen::Index>(result.size())));
    } else {
      const wc_number number = Number(result).take();
      call->result(call, WC_SCALAR, 1, 1, &number);
    }
  }
};

template <class Function>
wc_objective generic_entry() {
  wc_objective entry{};
  entry.kind = Function::kind;
  entry.evaluate = [](void* data, wc_call* call) {
    return guarded(call, [&]() -> double {
      Function& function = *static_cast<Function*>(data);
      if constexpr (Function::kind == WC_ALGORITHM) {
        return function(Point(call->entries, call), call);
      } else {
        return function(Point(call->entries, call));
      }
    });
  };
  entry.evaluate_in = [](void* data, wc_call* call, const wc_number* entries,
                         wc_arithmetic* working, wc_arithmetic* measuring) {
    return guarded(call, [&] {
      return static_cast<Function*>(data)->in(call, entries, working, measuring).take();
    });
  };
  entry.ignores_digits = digits_are_read ? 0 : 1;
  return entry;
}

template <class Function>
Objective<Function> with_defaults(Objective<Function> objective) {
#ifdef WORSTCASE_NATIVE_SINGLE
  if constexpr (may_run_in_float<Function>()) objective.native_single();
#endif
  return objective;
}

}  // namespace detail

/// Compiles the generic code for float too, so that `--precision single` is not simulated.
template <class Function>
auto Objective<Function>::native_single() const {
  static_assert(detail::may_run_in_float<Function>(),
                "native_single() needs a generic algorithm, and for a measure one that returns "
                "numbers, Eigen matrices or tuples of them");
  declaration_->objective.evaluate_single = [](void* data, wc_call* call, const float* floats,
                                               const wc_number* entries, wc_arithmetic* measuring) {
    return detail::guarded(call, [&] {
      return static_cast<Function*>(data)->in_single(call, floats, entries, measuring).take();
    });
  };
  return *this;
}

/// A quantity of exact arithmetic, such as a growth factor: `function(const BasicPoint<T>&)`
/// returns a T. Verification recomputes all of it in MPFR.
template <class Function>
auto Target::generic_objective(std::string name, Function function) {
  using Entry = detail::Exact<Function>;
  return detail::with_defaults(add(std::move(name), detail::generic_entry<Entry>(),
                                   Entry{std::move(function), entry_count_}));
}

/// A quantity that depends on rounding errors, such as a residual. `algorithm(point)` runs in the
/// working precision, and may take a plain `const Point&`. It returns a scalar, a matrix, a tuple
/// of them, or a std::optional of one that is empty to reject the input. The generic
/// `measure(const BasicPoint<T>&, const auto& result)` returns a T: in double during the search,
/// and in MPFR to verify.
template <class Algorithm, class Measure>
auto Target::measured_objective(std::string name, Algorithm algorithm, Measure measure) {
  using Entry = detail::Measured<Algorithm, Measure>;
  return detail::with_defaults(add(std::move(name), detail::generic_entry<Entry>(),
                                   Entry{std::move(algorithm), std::move(measure), entry_count_}));
}

/// A generic algorithm alone, returning a T, a matrix, std::vector or std::array of T, or a
/// std::optional of one. It gets the objectives forward-error, instability and absolute-error, with
/// itself in MPFR as the reference.
template <class Algorithm>
auto Target::algorithm(Algorithm algorithm) {
  using Entry = detail::Alone<Algorithm>;
  return detail::with_defaults(
      add("algorithm", detail::generic_entry<Entry>(), Entry{std::move(algorithm)}));
}

}  // namespace worstcase
