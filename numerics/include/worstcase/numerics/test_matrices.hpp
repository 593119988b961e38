// The named matrices that serve as starts and as test problems.
#pragma once

#include <optional>
#include <span>
#include <string_view>

#include <worstcase/array.hpp>

namespace worstcase {

struct TestMatrix {
  std::string_view name;
  std::string_view formula;
  /// Entry (i, j), counted from 1, of the matrix of order n.
  double (*entry)(int i, int j, int n);
};

std::span<const TestMatrix> test_matrices();

/// The leading rows and columns of the named matrix of order max(rows, cols), if there is one.
std::optional<Array> test_matrix(std::string_view name, int rows, int cols);

}  // namespace worstcase
