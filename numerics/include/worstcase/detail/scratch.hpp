// Matrices for the work of one evaluation. Include <worstcase/scalar.hpp> rather than this.
#pragma once

#include <Eigen/Core>
#include <array>
#include <bit>
#include <cstddef>
#include <memory>
#include <new>
#include <utility>

namespace worstcase {
namespace detail {

/// A thread's spare blocks, in a list for each power of two. Hidden, so that each plugin has its
/// own.
class __attribute__((visibility("hidden"))) Pool {
 public:
  static int order_for(std::size_t bytes) { return static_cast<int>(std::bit_width(bytes | 63)); }

  static void* take(int order) {
    Block* block = spare_[order];
    if (block == nullptr) return allocate(order);
    spare_[order] = block->next;
    return block;
  }

  static void give_back(void* memory, int order) {
    spare_[order] = new (memory) Block{spare_[order]};
  }

  ~Pool() {
    for (Block*& block : spare_) {
      while (block != nullptr) ::operator delete(std::exchange(block, block->next), cache_line);
    }
  }

 private:
  struct Block {
    Block* next;
  };

  __attribute__((noinline)) static void* allocate(int order) {
    // Only this rare path pays for the check that a thread_local with a destructor needs.
    thread_local const Pool emptied_with_the_thread;
    return ::operator new (std::size_t{1} << order, cache_line);
  }

  static constexpr std::align_val_t cache_line{64};
  static inline thread_local std::array<Block*, 65> spare_{};
};

/// A matrix that someone else owns, stored by columns without gaps.
template <class T>
class View {
 public:
  using Scalar = T;
  static constexpr int ColsAtCompileTime = Eigen::Dynamic;

  View(const T* data, Eigen::Index rows, Eigen::Index cols)
      : data_(data), rows_(rows), cols_(cols) {}

  int rows() const { return static_cast<int>(rows_); }
  int cols() const { return static_cast<int>(cols_); }
  int size() const { return rows() * cols(); }
  const T* data() const { return data_; }
  const T& operator()(Eigen::Index i, Eigen::Index j) const { return data_[i + j * rows_]; }
  const T& operator()(Eigen::Index k) const { return data_[k]; }
  const View& eval() const { return *this; }

 protected:
  const T* data_;
  Eigen::Index rows_;
  Eigen::Index cols_;
};

struct Uninitialized {};
inline constexpr Uninitialized uninitialized;

}  // namespace detail

/// A matrix, stored by columns, that reuses the memory of earlier ones: after the first evaluation
/// it allocates nothing. It can be recorded, measured, and returned by an algorithm.
template <class T, int Cols>
class Scratch : public detail::View<T> {
  using Base = detail::View<T>;

 public:
  static constexpr int ColsAtCompileTime = Cols;

  /// Filled with zeros.
  explicit Scratch(Eigen::Index rows, Eigen::Index cols = 1) : Base(take(rows * cols), rows, cols) {
    for (int k = 0; k < this->size(); ++k) new (data() + k) T(0);
  }

  Scratch(Eigen::Index rows, Eigen::Index cols, detail::Uninitialized /*tag*/)
      : Base(take(rows * cols), rows, cols) {
    std::uninitialized_default_construct_n(data(), this->size());
  }

  /// A copy of an Eigen matrix or expression, or of other scratch storage.
  template <class Source>
  requires requires(const Source& source) { source.eval(); }
  Scratch(const Source& source)
      : Base(take(source.rows() * source.cols()), source.rows(), source.cols()) {
    fill(source);
  }

  Scratch(const Scratch& other) : Base(take(other.size()), other.rows(), other.cols()) {
    fill(other);
  }
  Scratch(Scratch&& other) noexcept : Base(std::exchange<Base>(other, Base(nullptr, 0, 0))) {}
  Scratch& operator=(Scratch other) noexcept {
    std::swap<Base>(*this, other);
    return *this;
  }
  ~Scratch() {
    if (data() == nullptr) return;
    std::destroy_n(data(), this->size());
    detail::Pool::give_back(data(), detail::Pool::order_for(sizeof(T) * this->size()));
  }

  using Base::data;
  using Base::operator();
  T* data() { return const_cast<T*>(this->data_); }
  T& operator()(Eigen::Index i, Eigen::Index j) { return data()[i + j * this->rows_]; }
  T& operator()(Eigen::Index k) { return data()[k]; }

  /// The same entries, for Eigen's expressions.
  auto map() {
    return Eigen::Map<Eigen::Matrix<T, Eigen::Dynamic, Cols>>(data(), this->rows_, this->cols_);
  }
  auto map() const {
    using Plain = Eigen::Matrix<T, Eigen::Dynamic, Cols>;
    return Eigen::Map<const Plain>(data(), this->rows_, this->cols_);
  }

 private:
  static T* take(Eigen::Index size) {
    return static_cast<T*>(detail::Pool::take(detail::Pool::order_for(sizeof(T) * size)));
  }

  template <class Source>
  void fill(const Source& source);
};

template <class T>
using ScratchMatrix = Scratch<T, Eigen::Dynamic>;
template <class T>
using ScratchVector = Scratch<T, 1>;

namespace detail {

/// Whether a matrix's entries are known to lie by columns, without gaps, at its data().
template <class Source>
inline constexpr bool is_packed = std::is_base_of_v<View<typename Source::Scalar>, Source>;
template <class T, int Rows, int Cols, int Options, int MaxRows, int MaxCols>
inline constexpr bool is_packed<Eigen::Matrix<T, Rows, Cols, Options, MaxRows, MaxCols>> =
    (Options & Eigen::RowMajor) == 0;
template <class Plain>
inline constexpr bool is_packed<Eigen::Map<Plain>> = is_packed<std::remove_const_t<Plain>>;

}  // namespace detail

template <class T, int Cols>
template <class Source>
void Scratch<T, Cols>::fill(const Source& source) {
  T* to = data();
  if constexpr (detail::is_packed<Source>) {
    const auto* from = source.data();
    for (const T* end = to + this->size(); to != end;) new (to++) T(*from++);
  } else if constexpr (requires { source.data(); }) {
    for (int j = 0; j < this->cols(); ++j) {
      for (int i = 0; i < this->rows(); ++i) new (to++) T(source.coeff(i, j));
    }
  } else {
    fill(source.eval());
  }
}

}  // namespace worstcase
