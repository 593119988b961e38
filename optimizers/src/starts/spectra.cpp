// The drafts that are built from their singular values or eigenvalues, by random reflections
// (Stewart, "The efficient generation of random orthogonal matrices", 1980).
#include <algorithm>
#include <cmath>

#include "starts/draft.hpp"

namespace worstcase {
namespace {

/// Bounds the work on a large matrix, which then gets fewer reflections than a Haar one needs.
constexpr int most_multiplications = 1 << 22;

}  // namespace

void Draft::orthogonal() {
  for (double& value : spectrum_) value = random_.sign();
  from_spectrum();
}

void Draft::low_rank() {
  const int n = static_cast<int>(spectrum_.size());
  const int rank = std::max(1, random_.chance(0.5) ? n - 1 : random_.below(n));
  const double rest = small_power();
  for (int k = 0; k < n; ++k) spectrum_[k] = random_.normal() * (k < rank ? 1 : rest);
  from_spectrum();
}

void Draft::clustered() {
  const double centres[] = {1, random_.chance(0.5) ? -1 : random_.normal(), random_.normal()};
  const int count = 1 + random_.below(std::size(centres));
  const double width = small_power();
  for (double& value : spectrum_) {
    value = centres[random_.below(count)];
    value += width * random_.normal();
  }
  from_spectrum();
}

void Draft::ill_conditioned() {
  const double decay = -std::ilogb(small_power()) / static_cast<double>(spectrum_.size());
  for (std::size_t k = 0; k < spectrum_.size(); ++k) {
    const int exponent = static_cast<int>(decay * static_cast<double>(k));
    spectrum_[k] = std::ldexp(random_.uniform(1, 2), -exponent);
    spectrum_[k] *= random_.sign();
  }
  from_spectrum();
}

void Draft::from_spectrum() {
  const int n = static_cast<int>(spectrum_.size());
  std::fill(entries_.begin(), entries_.end(), 0);
  for (int k = 0; k < n; ++k) {
    const double value = block_.positive_definite ? std::abs(spectrum_[k]) : spectrum_[k];
    at(k * block_.parts(), k) = range_.unit() * value;
  }
  // An orthogonal matrix that was made by a similarity would be symmetric.
  const bool unit_values = std::abs(spectrum_.back()) == 1;
  const bool mirrored = block_.symmetric || block_.hermitian;
  const bool similar =
      mirrored || (block_.rows == block_.cols && !unit_values && random_.chance(0.4));
  const int count = std::clamp(most_multiplications / block_.entry_count(), 1, n);
  for (int k = count - 1; k >= 0; --k) {
    const int first = count == n && unit_values ? k : 0;
    reflect(first, true, similar);
    if (!similar) reflect(first, false, true);
  }
  if (block_.complex) spread_phases();
}

/// Applies one random reflection, in the coordinates from `first` on, to the real parts.
void Draft::reflect(int first, bool left, bool right) {
  const int order = left ? block_.rows : block_.cols;
  const int parts = block_.parts();
  random_.normals(&v_[first], order - first);
  double squares = 0;
  for (int i = first; i < order; ++i) squares += v_[i] * v_[i];
  // The reflection that takes this Gaussian vector to a multiple of the first unit vector.
  const double norm = std::copysign(std::sqrt(squares), v_[first]);
  v_[first] += norm;
  const double tau = 1 / (norm * v_[first]);
  for (int j = 0; left && j < block_.cols; ++j) {
    double product = 0;
    for (int i = first; i < order; ++i) product += v_[i] * at(i * parts, j);
    for (int i = first; i < order; ++i) at(i * parts, j) -= tau * product * v_[i];
  }
  if (!right) return;
  std::fill(w_.begin(), w_.end(), 0);
  for (int j = first; j < order; ++j) {
    for (int i = 0; i < block_.rows; ++i) w_[i] += at(i * parts, j) * v_[j];
  }
  for (int j = first; j < order; ++j) {
    for (int i = 0; i < block_.rows; ++i) at(i * parts, j) -= tau * v_[j] * w_[i];
  }
}

/// Turns a real A into D A D^H, with D diagonal and unitary, which keeps its spectrum.
void Draft::spread_phases() {
  for (std::size_t k = 0; k < v_.size(); ++k) {
    v_[k] = random_.normal();
    w_[k] = random_.normal();
    const double modulus = std::sqrt(v_[k] * v_[k] + w_[k] * w_[k]);
    v_[k] /= modulus;
    w_[k] /= modulus;
  }
  for (int j = 0; j < block_.cols; ++j) {
    for (int i = 0; i < block_.rows; ++i) {
      at(2 * i + 1, j) = at(2 * i, j) * (w_[i] * v_[j] - v_[i] * w_[j]);
      at(2 * i, j) *= v_[i] * v_[j] + w_[i] * w_[j];
    }
  }
}

}  // namespace worstcase
