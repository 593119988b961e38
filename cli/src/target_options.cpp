#include "target_options.hpp"

#include "hunt/hunting.hpp"

namespace worstcase::cli {

std::vector<Option> with_settings(std::vector<Option> before, Scope widest,
                                  const std::vector<Option>& after) {
  for (const Setting& setting : hunt_settings()) {
    if (setting.scope > widest) continue;
    before.push_back({std::string(setting.name), std::string(setting.value),
                      std::string(setting.help), setting.repeats});
  }
  before.insert(before.end(), after.begin(), after.end());
  return before;
}

HuntOptions hunt_options(const Arguments& arguments, HuntOptions options) {
  options.target.name = arguments.get("TARGET").value_or(options.target.name);
  for (const Setting& setting : hunt_settings()) {
    for (const std::string& value : arguments.all(setting.name)) {
      setting.apply(options, setting.name, value);
    }
  }
  check_options(options);
  return options;
}

Problem make_problem(const Report& report, const Arguments& arguments) {
  const HuntOptions given = hunt_options(arguments, {.limits = limits_of(report)});
  return make_problem(report, given.target, given.limits);
}

}  // namespace worstcase::cli
