// The structures that an input can have, by the words and flags that name them.
#pragma once

#include <array>
#include <string_view>

#include <worstcase/plugin.h>
#include <worstcase/optimizers/layout.hpp>

namespace worstcase {

struct Structure {
  std::string_view word;  ///< In `--input`.
  unsigned flag;          ///< In the plugin ABI.
  bool Shape::*member;
  std::string_view adjective;
  /// Whether a shape can have it, and otherwise the rule that it breaks.
  bool (*suits)(const Shape&) = nullptr;
  std::string_view rule = {};
  /// For one that ties entries together, which no box can express: what an entry does to break it.
  std::string_view objection = {};
};

namespace structure_rules {

constexpr bool is_square(const Shape& shape) {
  return shape.rows == shape.cols;
}

constexpr bool is_real_vector(const Shape& shape) {
  return !shape.complex && (shape.rows == 1 || shape.cols == 1);
}

inline constexpr std::string_view only_square =
    "only a square matrix can be symmetric, Hermitian or positive definite";

}  // namespace structure_rules

inline constexpr std::array structures{
    Structure{"complex", WC_COMPLEX, &Shape::complex, "complex"},
    Structure{"symmetric", WC_SYMMETRIC, &Shape::symmetric, "symmetric", structure_rules::is_square,
              structure_rules::only_square},
    Structure{"hermitian", WC_HERMITIAN, &Shape::hermitian, "Hermitian", structure_rules::is_square,
              structure_rules::only_square},
    Structure{"positive-definite", WC_POSITIVE_DEFINITE, &Shape::positive_definite,
              "positive definite", structure_rules::is_square, structure_rules::only_square,
              "keeps the matrix from being safely positive definite"},
    Structure{"increasing", WC_INCREASING, &Shape::increasing, "increasing",
              structure_rules::is_real_vector, "only a real vector can be increasing",
              "keeps the entries from increasing strictly"},
    Structure{"integer", WC_INTEGER, &Shape::integer, "integer"}};

}  // namespace worstcase
