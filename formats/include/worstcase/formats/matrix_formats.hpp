// The forms in which arrays are written. Each keeps every bit.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include <worstcase/array.hpp>

namespace worstcase {

struct MatrixFormat {
  std::string_view name;
  /// With its dot.
  std::string_view extension;
  /// A file's bytes. Give it one array unless the format holds several.
  std::string (*write)(const Arrays& arrays);
  bool holds_several = false;
  bool binary = false;
};

std::span<const MatrixFormat> matrix_formats();

}  // namespace worstcase
