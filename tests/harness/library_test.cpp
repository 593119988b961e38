// A hunt as a library call, on targets that are linked into the program.
#include <gtest/gtest.h>

#include <worstcase/plugin.h>
#include <worstcase/hunt.hpp>

namespace worstcase {
namespace {

double hill(void* /*data*/, wc_call* call) {
  const double* x = call->entries;
  return 1 - (x[0] - 0.25) * (x[0] - 0.25) - (x[1] + 0.5) * (x[1] + 0.5);
}

/// Declared as a plugin of an earlier, shorter ABI would: its structures end early.
void define_hill(wc_host* host) {
  wc_input input{
      .size = offsetof(wc_input, lower_band), .name = "x", .rank = WC_VECTOR, .rows = 2, .cols = 1};
  input.start_name = "beyond the size, and so never read";
  host->input(host, &input);
  wc_objective objective{
      .size = offsetof(wc_objective, has_threshold), .name = "height", .evaluate = hill};
  objective.has_threshold = 1;
  host->objective(host, &objective);
}

TEST(Library, OptionsGoInAndAReportComesOut) {
  const Report report = hunt({.target = {"hill"}, .evaluations = 5000, .jobs = 2});
  ASSERT_TRUE(report.worst);
  EXPECT_NEAR(report.worst->inputs[0].value(0, 0), 0.25, 1e-3);
  EXPECT_NEAR(report.worst->inputs[0].value(1, 0), -0.5, 1e-3);
  EXPECT_EQ(report.search.evaluations, 5000);
  EXPECT_TRUE(report.findings.empty());
}

TEST(Library, StartsFromAnArrayAndFromACorpus) {
  const Array top{Rank::vector, 2, 1, false, {0.25, -0.5}};
  HuntOptions options{.target = {"hill"}, .starts = {{.value = top}}, .evaluations = 1};
  EXPECT_EQ(hunt(options).worst.value().value, 1);
  options = {.target = {"hill"}, .evaluations = 20, .corpus = {{{"x", top}}}};
  EXPECT_EQ(hunt(options).worst.value().value, 1);
}

TEST(Library, ReturnsWhatItHasWhenInterrupted) {
  std::atomic<bool> interrupt = false;
  const auto progress = [&](const Progress& so_far) { interrupt = so_far.best.has_value(); };
  const Report report =
      hunt({.target = {"hill"}, .seconds = 3600, .progress = progress, .interrupt = &interrupt});
  EXPECT_EQ(report.search.stop, Stop::interrupted);
  EXPECT_TRUE(report.worst);
}

TEST(Library, ThrowsInputErrorForBadOptions) {
  EXPECT_THROW(hunt({.target = {"valley"}}), InputError);
  EXPECT_THROW(hunt({.target = {"hill"}, .evaluations = -1}), InputError);
  EXPECT_THROW(hunt({.target = {"hill"}, .starts = {{.value = Array{Rank::vector, 2, 1}}}}),
               InputError);
}

}  // namespace
}  // namespace worstcase

const wc_plugin* worstcase_plugin() {
  static const wc_target target{"hill", worstcase::define_hill};
  static const wc_plugin plugin{WC_ABI_VERSION, 1, &target};
  return &plugin;
}
