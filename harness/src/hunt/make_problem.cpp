#include "hunt/make_problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include <worstcase/formats/files.hpp>
#include <worstcase/formats/matrix_file.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/numerics/test_matrices.hpp>
#include <worstcase/optimizers/episode.hpp>
#include <worstcase/reports/report_json.hpp>

#include "isolation/prober.hpp"

namespace worstcase {
namespace {

/// A start with its file read. It has arrays unless it is a name.
struct ReadStart {
  std::string source;
  std::string input;
  Arrays arrays;
  bool typed = false;  ///< On the command line, where one number stands for every entry.
};

std::vector<std::string> start_names() {
  std::vector<std::string> names;
  for (const Described& kind : start_catalogue()) names.emplace_back(kind.name);
  for (const TestMatrix& matrix : test_matrices()) names.emplace_back(matrix.name);
  return names;
}

Arrays inputs_of(const Report& report, const std::string& file) {
  if (report.worst) return report.worst->inputs;
  if (!report.findings.empty()) return report.findings.front().inputs;
  throw InputError(fmt::format("the report {} holds no input to start from", file));
}

ReadStart read_start(const Start& start, const Description& target) {
  const std::string& source = start.source;
  if (start.value) return {"given", start.input, {{"", *start.value}}};
  const std::vector<std::string> names = start_names();
  if (std::count(names.begin(), names.end(), source) > 0) return {source, start.input};
  std::error_code ignored;
  if (!std::filesystem::exists(source, ignored)) {
    if (is_typed_matrix(source)) {
      return {source, start.input, parse_typed_matrix(source, "--start"), true};
    }
    if (source.find_first_of("./") == std::string::npos) {
      throw InputError(unknown_name("start", source, names));
    }
  }
  const std::string bytes = read_file(source);
  if (is_report(bytes))
    return {source, start.input, inputs_of(parse_report(bytes, source), source)};
  MatrixFile file = parse_variables(bytes, source);
  for (const InputInfo& input : target.inputs) {
    if (start.input.empty() || start.input == input.name) file.require_not_left_out(input.name);
  }
  return {source, start.input, std::move(file.arrays)};
}

std::size_t input_index(const Description& target, const std::string& name) {
  std::vector<std::string> names;
  for (const InputInfo& input : target.inputs) {
    if (input.name == name) return names.size();
    names.push_back(input.name);
  }
  throw InputError(fmt::format("--start: {}", unknown_name("input", name, names)));
}

/// What each input starts from: a name, or one array.
std::vector<std::optional<ReadStart>> assign(const Description& target,
                                             const std::vector<ReadStart>& starts) {
  std::vector<std::optional<ReadStart>> assigned(target.inputs.size());
  const auto give = [&](std::size_t index, const ReadStart& start, const NamedArray* array) {
    // A start that names its input prevails, whatever the order.
    if (start.input.empty() && assigned[index] && !assigned[index]->input.empty()) return;
    assigned[index] = {start.source, start.input, array ? Arrays{*array} : Arrays{}, start.typed};
  };
  for (const ReadStart& start : starts) {
    const std::size_t named = start.input.empty() ? 0 : input_index(target, start.input);
    bool matched = false;
    for (std::size_t i = 0; i < assigned.size(); ++i) {
      const InputInfo& input = target.inputs[i];
      const bool has_own = !input.start.empty() || !input.start_name.empty();
      if (!start.input.empty() && i != named) continue;
      if (start.arrays.empty() && (i == named || !has_own)) give(i, start, nullptr);
      for (const NamedArray& array : start.arrays) {
        if (array.name != input.name) continue;
        give(i, start, &array);
        matched = true;
      }
    }
    if (matched || start.arrays.empty()) continue;
    if (start.arrays.size() > 1) {
      throw InputError(fmt::format("the start {} holds {} arrays, and none is named {}",
                                   start.source, start.arrays.size(), target.inputs[named].name));
    }
    std::size_t index = named;
    for (std::size_t i = assigned.size(); i-- > 0 && start.input.empty();) {
      if (!assigned[i] && fits(target.inputs[i], start.arrays[0].value)) index = i;
    }
    give(index, start, &start.arrays[0]);
  }
  return assigned;
}

bool broadcasts(const ReadStart& start) {
  return start.typed && start.arrays[0].value.rows * start.arrays[0].value.cols == 1;
}

/// The first array that does not have its input's shape.
const Array* misfit(const Description& target,
                    const std::vector<std::optional<ReadStart>>& assigned) {
  for (std::size_t i = 0; i < assigned.size(); ++i) {
    if (!assigned[i] || assigned[i]->arrays.empty() || broadcasts(*assigned[i])) continue;
    const Array& array = assigned[i]->arrays[0].value;
    if (!fits(target.inputs[i], array)) return &array;
  }
  return nullptr;
}

/// Sets the parameter n, unless the user has, if that makes the starts fit.
void size_to_starts(TargetSpec& spec, Description& target, const Limits& limits,
                    const std::vector<ReadStart>& starts) {
  const auto assigned = assign(target, starts);
  const Array* array = misfit(target, assigned);
  const bool has_n = std::any_of(target.parameters.begin(), target.parameters.end(),
                                 [](const ParameterInfo& one) { return one.name == "n"; });
  const bool set = std::any_of(spec.parameters.begin(), spec.parameters.end(),
                               [](const auto& one) { return one.first == "n"; });
  if (array == nullptr || !has_n || set) return;
  for (const int n : {array->rows, array->cols, array->rows * array->cols - 1}) {
    TargetSpec resized = spec;
    resized.parameters.emplace_back("n", std::to_string(n));
    try {
      Description other = describe(resized, limits);
      if (misfit(other, assign(other, starts)) != nullptr) continue;
      spec = std::move(resized);
      target = std::move(other);
      return;
    } catch (const InputError&) {
      // The target does not come in this size; the message about the shape follows.
    }
  }
}

std::vector<double> named_entries(const InputInfo& input, Precision precision,
                                  const std::string& name, std::uint64_t seed) {
  const Shape& shape = input.shape;
  const Layout layout({&shape, 1}, precision);
  std::optional<Array> matrix = test_matrix(name, shape.rows, shape.cols);
  if (!matrix) {
    const std::vector<std::string> names = start_names();
    if (std::count(names.begin(), names.end(), name) == 0) {
      throw InputError(unknown_name("start", name, names));
    }
    return layout.entries_of(draw_start(name, layout, seed));
  }
  // A formula's value gives way to the band and to the smallest magnitude, but to no other limit.
  for (int j = 0; j < shape.cols; ++j) {
    for (int i = 0; i < shape.rows; ++i) {
      const bool tiny = std::abs((*matrix)(i, j)) < shape.smallest;
      if (tiny || layout.variable(layout.blocks()[0], i, j) < 0) (*matrix)(i, j) = 0;
    }
  }
  return entries_of(input, precision, *matrix);
}

std::vector<double> start_entries(const InputInfo& input, Precision precision,
                                  const std::optional<ReadStart>& start, std::uint64_t seed) {
  const Shape& shape = input.shape;
  const std::string own = input.start_name.empty() ? "random" : input.start_name;
  try {
    if (!start && !input.start.empty()) {
      return entries_of(input, precision,
                        {input.rank, shape.rows, shape.cols, shape.complex, input.start});
    }
    if (!start || start->arrays.empty()) {
      return named_entries(input, precision, start ? start->source : own, seed);
    }
    if (!broadcasts(*start)) return entries_of(input, precision, start->arrays[0].value);
    const Array& one = start->arrays[0].value;
    Array filled = Array::zeros(shape.rows, shape.cols, one.complex);
    for (std::size_t k = 0; k < filled.data.size(); ++k) filled.data[k] = one.data[k % one.parts()];
    return entries_of(input, precision, filled);
  } catch (const InputError& error) {
    const std::string what = start ? "the start " + start->source : "the target's default start";
    throw InputError(fmt::format("{}: {}", what, error.what()));
  }
}

}  // namespace

Problem make_problem(const HuntOptions& options) {
  TargetSpec spec = options.target;
  Description target = describe(spec, options.limits);
  std::vector<ReadStart> starts;
  for (const Start& start : options.starts) starts.push_back(read_start(start, target));
  size_to_starts(spec, target, options.limits, starts);
  if (options.fail_above) target.objectives[target.chosen].fails_above = options.fail_above;

  const auto assigned = assign(target, starts);
  std::vector<double> entries;
  for (std::size_t i = 0; i < assigned.size(); ++i) {
    const std::vector<double> part = start_entries(target.inputs[i], target.precision, assigned[i],
                                                   derive_seed(~options.seed, i));
    entries.insert(entries.end(), part.begin(), part.end());
  }
  Layout layout = layout_of(target);
  // A zero outside a band, or in a mirror image, takes the sign that the layout gives it.
  std::vector<double> start = layout.entries_of(layout.variables_of(entries));
  return {std::move(spec), options.limits, std::move(target), std::move(layout), std::move(start)};
}

TargetSummary with_parameters(TargetSummary target,
                              const std::vector<std::pair<std::string, ParameterValue>>& changed) {
  for (auto& parameter : target.parameters) {
    for (const auto& change : changed) {
      if (parameter.first == change.first) parameter = change;
    }
  }
  return target;
}

Problem make_problem(const Report& report, const TargetSpec& given, const Limits& limits) {
  TargetSpec spec = spec_of(report.target, given);
  Description target = describe(spec, limits);
  target.objectives[target.chosen].fails_above = report.target.fails_above;
  Layout layout = layout_of(target);
  return {std::move(spec), limits, std::move(target), std::move(layout), {}};
}

}  // namespace worstcase
