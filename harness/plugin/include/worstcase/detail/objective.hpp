// Handles to a target's objectives. Include <worstcase/plugin.hpp> rather than this.
#pragma once

#include <exception>
#include <memory>
#include <new>
#include <string>
#include <utility>

#include <worstcase/plugin.h>
#include <worstcase/detail/refusal.hpp>

namespace worstcase {
namespace detail {

struct ObjectiveDeclaration {
  wc_objective objective{};
  std::string name;
  std::string description;
  std::shared_ptr<void> function;  ///< Owns objective.data.
};

/// Runs `body`, and turns an exception into a failed call, since none may cross the C boundary.
template <class Body>
auto guarded(wc_call* call, const Body& body) -> decltype(body()) {
  try {
    return body();
  } catch (const std::bad_alloc& error) {
    call->fail(call, WC_OUT_OF_MEMORY, error.what());
  } catch (const Refusal& error) {
    call->fail(call, WC_REFUSED, error.what());
  } catch (const std::exception& error) {
    call->fail(call, WC_FAILED, error.what());
  } catch (...) {
    call->fail(call, WC_FAILED, "an exception that is no std::exception");
  }
  return {};
}

}  // namespace detail

/// A handle to an objective that is being declared. `Function` is what evaluates it.
template <class Function>
class Objective {
 public:
  explicit Objective(detail::ObjectiveDeclaration& declaration) : declaration_(&declaration) {}

  Objective describe(std::string description) const {
    declaration_->description = std::move(description);
    return *this;
  }

  /// A value above `threshold` is a finding.
  Objective fails_above(double threshold) const {
    declaration_->objective.has_threshold = 1;
    declaration_->objective.fails_above = threshold;
    return *this;
  }

  /// How closely, relatively, the precise value must agree with the fast one; 1% by default.
  Objective tolerance(double relative) const {
    declaration_->objective.tolerance = relative;
    return *this;
  }

  /// Has candidates evaluated side by side. Defined and documented in <worstcase/lanes.hpp>.
  auto lanes() const;

  /// Has single precision run in the machine's float. Defined in <worstcase/generic.hpp>.
  auto native_single() const;

 private:
  detail::ObjectiveDeclaration* declaration_;
};

}  // namespace worstcase
