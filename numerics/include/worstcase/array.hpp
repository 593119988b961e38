// Numbers with a shape: the form in which inputs and outputs are kept, read and written.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

namespace worstcase {

enum class Rank { scalar, vector, matrix };

/// A dense scalar, vector (one column) or matrix.
struct Array {
  Rank rank = Rank::matrix;
  int rows = 0;
  int cols = 0;
  bool complex = false;
  /// By columns. A complex entry is its real part followed by its imaginary part.
  std::vector<double> data;

  /// The number of doubles in an entry.
  int parts() const { return complex ? 2 : 1; }
  /// Entry (i, j), counted from 0; part 1 is the imaginary one.
  double operator()(int i, int j, int part = 0) const { return data[index(i, j, part)]; }
  double& operator()(int i, int j, int part = 0) { return data[index(i, j, part)]; }
  std::size_t index(int i, int j, int part = 0) const {
    return (static_cast<std::size_t>(j) * rows + i) * parts() + part;
  }

  static Array zeros(int rows, int cols, bool complex = false) {
    const std::size_t size = static_cast<std::size_t>(rows) * cols * (complex ? 2 : 1);
    return {Rank::matrix, rows, cols, complex, std::vector<double>(size)};
  }

  bool operator==(const Array&) const = default;
};

struct NamedArray {
  std::string name;
  Array value;

  bool operator==(const NamedArray&) const = default;
};

/// A target's inputs or outputs, in the order of their declaration.
using Arrays = std::vector<NamedArray>;

}  // namespace worstcase
