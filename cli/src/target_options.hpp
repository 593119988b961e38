// The options that commands share with `hunt`.
#pragma once

#include <vector>

#include "command.hpp"
#include "hunt/make_problem.hpp"
#include "model/settings.hpp"

namespace worstcase::cli {

/// `before`, then the options of `hunt` up to a scope, then `after`.
std::vector<Option> with_settings(std::vector<Option> before, Scope widest,
                                  const std::vector<Option>& after = {});

inline Option target_argument() {
  return {"TARGET", "", "A target that `worstcase list` shows"};
}

inline Option report_argument() {
  return {"REPORT", "", "A report's JSON file", false, true};
}

/// `options` with TARGET and with those of hunt's options that were given.
HuntOptions hunt_options(const Arguments& arguments, HuntOptions options = {});

/// A report's problem, with the plugins, command and limits that were given.
Problem make_problem(const Report& report, const Arguments& arguments);

}  // namespace worstcase::cli
