// A plugin whose own libm is grossly wrong, and counts its calls.
#include <worstcase/lanes.hpp>
#include <worstcase/objectives.hpp>

namespace {

volatile int calls = 0;

int wrong() {
  calls = calls + 1;
  return 7;
}

}  // namespace

// clang-format off
#define WRONG(type, name, ...) extern "C" type name(__VA_ARGS__) noexcept { return wrong(); }
WRONG(double, fma, double, double, double) WRONG(double, sqrt, double) WRONG(int, ilogb, double)
WRONG(double, ldexp, double, int) WRONG(double, scalbn, double, int) WRONG(double, logb, double)
WRONG(double, frexp, double, int*) WRONG(double, nextafter, double, double)
WRONG(double, floor, double) WRONG(double, ceil, double) WRONG(double, log2, double)
WRONG(double, log, double) WRONG(double, exp2, double) WRONG(double, pow, double, double)
WRONG(double, hypot, double, double) WRONG(double, fmax, double, double)
WRONG(double, fmin, double, double)
    // clang-format on

    WORSTCASE_TARGET(target, "measures") {
  using namespace worstcase;  // NOLINT(google-build-using-namespace)
  const auto scale = target.scalar("s").magnitudes(1e-300, 1e300);
  target.objective("calls", [=](const Point& in) {
    const double s = in[scale];
    const Eigen::Matrix4d A = s * Eigen::Vector4d(3, 1, 1, 1).asDiagonal();
    const Eigen::Vector4d x(1.0 / 3, 1, 1, 1);
    const Eigen::Vector4d b = Eigen::Vector4d::Constant(s);
    const auto third = [](const auto& y) { return sqrt(y / 9); };
    in.record("values",
              std::array{backward_error(A, x, b), componentwise_backward_error(A, x, b),
                         solution_error(A, x, b), true_solution_error(A, x, b), condition_1(A),
                         true_condition_1(A), condition_2(A), smallest_singular_value(A) / s,
                         growth_factor(A), ulp_error(1.0 / 3, 0x1p-53, third, 1.0)});
    return calls;
  });
}
