// Draws starts of every kind.
#pragma once

#include <string_view>
#include <vector>

#include "starts/draft.hpp"

namespace worstcase {

struct StartKind {
  std::string_view name;
  void (*draw)(Draft&, Random&);
  std::string_view description;
};

/// Throws InputError if the catalogue has no such kind.
const StartKind& start_kind(std::string_view name);

/// The kind of start for a restart: `random` half the time, and otherwise any.
std::string_view draw_origin(Random& random);
/// A start of such a kind.
std::vector<double> draw_restart(const Layout& layout, Random& random);

/// Draws any number of points without allocating.
class StartDrawer {
 public:
  StartDrawer(const Layout& layout, Random& random);

  /// Writes a point, not yet projected, to x[variable * stride].
  void draw(const StartKind& kind, double* x, std::size_t stride = 1);

 private:
  Random& random_;
  std::vector<Draft> drafts_;
};

}  // namespace worstcase
