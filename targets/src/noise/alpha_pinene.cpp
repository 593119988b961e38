// Section 9 of Moré and Wild, "Estimating computational noise": fitting the rates at which
// alpha-pinene isomerizes. The adaptive steps of the ODE solver make the fit noisy.
#include <worstcase/plugin.hpp>

#include <boost/numeric/odeint/stepper/controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/dense_output_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

namespace worstcase {
namespace {

using Concentrations = std::array<double, 5>;

struct Measurement {
  double time;
  Concentrations z;
};

// As in the COPS test set.
constexpr Measurement measurements[] = {
    {1230, {88.35, 7.3, 2.3, 0.4, 1.75}},  {3060, {76.4, 15.6, 4.5, 0.7, 2.8}},
    {4920, {65.1, 23.1, 5.3, 1.1, 5.8}},   {7800, {50.4, 32.9, 6.0, 1.5, 9.3}},
    {10680, {37.5, 42.7, 6.0, 1.9, 12.0}}, {15030, {25.9, 49.1, 5.9, 2.2, 17.0}},
    {22620, {14.0, 57.4, 5.1, 2.6, 21.0}}, {36420, {4.5, 63.1, 3.8, 2.9, 25.7}}};

/// The paper's (9.2). The solver is Dormand and Prince's pair with interpolated output and steps
/// of at most a tenth of the span, as in MATLAB's ode45, which the paper used.
double sum_of_squares(const Eigen::VectorXd& theta, double relative, double absolute) {
  namespace odeint = boost::numeric::odeint;
  using Controlled = odeint::controlled_runge_kutta<odeint::runge_kutta_dopri5<Concentrations>>;
  const auto rates = [&](const Concentrations& y, Concentrations& dy, double /*t*/) {
    dy[0] = -(theta[0] + theta[1]) * y[0];
    dy[1] = theta[0] * y[0];
    dy[2] = theta[1] * y[0] - (theta[2] + theta[3]) * y[2] + theta[4] * y[4];
    dy[3] = theta[2] * y[2];
    dy[4] = theta[3] * y[2] - theta[4] * y[4];
  };
  const double longest_step = std::rbegin(measurements)->time / 10;
  odeint::dense_output_runge_kutta<Controlled> solver(
      Controlled(Controlled::error_checker_type(absolute, relative, 1, 0),
                 Controlled::step_adjuster_type(longest_step)));
  solver.initialize(Concentrations{100, 0, 0, 0, 0}, 0.0, 1.0);
  double sum = 0;
  for (const auto& [time, z] : measurements) {
    while (solver.current_time() < time) solver.do_step(rates);
    Concentrations y{};
    solver.calc_state(time, y);
    for (std::size_t i = 0; i < y.size(); ++i) sum += (y[i] - z[i]) * (y[i] - z[i]);
  }
  return sum;
}

}  // namespace

WORSTCASE_TARGET(target, "alpha-pinene") {
  target.describe("A least-squares fit of five reaction rates, through an adaptive ODE solver");
  const double relative = target.parameter("relative_tolerance", 1e-3, 1e-14, 1.0);
  const double absolute = target.parameter("absolute_tolerance", 1e-6, 1e-14, 1.0);
  const auto theta =
      target.vector("theta", 5).range(0, 1000).start({5.84, 2.65, 1.63, 27.77, 4.61});
  const auto fit = [=](const Point& point) {
    return -sum_of_squares(1e-5 * point[theta], relative, absolute);
  };
  target.objective("fit", fit).describe("minus the sum of squares, with theta in units of 1e-5");
}

}  // namespace worstcase
