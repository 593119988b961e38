// The work behind <worstcase/gtest.hpp>, compiled without GoogleTest.
#pragma once

#include <string>

#include <worstcase/hunt.hpp>

namespace worstcase::detail {

struct Assessment {
  bool passed = false;
  std::string message;
  std::string caveat;  ///< What a pass does not show, although it may seem to; or empty.
};

/// `test` is the name by which --gtest_filter selects the test that is running.
Assessment assess_hunt(HuntOptions options, const std::string& test);

Assessment assess_input(HuntOptions options, const Arrays& inputs);

}  // namespace worstcase::detail
