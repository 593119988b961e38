// Inputs and outputs as heat maps, with buttons that copy them as source code.
#pragma once

#include <vector>

#include <worstcase/reports/html.hpp>

namespace worstcase::html {

/// Draws the arrays of one page, within a limit on their total size.
///
/// A small array is written out cell by cell, and needs no script. A large one is packed as its
/// bits, once however often it is shown, and page.js paints it and spells it out. One that does not
/// fit is drawn coarsely, or left out, and the page says so.
class Gallery {
 public:
  /// The arrays must outlive the gallery.
  Markup heat_maps(const Arrays& arrays);
  /// Heat maps, and a button for each language.
  Markup inputs(const Arrays& arrays);

 private:
  Markup heat_map(const NamedArray& array);
  Markup literals(const Arrays& arrays);
  /// The number under which page.js finds the array, if it fits. Adds its bits to `markup` if they
  /// are not on the page yet.
  std::optional<std::size_t> pack(const Array& array, Markup& markup);
  bool take_room(std::size_t bytes);

  std::size_t room_ = 1'400'000;
  std::vector<const Array*> packed_;
};

}  // namespace worstcase::html
