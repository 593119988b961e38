#include <fmt/format.h>

#include <algorithm>

#include <worstcase/formats/files.hpp>
#include <worstcase/formats/matrix_file.hpp>
#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/table.hpp>
#include <worstcase/formats/text.hpp>

#include "checks/noise.hpp"
#include "output.hpp"
#include "overwriting.hpp"
#include "target_options.hpp"

namespace worstcase::cli {
namespace {

/// The numbers of one row or one column.
std::vector<double> values_in(const std::string& file) {
  const std::string bytes = read_file(file);
  const bool tabular = !bytes.starts_with("\x93NUMPY") && !bytes.starts_with("MATLAB") &&
                       !bytes.starts_with("%%") && !bytes.starts_with('[');
  const Array array = tabular ? Table(bytes, file, {.one_column = true}).matrix()
                              : parse_variables(bytes, file).arrays.front().value;
  if (array.complex || std::min(array.rows, array.cols) > 1) {
    refuse_at(file, 0,
              fmt::format("expected one row or column of real values, but found {} by {}{}",
                          array.rows, array.cols, array.complex ? " complex ones" : ""));
  }
  for (std::size_t i = 0; i < array.data.size(); ++i) {
    if (std::isfinite(array.data[i])) continue;
    refuse_at(file, 0,
              fmt::format("value {} is {}, but a noise level needs finite values", i + 1,
                          std::isnan(array.data[i]) ? "NaN" : "infinite"));
  }
  return array.data;
}

NoiseReport of_values(const Arguments& arguments) {
  for (const char* name : {"TARGET", "--exec", "--start", "--output", "--direction", "--directions",
                           "--points", "--step", "--fixed-step"}) {
    if (arguments.has(name)) throw InputError(fmt::format("--values does not go with {}", name));
  }
  const RangeTest test = arguments.has("--pure-noise") ? RangeTest::waived : RangeTest::applied;
  const std::vector<double> values = values_in(*arguments.get("--values"));
  NoiseReport report{.directions = {estimate_noise(values, test)}};
  if (!report.directions[0].noise && estimate_noise(values, RangeTest::waived).noise) {
    report.warnings.emplace_back("if the values are themselves rounding errors, add --pure-noise");
  }
  return report;
}

/// TARGET may be a report, which stands for its question and its worst input.
Problem problem_of(const Arguments& arguments) {
  const std::string name = arguments.get("TARGET").value_or("");
  if (name.empty() && !arguments.has("--exec")) {
    throw InputError("noise needs a target, a report, --exec or --values");
  }
  if (!name.ends_with(".json")) return make_problem(hunt_options(arguments));
  const Report report = read_report(name);
  HuntOptions options = hunt_options(arguments, {.limits = limits_of(report)});
  const TargetSpec stored = spec_of(report.target, options.target);
  options =
      hunt_options(arguments, {.target = stored, .starts = {{name}}, .limits = options.limits});
  options.target.name = stored.name;
  options.target.plugins = stored.plugins;
  return make_problem(options);
}

std::vector<double> direction_in(const std::string& source) {
  std::error_code ignored;
  const bool typed = !std::filesystem::exists(source, ignored) && is_typed_matrix(source);
  std::vector<double> entries;
  for (const NamedArray& array : typed ? parse_typed_matrix(source, "--direction")
                                       : parse_matrix_file(read_file(source), source)) {
    entries.insert(entries.end(), array.value.data.begin(), array.value.data.end());
  }
  return entries;
}

NoiseReport of_target(const Arguments& arguments) {
  if (arguments.has("--pure-noise")) throw InputError("--pure-noise goes only with --values");
  NoiseOptions options{.output = arguments.get("--output").value_or(""),
                       .fixed_step = arguments.has("--fixed-step"),
                       .seed = hunt_options(arguments).seed};
  if (const auto points = arguments.get("--points")) {
    options.points = static_cast<int>(parse_count("--points", *points, 4, 10000));
  }
  if (const auto directions = arguments.get("--directions")) {
    if (arguments.has("--direction"))
      throw InputError("give --direction or --directions, not both");
    options.directions = static_cast<int>(parse_count("--directions", *directions, 1, 10000));
  }
  if (const auto direction = arguments.get("--direction"))
    options.direction = direction_in(*direction);
  if (const auto step = arguments.get("--step")) options.step = parse_real("--step", *step);
  return measure_noise(problem_of(arguments), options);
}

int run(const Arguments& arguments) {
  const Destination destination(arguments.get("--out"));
  for (const char* input : {"TARGET", "--values"}) {
    require_other_file(destination.file(), arguments.get(input).value_or(""));
  }
  const NoiseReport report =
      arguments.has("--values") ? of_values(arguments) : of_target(arguments);
  for (const std::string& warning : report.warnings) warn("warning: " + warning);
  destination.deliver(noise_json(report), noise_text(report));
  const NoiseEstimate& estimate = report.directions[headline_of(report)];
  if (estimate.status != NoiseStatus::not_finite) return success;
  warn("worstcase: no noise level, since " + estimate.note);
  return not_done;
}

const Declare command(
    {"noise",
     "Estimate the computational noise of a target, or of given values",
     with_settings(
         {{"TARGET", "", "A target, or a report (.json) for its worst input"}}, Scope::point,
         {{"--output", "NAME", "Measure this recorded output rather than the objective"},
          {"--points", "N", "Equally spaced points along a direction (9)"},
          {"--directions", "N", "Random directions, of which the median counts (5)"},
          {"--direction", "P", "The one direction to take: a file, or numbers"},
          {"--step", "H", "The first spacing to try; relative, unless --direction is given"},
          {"--fixed-step", "", "Do not adjust the spacing"},
          {"--values", "FILE", "Use these values of a function at equally spaced points"},
          {"--pure-noise", "", "The values are rounding errors, so their range is no objection"},
          out_option()}),
     {"worstcase noise krylov --set solver=bicgstab --output y", "worstcase noise report.json",
      "worstcase noise --values samples.txt"},
     run});

}  // namespace
}  // namespace worstcase::cli
