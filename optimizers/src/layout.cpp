#include <worstcase/optimizers/layout.hpp>

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/error.hpp>
#include <worstcase/numerics/low_precision.hpp>

namespace worstcase {
namespace {

/// The nearest number to x, on one side of it, that an entry of this shape could hold.
double representable(const Shape& shape, Precision precision, double x, bool upwards) {
  if (shape.integer) x = upwards ? std::ceil(x) : std::floor(x);
  const double largest = format_of(precision).largest();
  const double rounded = round_to(precision, std::clamp(x, -largest, largest));
  const bool wrong_side = upwards ? rounded < x : rounded > x;
  return wrong_side ? next_in(precision, rounded, upwards) : rounded;
}

/// Tightens the limits to values that can be taken, so that clamping to them respects them all.
void tighten(Block& block, Precision precision) {
  const Shape declared = block;
  block.smallest = representable(block, precision, block.smallest, true);
  block.largest = representable(block, precision, block.largest, false);
  if (block.smallest > block.largest) block.largest = 0;
  block.lo = representable(block, precision, std::max(block.lo, -block.largest), true);
  block.hi = representable(block, precision, std::min(block.hi, block.largest), false);
  if (std::abs(block.lo) < block.smallest) block.lo = block.lo > 0 ? block.smallest : 0;
  if (std::abs(block.hi) < block.smallest) block.hi = block.hi < 0 ? -block.smallest : 0;
  if (block.lo <= block.hi) return;
  throw InputError(fmt::format(
      "no {} in {} precision lies in the range [{}, {}] and is zero or has a magnitude in [{}, {}]",
      block.integer ? "integer" : "number", format_of(precision).name, declared.lo, declared.hi,
      declared.smallest, declared.largest));
}

}  // namespace

Layout::Layout(std::span<const Shape> shapes, Precision precision) : precision_(precision) {
  for (const Shape& shape : shapes) {
    Block block{shape, size_, 0, entry_count()};
    tighten(block, precision);
    const bool mirrored = block.symmetric || block.hermitian;
    if (mirrored)
      block.lower_band = block.upper_band = std::min(block.lower_band, block.upper_band);
    sources_.resize(sources_.size() + block.entry_count(), {-1, 1});
    const auto source = [&](int i, int j, int part) -> Source& {
      return sources_[block.first_entry + (j * block.rows + i) * block.parts() + part];
    };
    for (int j = 0; j < block.cols; ++j) {
      for (int i = 0; i < (mirrored ? j + 1 : block.rows); ++i) {
        if (i - j > block.lower_band || j - i > block.upper_band) continue;
        for (int part = 0; part < (block.hermitian && i == j ? 1 : block.parts()); ++part) {
          if (mirrored) source(j, i, part) = {size_, block.hermitian && part == 1 ? -1.0 : 1.0};
          source(i, j, part) = {size_++, 1};
        }
      }
    }
    block.size = size_ - block.first;
    block_of_.resize(size_, static_cast<int>(blocks_.size()));
    blocks_.push_back(block);
  }
}

void Layout::expand(const double* x, double* entries, int width) const {
  if (dense()) {
    std::copy_n(x, static_cast<std::size_t>(size_) * width, entries);
    return;
  }
  for (const auto [variable, sign] : sources_) {
    for (int k = 0; k < width; ++k) *entries++ = variable < 0 ? 0 : sign * x[variable * width + k];
  }
}

std::vector<double> Layout::entries_of(std::span<const double> x) const {
  std::vector<double> entries(sources_.size());
  expand(x.data(), entries.data());
  return entries;
}

std::vector<double> Layout::variables_of(std::span<const double> entries) const {
  std::vector<double> x(size_);
  // By columns, an entry of the upper triangle comes after its mirror image, and so prevails.
  for (std::size_t k = 0; k < sources_.size(); ++k) {
    if (sources_[k].variable >= 0) x[sources_[k].variable] = sources_[k].sign * entries[k];
  }
  return x;
}

}  // namespace worstcase
