// The parts of a profile's page, which a comparison's page shares.
#pragma once

#include <worstcase/reports/html.hpp>
#include <worstcase/reports/profile.hpp>

namespace worstcase {

/// Who is best most often, and who stays nearest to the best, in a sentence.
std::string profile_verdict(const Measures& measures, const Profile& profile);

/// The counts of problems, zeros, ties and failures.
html::Markup profile_tiles(const Measures& measures, const Profile& profile);

/// The curves and their table, with a slider for the parameter a unless the profile is raw.
html::Markup profile_section(const Measures& measures, const Profile& profile);

}  // namespace worstcase
