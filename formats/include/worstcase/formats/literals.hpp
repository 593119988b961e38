// Arrays as source code that gives back every bit.
#pragma once

#include <string>
#include <string_view>

#include <worstcase/array.hpp>

namespace worstcase {

enum class Language { cpp, numpy, matlab, julia };

/// A name that is legal in the language: other characters become "_", and a keyword gains one.
std::string identifier(std::string_view name, Language language);

/// The arrays under distinct identifiers. A name that is legal stays, and another gains "_2" and so
/// on if its identifier is taken.
Arrays with_identifiers(Arrays arrays, Language language);

/// An expression for a double. In C++, a non-finite one needs <limits>.
std::string literal(double value, Language language);

/// A statement, ending in a newline, that defines the variable identifier(name): a double, or an
/// Eigen, NumPy (as np), MATLAB or Julia vector or matrix.
std::string literal(const NamedArray& array, Language language);

/// The statements for all the arrays, named as by with_identifiers.
std::string literal(const Arrays& arrays, Language language);

}  // namespace worstcase
