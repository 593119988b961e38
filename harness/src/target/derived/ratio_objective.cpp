#include "target/derived/ratio_objective.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/numerics/arithmetic.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/reports/profile.hpp>

#include "target/derived/derived_target.hpp"

namespace worstcase {
namespace {

constexpr std::string_view prefix = "ratio:";

class RatioObjective final : public DerivedTarget {
 public:
  RatioObjective(const std::string& name, const TargetSpec& spec, const std::string& key,
                 const std::string& value, Watch& watch)
      : DerivedTarget(spec, watch),
        rival_(load_target(variant_of(spec, key, value), watch)),
        transformation_{format_of(spec.precision).unit_roundoff()} {
    require_same_inputs(wrapped().description(), rival_->description(), key);
    const ObjectiveInfo& own = wrapped().description().objective();
    const ObjectiveInfo& other = rival_->description().objective();
    const bool plain = own.kind == WC_PLAIN || other.kind == WC_PLAIN;
    choose({.name = name,
            .description = fmt::format("{} over that with {}={}", own.name, key, value),
            .kind = plain ? WC_PLAIN : WC_MEASURED,
            .tolerance = own.tolerance + other.tolerance});
  }

  double evaluate(const double* entries, Arrays* outputs) override {
    const double other = rival_->evaluate(entries);
    // Where the rival fails there is nothing to lose to.
    if (!std::isfinite(other)) return no_value;
    return ratio(wrapped().evaluate(entries, outputs), other);
  }

  std::optional<Number> measure_in(wc_arithmetic& arithmetic,
                                   std::span<const double> entries) override {
    const std::optional<Number> own = wrapped().measure_in(arithmetic, entries);
    const std::optional<Number> other = rival_->measure_in(arithmetic, entries);
    if (!own || !other) return std::nullopt;
    // In the arithmetic itself: a quotient of approximations would pass for an exact constant.
    const ArithmeticScope scope(&arithmetic);
    return isfinite(*other) ? ratio(*own, *other) : no_value;
  }

  Paths paths_at(std::span<const double> entries) override {
    return std::max(wrapped().paths_at(entries), rival_->paths_at(entries));
  }

 private:
  /// Transformed as in a profile, or the search would only look for an error of zero to divide by.
  template <class T>
  T ratio(const T& own, const T& other) const {
    using std::isfinite;
    if (!isfinite(own)) return own;
    if (own < 0 || other < 0) return no_value;
    return minimum(transformed(own) / transformed(other), T(std::numeric_limits<double>::max()));
  }

  double transformed(double s) const { return transformation_(s); }

  /// The line lies above s just where s < u, so a maximum does without a comparison to decide.
  Number transformed(const Number& s) const {
    const auto [u, a_over_u] = transformation_;
    return maximum(s, s + a_over_u * (u - s));
  }

  std::unique_ptr<LoadedTarget> rival_;
  Transformation transformation_;
};

}  // namespace

TargetSpec variant_of(TargetSpec spec, const std::string& key, const std::string& value) {
  if (key == "objective") {
    spec.objective = value;
  } else {
    std::erase_if(spec.parameters, [&](const auto& set) { return set.first == key; });
    spec.parameters.emplace_back(key, value);
  }
  return spec;
}

std::string ratio_name(const std::string& objective, const std::string& key,
                       const std::string& value) {
  return fmt::format("{}{}:{}={}", prefix, objective, key, value);
}

void require_same_inputs(const Description& one, const Description& other, const std::string& key) {
  const auto same = [](const InputInfo& a, const InputInfo& b) {
    return a.name == b.name && a.shape == b.shape;
  };
  if (std::equal(one.inputs.begin(), one.inputs.end(), other.inputs.begin(), other.inputs.end(),
                 same)) {
    return;
  }
  throw InputError(fmt::format(
      "{} changes the shape or limits of the inputs of {}, but variants must take the same inputs",
      key, one.name));
}

std::unique_ptr<LoadedTarget> ratio_objective(const TargetSpec& spec, Watch& watch) {
  const std::string& name = spec.objective;
  if (!name.starts_with(prefix)) return nullptr;
  const std::size_t equals = name.find('=');
  if (equals == std::string::npos || name.substr(equals + 1).starts_with(prefix)) {
    throw InputError(fmt::format(
        "the objective '{}' must be ratio:[OBJECTIVE:]KEY=VALUE, as in ratio:pivot=rook", name));
  }
  const std::size_t colon = name.rfind(':', equals);
  TargetSpec own = spec;
  own.objective = colon < prefix.size() ? "" : name.substr(prefix.size(), colon - prefix.size());
  return std::make_unique<RatioObjective>(name, own, name.substr(colon + 1, equals - colon - 1),
                                          name.substr(equals + 1), watch);
}

}  // namespace worstcase
