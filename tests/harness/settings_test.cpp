#include "model/settings.hpp"

#include <gtest/gtest.h>

#include <set>

namespace worstcase {
namespace {

TEST(Settings, EveryOptionButThoseKnownToBeHarmlessKeepsASearchFromBeingResumed) {
  // The first four are compared by what they come to.
  const std::set<std::string_view> free{"--plugin", "--objective", "--set",     "--start", "--time",
                                        "--jobs",   "--no-shrink", "--timeout", "--memory"};
  for (const Setting& setting : hunt_settings()) {
    if (free.contains(setting.name)) continue;
    HuntOptions options;
    setting.apply(options, setting.name,
                  setting.value.empty()  ? "true"
                  : setting.value == "P" ? "half"
                                         : "7");
    const auto changes = environment_changes(fixed_settings({}), fixed_settings(options));
    ASSERT_EQ(changes.size(), 1) << setting.name;
    EXPECT_TRUE(changes[0].starts_with(setting.name));
  }
}

TEST(Settings, TheDefaultsAreSoundAndABadFieldIsNamedWithItsRule) {
  check_options({});
  try {
    check_options({.seconds = -1});
    FAIL();
  } catch (const InputError& error) {
    EXPECT_STREQ(error.what(), "seconds is -1, but must be positive");
  }
}

}  // namespace
}  // namespace worstcase
