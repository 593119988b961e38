// The drafts that are drawn entry by entry.
#include <algorithm>
#include <cmath>

#include <worstcase/numerics/low_precision.hpp>

#include "members/steps.hpp"
#include "starts/draft.hpp"

namespace worstcase {

Draft::Draft(const Layout& layout, const Block& block, Random& random)
    : layout_(layout),
      block_(block),
      random_(random),
      range_(block),
      height_(block.rows * block.parts()),
      entries_(block.entry_count()),
      spectrum_(std::min(block.rows, block.cols)),
      v_(std::max(block.rows, block.cols)),
      w_(v_.size()) {}

void Draft::ordinary() {
  if (!block_.positive_definite) {
    range_.draw(random_, entries_.data(), block_.entry_count());
    return;
  }
  for (double& eigenvalue : spectrum_) eigenvalue = 2 * std::abs(random_.normal());
  from_spectrum();
}

void Draft::small_integers() {
  const int reach = 1 + random_.below(1 + random_.below(6));
  const int lowest = random_.chance(0.15) ? 0 : -reach;
  // Where 1 is out of bounds, a power of two keeps the ties that integers would have.
  const bool has_one = range_.least_exponent() <= 0 && range_.greatest_exponent() >= 0;
  const double unit = has_one ? 1 : std::ldexp(1.0, std::ilogb(range_.unit()));
  fill([&] { return unit * (lowest + random_.below(reach - lowest + 1)); });
}

void Draft::signs() {
  const double size = range_.narrow() ? std::max(-block_.lo, block_.hi) : range_.unit();
  fill([&] { return size * random_.sign(); });
}

void Draft::range_ends() {
  const double share = random_.uniform(0.2, 1.2);
  ordinary();
  for (double& entry : entries_) {
    if (!random_.chance(share)) continue;
    const double ends[] = {block_.lo, block_.hi,         block_.lo,
                           block_.hi, std::round(entry), block_.smallest * random_.sign(),
                           0};
    entry = ends[random_.below(std::size(ends))];
  }
}

double Draft::exponent_span() {
  const double most = range_.greatest_exponent() - range_.least_exponent() + 1;
  const double t = random_.uniform();
  return random_.chance(0.3) ? most : t * std::min(most, random_.chance(0.5) ? 64 : most);
}

double Draft::small_power() {
  return std::ldexp(1.0, -2 - random_.below(format_of(layout_.precision()).digits - 1));
}

void Draft::wide() {
  const double span = exponent_span();
  const double least = range_.least_exponent();
  const double centred = std::ilogb(range_.unit()) - span / 2;
  const double from = std::max(least, std::min(centred, range_.greatest_exponent() + 1 - span));
  const bool powers = random_.chance(0.2);
  fill([&] {
    const double exponent = std::floor(from + span * random_.uniform());
    const double significand = powers ? 1 : random_.uniform(1, 2);
    return std::ldexp(significand * random_.sign(), static_cast<int>(exponent));
  });
}

void Draft::nearly_equal() {
  double centre = 0;
  range_.draw(random_, &centre, 1);
  if (random_.chance(0.5)) centre = std::round(centre);
  const bool alternate = random_.chance(0.3);
  fill([&] { return alternate ? centre * random_.sign() : centre; });
  perturb();
}

void Draft::thin_out() {
  const double t = random_.uniform();
  const double kept = std::max(0.8 * t * t, 1.5 / std::max({block_.rows, block_.cols, 3}));
  const bool keep_diagonal = random_.chance(0.4);
  for (int j = 0; j < block_.cols; ++j) {
    for (int i = 0; i < height_; ++i) {
      const bool spared = keep_diagonal && i / block_.parts() == j;
      if (!spared && !random_.chance(kept)) at(i, j) = 0;
    }
  }
}

void Draft::keep_band() {
  if (block_.rows == 1 || block_.cols == 1) return;
  // Diagonal, bidiagonal, tridiagonal, triangular, Hessenberg and so on, or strictly so.
  const int widths[] = {0, 0, 1, 1, 2, std::max(block_.rows, block_.cols)};
  const int lower = widths[random_.below(std::size(widths))];
  const int upper = widths[random_.below(std::size(widths))];
  const bool hollow = lower + upper > 0 && random_.chance(0.15);
  for (int j = 0; j < block_.cols; ++j) {
    for (int i = 0; i < height_; ++i) {
      const int below = i / block_.parts() - j;
      if (below > lower || -below > upper || (hollow && below == 0)) at(i, j) = 0;
    }
  }
}

void Draft::grade() {
  const double span = exponent_span() / 2;
  const bool monotone = random_.chance(0.5);
  const double direction = random_.sign();
  const auto draw_scales = [&](std::vector<double>& scales, int count) {
    for (int i = 0; i < count; ++i) {
      const double t = monotone ? (i + 0.5) / count : random_.uniform();
      scales[i] = std::ldexp(1.0, static_cast<int>(direction * span * (t - 0.5)));
    }
  };
  draw_scales(v_, block_.rows);
  draw_scales(w_, block_.cols);
  enum class Form { rows, columns, both, similarity, congruence };
  Form form = static_cast<Form>(random_.below(block_.rows == block_.cols ? 5 : 3));
  if (block_.symmetric || block_.hermitian) form = Form::congruence;
  if (form == Form::rows) std::fill(w_.begin(), w_.end(), 1);
  if (form == Form::columns && block_.cols > 1) std::fill(v_.begin(), v_.end(), 1);
  if (form == Form::congruence || form == Form::similarity) w_ = v_;
  for (int j = 0; j < block_.cols; ++j) {
    const double column = form == Form::similarity ? 1 / w_[j] : w_[j];
    for (int i = 0; i < height_; ++i) at(i, j) = at(i, j) * v_[i / block_.parts()] * column;
  }
}

void Draft::scale_to_an_end() {
  const double size = largest_magnitude(entries_);
  if (size == 0 || !std::isfinite(size)) return;
  const int span = range_.greatest_exponent() - range_.least_exponent();
  // Trouble starts at the ends, but also where squares or cubes reach them.
  const int inset = random_.below(1 + (random_.chance(0.5) ? std::min(span, 12) : span / 2));
  const int exponent =
      random_.chance(0.5) ? range_.least_exponent() + inset : range_.greatest_exponent() - inset;
  const int shift = exponent - std::ilogb(size);
  for (double& entry : entries_) entry = std::ldexp(entry, shift);
}

void Draft::perturb() {
  const double size = small_power();
  const double absolute = random_.chance(0.5) ? largest_magnitude(entries_) : 0;
  for (double& entry : entries_) {
    entry += size * std::max(absolute, std::abs(entry)) * random_.normal();
  }
}

void Draft::write(double* x, std::size_t stride) const {
  const Layout::Source* const sources = layout_.sources().data() + block_.first_entry;
  // The upper triangle comes after its mirror image, and so prevails.
  for (std::size_t k = 0; k < entries_.size(); ++k) {
    const int variable = sources[k].variable;
    if (variable >= 0)
      x[variable * stride] = range_.fold(std::isnan(entries_[k]) ? 0 : entries_[k]);
  }
}

}  // namespace worstcase
