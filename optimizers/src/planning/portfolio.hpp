// The planner behind `auto`.
#pragma once

#include <memory>

#include <worstcase/optimizers/planner.hpp>

namespace worstcase {

std::unique_ptr<Planner> make_portfolio(const Layout& layout, const PlanOptions& options);

}  // namespace worstcase
