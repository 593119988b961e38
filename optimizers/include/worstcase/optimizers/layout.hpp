// The space that is searched: a vector of variables, laid out in blocks with limits and structure.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include <worstcase/precision.hpp>

namespace worstcase {

/// The number of candidates in a batch.
inline constexpr int batch_width = 8;

/// The shape, structure and limits of one input.
struct Shape {
  int rows = 1;
  int cols = 1;
  bool complex = false;
  bool symmetric = false;
  bool hermitian = false;
  bool positive_definite = false;  ///< Comes with symmetric or hermitian.
  bool increasing = false;
  bool integer = false;
  int lower_band = 1 << 30;
  int upper_band = 1 << 30;
  double lo = -HUGE_VAL;
  double hi = HUGE_VAL;
  double smallest = 1e-30;  ///< An entry is zero, or has a magnitude between these two.
  double largest = 1e30;

  int parts() const { return complex ? 2 : 1; }
  int entry_count() const { return rows * cols * parts(); }
  bool operator==(const Shape&) const = default;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(rows, cols, complex, symmetric, hermitian, positive_definite, increasing, integer,
            lower_band, upper_band, lo, hi, smallest, largest);
  }
};

/// An input within a layout. Its variables are its free entries, by columns; in a symmetric one,
/// those of the upper triangle. Its limits are tightened to numbers that an entry can take, so
/// that [lo, hi] is finite and holds all of them.
struct Block : Shape {
  int first = 0;  ///< The first of its variables,
  int size = 0;   ///< and their number.
  int first_entry = 0;
};

class Layout {
 public:
  /// Throws InputError if a shape admits no value.
  explicit Layout(std::span<const Shape> shapes, Precision precision = Precision::binary64);

  /// The number of variables, m.
  int size() const { return size_; }
  /// The number of entries that the target sees: every block in full, by columns.
  int entry_count() const { return static_cast<int>(sources_.size()); }
  const std::vector<Block>& blocks() const { return blocks_; }
  const Block& block_of(int variable) const { return blocks_[block_of_[variable]]; }
  Precision precision() const { return precision_; }

  /// The variable behind entry (i, j) of a block, or -1 where the structure makes it zero.
  int variable(const Block& block, int i, int j, int part = 0) const {
    return sources_[block.first_entry + (j * block.rows + i) * block.parts() + part].variable;
  }

  /// Where an entry comes from: `sign` times a variable, or zero if that is -1.
  struct Source {
    int variable;
    double sign;
  };
  const std::vector<Source>& sources() const { return sources_; }

  /// Whether the entries are simply the variables.
  bool dense() const { return size_ == entry_count(); }

  /// Moves x to a point that respects all limits and structure, and leaves such a point alone.
  /// Returns false if it cannot, as for a NaN. `to` may be `x`.
  bool project(const double* x, double* to) const;
  bool project(std::span<double> x) const { return project(x.data(), x.data()); }
  /// The same for a batch in lane order. Returns a bit for each lane that could be projected.
  unsigned project_batch(const double* x, double* to) const;

  /// Writes the entries of `width` points, each variable's values lying together.
  void expand(const double* x, double* entries, int width = 1) const;
  std::vector<double> entries_of(std::span<const double> x) const;
  /// The variables of a point, taken from its entries.
  std::vector<double> variables_of(std::span<const double> entries) const;

 private:
  std::vector<Block> blocks_;
  std::vector<Source> sources_;
  std::vector<int> block_of_;
  Precision precision_;
  int size_ = 0;
};

}  // namespace worstcase
