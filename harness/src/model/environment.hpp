// What a result may depend on besides its input.
#pragma once

#include <string>

#include <worstcase/reports/environment.hpp>

#include "model/description.hpp"

namespace worstcase {

/// The names and values of Report::environment.
NamedTexts environment_of(const Description& target);

std::string version();

}  // namespace worstcase
