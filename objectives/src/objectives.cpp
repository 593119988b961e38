// The measures, compiled once for double and for Number.
#include <worstcase/detail/elimination.hpp>

namespace worstcase::detail {

template Number norm_max(View<Number>);
template Number growth_factor(View<Number>, Pivoting);
template double growth_factor(View<double>, Pivoting);
template struct Lu<Number>;
template struct Lu<double>;

}  // namespace worstcase::detail
