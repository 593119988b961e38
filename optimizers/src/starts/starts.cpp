#include "starts/starts.hpp"

#include <fmt/format.h>

#include <algorithm>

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

struct KindEntry {
  StartKind kind;
  std::string_view name;
  void (*draw)(Draft&, Random&);
  std::string_view description;
};

constexpr KindEntry kinds[] = {
    {StartKind::random, "random", filled<&Draft::ordinary>,
     "Gaussian entries, or uniform ones within a range"},
    {StartKind::small_integers, "small-integers", filled<&Draft::small_integers>,
     "integers near zero, with many ties"},
    {StartKind::signs, "signs", filled<&Draft::signs>, "entries of one magnitude and random signs"},
    {StartKind::sparse, "sparse", changed<&Draft::thin_out>, "mostly zeros"},
    {StartKind::banded, "banded", changed<&Draft::keep_band>,
     "diagonal, bidiagonal, triangular, Hessenberg and so on"},
    {StartKind::graded, "graded", changed<&Draft::grade>,
     "rows and columns scaled by powers of two"},
    {StartKind::wide, "wide", filled<&Draft::wide>, "entries of widely different magnitudes"},
    {StartKind::extreme, "extreme", changed<&Draft::scale_to_an_end>,
     "the whole input scaled towards an end of the allowed magnitudes"},
    {StartKind::range_ends, "range-ends", filled<&Draft::range_ends>,
     "the ends and the integers of the range"},
    {StartKind::nearly_equal, "nearly-equal", filled<&Draft::nearly_equal>,
     "entries that share their leading digits"},
    {StartKind::orthogonal, "orthogonal", filled<&Draft::orthogonal>, "a random orthogonal matrix"},
    {StartKind::low_rank, "low-rank", filled<&Draft::low_rank>, "close to a matrix of lower rank"},
    {StartKind::clustered, "clustered", filled<&Draft::clustered>,
     "tight clusters of eigenvalues or singular values"},
    {StartKind::ill_conditioned, "ill-conditioned", filled<&Draft::ill_conditioned>,
     "singular values that fall geometrically"},
    {StartKind::varied, "varied", varied,
     "any of the other kinds for each input, at times combined"},
};

constexpr const KindEntry& entry_of(StartKind kind) {
  return kinds[static_cast<std::size_t>(kind)];
}

static_assert(std::ranges::all_of(kinds,
                                  [](const KindEntry& e) { return &entry_of(e.kind) == &e; }),
              "the table follows the order of the enum");
static_assert(&entry_of(StartKind::varied) + 1 == std::end(kinds), "varied draws those before it");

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

std::string_view name_of(StartKind kind) {
  return entry_of(kind).name;
}

StartKind draw_start_kind(Random& random) {
  return random.chance(0.5) ? StartKind::random : kinds[random.below(std::size(kinds))].kind;
}

std::vector<double> draw_restart(const Layout& layout, Random& random) {
  const StartKind kind = draw_start_kind(random);
  return draw_start(kind, layout, random.bits());
}

StartDrawer::StartDrawer(const Layout& layout, Random& random) : random_(random) {
  for (const Block& block : layout.blocks()) drafts_.emplace_back(layout, block, random);
}

void StartDrawer::draw(StartKind kind, double* x, std::size_t stride) {
  for (Draft& draft : drafts_) {
    entry_of(kind).draw(draft, random_);
    draft.write(x, stride);
  }
}

std::vector<Described> start_catalogue() {
  std::vector<Described> catalogue;
  for (const KindEntry& entry : kinds) catalogue.push_back({entry.name, entry.description});
  return catalogue;
}

std::vector<double> draw_start(StartKind kind, const Layout& layout, std::uint64_t seed) {
  constexpr int attempts = 8;
  Random random(seed);
  StartDrawer drawer(layout, random);
  std::vector<double> x(layout.size());
  for (int attempt = 0; attempt < attempts; ++attempt) {
    drawer.draw(kind, x.data());
    if (layout.project(x)) break;
  }
  return x;
}

std::vector<double> draw_start(std::string_view kind, const Layout& layout, std::uint64_t seed) {
  for (const KindEntry& entry : kinds) {
    if (entry.name == kind) return draw_start(entry.kind, layout, seed);
  }
  throw InputError(fmt::format("there is no kind of start '{}'", kind));
}

}  // namespace worstcase
