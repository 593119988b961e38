// A finding as a regression test.
#pragma once

#include <string>

#include <worstcase/report.hpp>

namespace worstcase {

/// A whole GoogleTest source file that evaluates the report's target at the inputs, which it holds
/// bit for bit, and fails on a finding. If the report has neither a threshold nor a finding, the
/// test fails when the value there is ten times worse than the report's worst.
std::string gtest_case(const Report& report, const Arrays& inputs);

}  // namespace worstcase
