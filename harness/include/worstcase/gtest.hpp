// Hunts as GoogleTest assertions. Link worstcase::harness and GoogleTest; see docs/own-tests.md.
//
//   EXPECT_TRUE(worstcase::finds_nothing({.target = {"my-lu"}, .fail_above = 1e-12}));
#pragma once

#include <gtest/gtest.h>

#include <iostream>
#include <string>

#include <worstcase/detail/assertion.hpp>
#include <worstcase/hunt.hpp>

namespace worstcase {
namespace detail {

inline ::testing::AssertionResult as_assertion(const Assessment& assessment) {
  // GoogleTest shows no message of an assertion that passes.
  if (!assessment.caveat.empty()) {
    std::cout << "[ WARNING  ] " << assessment.caveat << std::endl;
    ::testing::Test::RecordProperty("worstcase_warning", assessment.caveat);
  }
  return ::testing::AssertionResult(assessment.passed) << assessment.message;
}

}  // namespace detail

/// Runs a hunt, of 20,000 evaluations unless the options give a budget. It fails on a finding, and
/// then prints the input and a command that replays it; it also fails if the hunt cannot run.
/// With no threshold, in the options or the target, it checks no accuracy, and warns of that.
inline ::testing::AssertionResult finds_nothing(const HuntOptions& options) {
  const ::testing::TestInfo* test = ::testing::UnitTest::GetInstance()->current_test_info();
  const std::string name =
      test != nullptr ? std::string(test->test_suite_name()) + "." + test->name() : "*";
  return detail::as_assertion(detail::assess_hunt(options, name));
}

/// Evaluates the target once, in a worker, at the inputs. It fails on a finding. If the test
/// program itself declares the target, the plugins are not loaded.
inline ::testing::AssertionResult passes_at(const HuntOptions& options, const Arrays& inputs) {
  return detail::as_assertion(detail::assess_input(options, inputs));
}

}  // namespace worstcase
