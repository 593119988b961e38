#include "evolution/distribution.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <worstcase/optimizers/layout.hpp>

#include "kernels.hpp"

namespace worstcase {
namespace {

static_assert(batch_width == 8, "the kernels work on 8 lanes");

/// A is renewed once the learning rates gathered in M add up to this.
constexpr double renewal = 0.12;

std::size_t whole_batches(std::size_t count) {
  return (count + batch_width - 1) / batch_width * batch_width;
}

/// A fixed sample with mean 0 and variance 1. Picking from it is normal enough for a search, and
/// several times faster than the ziggurat.
using CoarseNormals = std::array<float, 2048>;

const CoarseNormals& coarse_normals() {
  static const CoarseNormals table = [] {
    Random random(0);
    CoarseNormals normals{};
    double squares = 0;
    for (std::size_t k = 0; k < normals.size(); k += 2) {
      normals[k] = static_cast<float>(random.normal());
      normals[k + 1] = -normals[k];
      squares += 2.0 * normals[k] * normals[k];
    }
    for (float& x : normals) x /= static_cast<float>(std::sqrt(squares / normals.size()));
    return normals;
  }();
  return table;
}

}  // namespace

Distribution::Distribution(std::span<const double> mean, std::span<const double> deviations,
                           int population, bool separable)
    : m_(static_cast<int>(mean.size())),
      stride_(whole_batches(mean.size())),
      population_(population),
      separable_(separable),
      mean_(mean.begin(), mean.end()),
      sigma_path_(stride_),
      covariance_path_(stride_),
      row_norms_(deviations.begin(), deviations.end()),
      A_(separable ? stride_ : stride_ * stride_),
      M_(A_.size()),
      Z_((population + 1) * stride_),
      weighted_(separable ? 0 : Z_.size()),
      z_lanes_(2 * stride_ * batch_width),
      z_mean_(stride_),
      y_mean_(stride_) {
  const std::size_t diagonal = separable ? 1 : stride_ + 1;
  for (int i = 0; i < m_; ++i) {
    A_[i * diagonal] = deviations[i];
    M_[i * diagonal] = 1;
  }
  set_rates();
}

// Table 1 of the tutorial.
void Distribution::set_rates() {
  const double m = m_;
  double sums[2] = {};
  double squares[2] = {};
  for (int rank = 1; rank <= population_; ++rank) {
    // In single precision, so that the last bits of libm do not matter.
    const double w = static_cast<float>(std::log((population_ + 1) / (2.0 * rank)));
    weights_.push_back(w);
    sums[w < 0] += std::abs(w);
    squares[w < 0] += w * w;
  }
  mu_eff_ = sums[0] * sums[0] / squares[0];
  c_sigma_ = (mu_eff_ + 2) / (m + mu_eff_ + 5);
  c_c_ = (4 + mu_eff_ / m) / (m + 4 + 2 * mu_eff_ / m);
  const double speedup = separable_ ? (m + 2) / 3 : 1;
  c_1_ = speedup * 2 / ((m + 1.3) * (m + 1.3) + mu_eff_);
  c_mu_ = speedup * 2 * (mu_eff_ - 1.75 + 1 / mu_eff_) / ((m + 2) * (m + 2) + mu_eff_);
  c_mu_ = std::min(c_mu_, 0.9 - c_1_);
  const double negative =
      std::min({1 + c_1_ / c_mu_, 1 + 2 * sums[1] * sums[1] / squares[1] / (mu_eff_ + 2),
                (1 - c_1_ - c_mu_) / (m * c_mu_)});
  for (double& w : weights_) w *= w < 0 ? negative / sums[1] : 1 / sums[0];
}

double Distribution::algebra() const {
  const double m = m_;
  return 20 * m + (separable_ ? 0 : m * m);
}

void Distribution::sample(int batch, Random& random, double* lanes) {
  double* const z = z_lanes_.data();
  double* const y = z + stride_ * batch_width;
  double* const rows = &Z_[batch * stride_ * batch_width];
  const std::size_t m = m_;
  const CoarseNormals& normals = coarse_normals();
  for (std::size_t i = 0; i < m; ++i) {
    std::uint64_t bits = 0;
#pragma GCC unroll 8
    for (std::size_t k = 0; k < batch_width; ++k) {
      bits = k % 4 == 0 ? random.bits() : bits >> 16;
      rows[k * stride_ + i] = z[i * batch_width + k] = normals[bits % normals.size()];
    }
  }
  kernels::dispatch([&] {
    if (!separable_) kernels::multiply_lanes(A_.data(), z, y, stride_);
    const double* const from = separable_ ? z : y;
    for (std::size_t i = 0; i < m; ++i) {
      const double factor = separable_ ? sigma_ * A_[i] : sigma_;
      for (const std::size_t k : {i * batch_width, i * batch_width + 4}) {
        kernels::four(lanes + k) = mean_[i] + factor * kernels::four(from + k);
      }
    }
  });
}

void Distribution::update(std::span<const int> ranking) {
  kernels::dispatch([&] {
    update_paths(ranking);
    gather_covariance(ranking);
    pending_ += c_1_ + c_mu_;
    if (separable_ || pending_ >= renewal) renew_factor();
  });
}

void Distribution::update_paths(std::span<const int> ranking) {
  for (int rank = 0; rank < population_ / 2; ++rank) {
    kernels::blend(rank > 0, z_mean_.data(), weights_[rank], &Z_[ranking[rank] * stride_], stride_);
  }
  for (int i = 0; i < m_; ++i) {
    y_mean_[i] = separable_ ? A_[i] * z_mean_[i]
                            : kernels::dot(&A_[i * stride_], z_mean_.data(), whole_batches(i + 1));
    mean_[i] += sigma_ * y_mean_[i];
  }
  const auto gain = [&](double c) { return std::sqrt(c * (2 - c) * mu_eff_); };
  kernels::blend(1 - c_sigma_, sigma_path_.data(), gain(c_sigma_), z_mean_.data(), stride_);
  const double m = m_;
  const double expected = std::sqrt(m) * (1 - 1 / (4 * m) + 1 / (21 * m * m));
  const double length =
      std::sqrt(kernels::dot(sigma_path_.data(), sigma_path_.data(), stride_)) / expected;
  const bool steady = length < 1.4 + 2 / (m + 1);
  kernels::blend(1 - c_c_, covariance_path_.data(), steady ? gain(c_c_) : 0, y_mean_.data(),
                 stride_);
  const double damping = 1 + c_sigma_ + 2 * std::max(0.0, std::sqrt((mu_eff_ - 1) / (m + 1)) - 1);
  const double x = std::min(c_sigma_ / damping * (length - 1), 1.0);
  // The Padé approximant of exp(x), which is the same with every libm.
  sigma_ *= (2 + x) / (2 - x);
}

void Distribution::gather_covariance(std::span<const int> ranking) {
  // The covariance path, in the coordinates of z.
  double* const path = &Z_[population_ * stride_];
  for (int i = 0; i < m_; ++i) {
    const double* const row = &A_[separable_ ? 0 : i * stride_];
    const int first = separable_ ? i : i / batch_width * batch_width;
    double rest = covariance_path_[i] - (separable_ ? 0 : kernels::dot(row, path, first));
    for (int j = first; j < i; ++j) rest -= row[j] * path[j];
    path[i] = rest / row[i];
  }
  double keep = 1 - c_1_;
  for (const double w : weights_) keep -= c_mu_ * w;
  if (separable_) std::fill_n(M_.begin(), m_, keep);
  for (int rank = 0; rank <= population_; ++rank) {
    const std::size_t row = (rank < population_ ? ranking[rank] : rank) * stride_;
    const double* const z = &Z_[row];
    double w = rank < population_ ? c_mu_ * weights_[rank] : c_1_;
    if (w < 0) w *= m_ / kernels::dot(z, z, stride_);
    if (separable_) {
      for (std::size_t i = 0; i < stride_; i += 4) {
        kernels::four(&M_[i]) += w * kernels::four(z + i) * kernels::four(z + i);
      }
    } else {
      kernels::blend(0, &weighted_[row], w, z, stride_);
    }
  }
  if (separable_) return;
  kernels::add_products(keep, M_.data(), weighted_.data(), Z_.data(), population_ + 1, stride_);
}

void Distribution::renew_factor() {
  // Negative weights that have gathered for some generations could take a pivot below this.
  constexpr double least_pivot = 0.05;
  pending_ = 0;
  if (separable_) {
    for (int i = 0; i < m_; ++i) row_norms_[i] = A_[i] *= std::sqrt(std::max(M_[i], least_pivot));
    return;
  }
  // Row by row, M becomes its Cholesky factor L, and A becomes A L.
  double* const row = z_mean_.data();
  for (int i = 0; i < m_; ++i) {
    double* const L = &M_[i * stride_];
    double* const a = &A_[i * stride_];
    std::copy_n(L, i + 1, row);
    std::fill_n(L, stride_, 0);
    for (int j = 0; j <= i; ++j) {
      const double rest = row[j] - kernels::dot(L, &M_[j * stride_], whole_batches(j));
      L[j] = j < i ? rest / M_[j * stride_ + j] : std::sqrt(std::max(rest, least_pivot));
    }
    std::copy_n(a, i + 1, row);
    std::fill_n(a, stride_, 0);
    for (int k = 0; k <= i; ++k)
      kernels::blend(1, a, row[k], &M_[k * stride_], whole_batches(k + 1));
    row_norms_[i] = 0;
    for (int k = 0; k <= i; ++k) row_norms_[i] = std::max(row_norms_[i], std::abs(a[k]));
  }
  std::fill(M_.begin(), M_.end(), 0);
  for (int i = 0; i < m_; ++i) M_[i * (stride_ + 1)] = 1;
}

void Distribution::save(MemoryWriter& write) const {
  write(m_, population_, separable_);
  write(sigma_, pending_, mean_, sigma_path_, covariance_path_, row_norms_, A_, M_);
}

void Distribution::restore(MemoryReader& read) {
  read(m_, population_, separable_);
  const std::vector<double> blank(m_);
  *this = Distribution(blank, blank, population_, separable_);
  read(sigma_, pending_, mean_, sigma_path_, covariance_path_, row_norms_, A_, M_);
}

}  // namespace worstcase
