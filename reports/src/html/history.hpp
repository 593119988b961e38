// The course of a search.
#pragma once

#include <worstcase/reports/html.hpp>

namespace worstcase::html {

/// The best value against evaluations, coloured by the optimizer that reached it, over a table of
/// the optimizers. Its size does not grow with the history. Empty if nothing was searched.
Markup search_history(const Report& report);

}  // namespace worstcase::html
