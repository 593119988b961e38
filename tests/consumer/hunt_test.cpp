#include <worstcase/gtest.hpp>

TEST(Root, IsAccurate) {
  EXPECT_TRUE(worstcase::finds_nothing({.target = {.name = "root"}, .fail_above = 1e-14}));
}

TEST(AHuntThatCannotRun, Fails) {
  EXPECT_FALSE(worstcase::finds_nothing({.target = {.name = "rot"}}));
}

TEST(Root, DoesNotBreak) {
  EXPECT_TRUE(worstcase::finds_nothing({.target = {.name = "root"}, .evaluations = 100}));
}
