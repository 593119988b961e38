// Draws starts of every kind.
#pragma once

#include <string_view>
#include <vector>

#include "starts/draft.hpp"

namespace worstcase {

enum class StartKind {
  random,
  small_integers,
  signs,
  sparse,
  banded,
  graded,
  wide,
  extreme,
  range_ends,
  nearly_equal,
  orthogonal,
  low_rank,
  clustered,
  ill_conditioned,
  varied,
};

/// Its name in the catalogue, and as the origin of an episode.
std::string_view name_of(StartKind kind);

/// The kind of start for a restart: `random` half the time, and otherwise any.
StartKind draw_start_kind(Random& random);
/// A start of such a kind.
std::vector<double> draw_restart(const Layout& layout, Random& random);
/// Draws the variables of a start. They are projected if they can be.
std::vector<double> draw_start(StartKind kind, const Layout& layout, std::uint64_t seed);

/// Draws any number of points without allocating.
class StartDrawer {
 public:
  StartDrawer(const Layout& layout, Random& random);

  /// Writes a point, not yet projected, to x[variable * stride].
  void draw(StartKind kind, double* x, std::size_t stride = 1);

 private:
  Random& random_;
  std::vector<Draft> drafts_;
};

}  // namespace worstcase
