// The normal distribution that CMA-ES adapts: Hansen, "The CMA evolution strategy: a tutorial"
// (2016), with its negative weights, and Ros and Hansen's separable form (2008).
//
// A candidate is mean + sigma A z, with z standard normal and A lower triangular or diagonal. The
// covariance A A' is never formed. Its updates are gathered in the coordinates of z, as a matrix M
// near the identity, and A becomes A chol(M) now and then. So there is no eigenproblem, and the
// axes may differ by far more than the 1e8 that a stored covariance allows.
#pragma once

#include <span>
#include <vector>

#include <worstcase/numerics/random.hpp>

#include "memory.hpp"

namespace worstcase {

class Distribution {
 public:
  Distribution() = default;
  /// `population` is a multiple of batch_width, and `deviations` are those of each variable.
  Distribution(std::span<const double> mean, std::span<const double> deviations, int population,
               bool separable);

  int population() const { return population_; }
  std::span<double> mean() { return mean_; }
  /// The standard deviation of a variable, to a modest factor.
  double deviation(int i) const { return sigma_ * row_norms_[i]; }
  void scale(double factor) { sigma_ *= factor; }
  /// The multiply-adds that a candidate costs.
  double algebra() const;

  /// Draws candidates `batch * batch_width` onwards of a generation, and writes them in lane order.
  void sample(int batch, Random& random, double* lanes);
  /// Learns from a generation, given its candidates' numbers from the best to the worst.
  void update(std::span<const int> ranking);

  /// The state between two generations.
  void save(MemoryWriter& write) const;
  void restore(MemoryReader& read);

 private:
  void set_rates();
  void update_paths(std::span<const int> ranking);
  void gather_covariance(std::span<const int> ranking);
  void renew_factor();

  int m_ = 0;
  std::size_t stride_ = 0;  ///< m, rounded up to whole batches.
  int population_ = 0;
  bool separable_ = false;

  double sigma_ = 1;
  double pending_ = 0;  ///< The sum of the learning rates gathered in M.
  std::vector<double> mean_;
  std::vector<double> sigma_path_;
  std::vector<double> covariance_path_;
  std::vector<double> row_norms_;
  std::vector<double> A_;  ///< By rows; only the diagonal if separable, as for M.
  std::vector<double> M_;

  std::vector<double> weights_;
  double mu_eff_ = 0;
  double c_sigma_ = 0;
  double c_c_ = 0;
  double c_1_ = 0;
  double c_mu_ = 0;

  std::vector<double> Z_;  ///< A row for each candidate, and one for the covariance path.
  std::vector<double> weighted_;
  std::vector<double> z_lanes_;
  std::vector<double> z_mean_;
  std::vector<double> y_mean_;
};

}  // namespace worstcase
