#include "starts/starts.hpp"

#include <fmt/format.h>

#include <worstcase/error.hpp>
#include <worstcase/optimizers/episode.hpp>

namespace worstcase {
namespace {

template <void (Draft::*fill)()>
void filled(Draft& draft, Random& /*random*/) {
  (draft.*fill)();
}

/// Ordinary numbers or small integers, and then one change.
template <void (Draft::*change)()>
void changed(Draft& draft, Random& random) {
  if (random.chance(0.5)) {
    draft.ordinary();
  } else {
    draft.small_integers();
  }
  (draft.*change)();
}

void varied(Draft& draft, Random& random);

constexpr StartKind kinds[] = {
    {"random", filled<&Draft::ordinary>, "Gaussian entries, or uniform ones within a range"},
    {"small-integers", filled<&Draft::small_integers>, "integers near zero, with many ties"},
    {"signs", filled<&Draft::signs>, "entries of one magnitude and random signs"},
    {"sparse", changed<&Draft::thin_out>, "mostly zeros"},
    {"banded", changed<&Draft::keep_band>,
     "diagonal, bidiagonal, triangular, Hessenberg and so on"},
    {"graded", changed<&Draft::grade>, "rows and columns scaled by powers of two"},
    {"wide", filled<&Draft::wide>, "entries of widely different magnitudes"},
    {"extreme", changed<&Draft::scale_to_an_end>,
     "the whole input scaled towards an end of the allowed magnitudes"},
    {"range-ends", filled<&Draft::range_ends>, "the ends and the integers of the range"},
    {"nearly-equal", filled<&Draft::nearly_equal>, "entries that share their leading digits"},
    {"orthogonal", filled<&Draft::orthogonal>, "a random orthogonal matrix"},
    {"low-rank", filled<&Draft::low_rank>, "close to a matrix of lower rank"},
    {"clustered", filled<&Draft::clustered>, "tight clusters of eigenvalues or singular values"},
    {"ill-conditioned", filled<&Draft::ill_conditioned>, "singular values that fall geometrically"},
    {"varied", varied, "any of the other kinds for each input, at times combined"},
};

void varied(Draft& draft, Random& random) {
  // Exact ties are the commonest kind of fault that random testing misses.
  if (random.chance(0.15)) {
    draft.small_integers();
  } else {
    kinds[random.below(std::size(kinds) - 1)].draw(draft, random);
  }
  if (random.chance(0.1)) draft.keep_band();
  if (random.chance(0.05)) draft.thin_out();
  if (random.chance(0.1)) draft.perturb();
  if (random.chance(0.05)) draft.grade();
  if (random.chance(0.05)) draft.scale_to_an_end();
}

}  // namespace

const StartKind& start_kind(std::string_view name) {
  for (const StartKind& kind : kinds) {
    if (kind.name == name) return kind;
  }
  throw InputError(fmt::format("there is no kind of start '{}'", name));
}

std::string_view draw_origin(Random& random) {
  return kinds[random.chance(0.5) ? 0 : random.below(std::size(kinds))].name;
}

std::vector<double> draw_restart(const Layout& layout, Random& random) {
  const std::string_view kind = draw_origin(random);
  return draw_start(kind, layout, random.bits());
}

StartDrawer::StartDrawer(const Layout& layout, Random& random) : random_(random) {
  for (const Block& block : layout.blocks()) drafts_.emplace_back(layout, block, random);
}

void StartDrawer::draw(const StartKind& kind, double* x, std::size_t stride) {
  for (Draft& draft : drafts_) {
    kind.draw(draft, random_);
    draft.write(x, stride);
  }
}

std::vector<Described> start_catalogue() {
  std::vector<Described> catalogue;
  for (const StartKind& kind : kinds) catalogue.push_back({kind.name, kind.description});
  return catalogue;
}

std::vector<double> draw_start(std::string_view kind, const Layout& layout, std::uint64_t seed) {
  constexpr int attempts = 8;
  Random random(seed);
  StartDrawer drawer(layout, random);
  std::vector<double> x(layout.size());
  for (int attempt = 0; attempt < attempts; ++attempt) {
    drawer.draw(start_kind(kind), x.data());
    if (layout.project(x)) break;
  }
  return x;
}

}  // namespace worstcase
