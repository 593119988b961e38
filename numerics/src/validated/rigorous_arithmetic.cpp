#include <worstcase/numerics/validated/rigorous_arithmetic.hpp>

#include <array>

namespace worstcase {
namespace {

constexpr std::array<std::string_view, 4> method_names{"natural", "mean-value", "affine", "taylor"};

}  // namespace

std::string_view explain(Obstacle obstacle) {
  switch (obstacle) {
    case Obstacle::none:
      return "the enclosure is too wide";
    case Obstacle::comparison:
      return "a comparison could not be decided";
    case Obstacle::domain:
      return "a divisor may be zero, or an argument outside its function's domain";
    case Obstacle::non_finite:
      return "the code computes with an infinity or a NaN";
    case Obstacle::overflow:
      return "an operation may overflow";
    case Obstacle::library_function:
      return "the code calls a library function whose rounding error has no proved bound";
    case Obstacle::size:
      return "the exact numbers grew too long";
    case Obstacle::work:
      return "the evaluation takes too many operations";
    case Obstacle::leak:
      return "the code casts a number out of its arithmetic, or keeps one between evaluations";
    case Obstacle::limits:
      return "the code depends on the precision that it runs in, through numeric_limits";
    case Obstacle::floating_point_state:
      return "the code changes the rounding mode or flushes subnormal numbers";
  }
  return {};
}

std::string_view name_of(EnclosureMethod method) {
  return method_names[static_cast<std::size_t>(method)];
}

std::optional<EnclosureMethod> enclosure_method_named(std::string_view name) {
  const auto* found = std::find(method_names.begin(), method_names.end(), name);
  if (found == method_names.end()) return std::nullopt;
  return static_cast<EnclosureMethod>(found - method_names.begin());
}

std::optional<bool> RigorousArithmetic::next_turn() {
  if (path_ == nullptr || turns_ == max_path_length_) return std::nullopt;
  if (turns_ == path_->size()) path_->push_back(false);
  return (*path_)[turns_++];
}

}  // namespace worstcase
