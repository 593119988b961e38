#include "model/description.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/plugin.h>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/reports/text.hpp>

#include "model/structures.hpp"

namespace worstcase {
namespace {

Array array_of(const InputInfo& input, const double* entries) {
  const Shape& shape = input.shape;
  return {
      input.rank, shape.rows, shape.cols, shape.complex, {entries, entries + shape.entry_count()}};
}

/// Why entry (i, j) may not be `value`, which projection would change.
std::string objection(const Shape& shape, const Array& given, int i, int j, int part) {
  const double value = given(i, j, part);
  if (!std::isfinite(value)) return "is not finite";
  if (i - j > shape.lower_band || j - i > shape.upper_band) return "lies outside the band";
  if (shape.symmetric && given(j, i, part) != value) return "breaks the symmetry";
  if (shape.hermitian && given(j, i, part) != (part == 0 ? value : -value)) {
    return "keeps the matrix from being Hermitian";
  }
  if (value < shape.lo || value > shape.hi) {
    return fmt::format("lies outside the range [{}, {}]", shape.lo, shape.hi);
  }
  if (value != 0 && (std::abs(value) < shape.smallest || std::abs(value) > shape.largest)) {
    return fmt::format("lies outside the magnitudes {} to {}", shape.smallest, shape.largest);
  }
  if (shape.integer && value != std::floor(value)) return "is not an integer";
  for (const Structure& structure : structures) {
    if (shape.*structure.member && !structure.objection.empty())
      return std::string(structure.objection);
  }
  return "breaks the input's structure";
}

}  // namespace

bool runs_in_any_arithmetic(const ObjectiveInfo& objective) {
  return !objective.supplied && (objective.kind == WC_EXACT || objective.kind == WC_MEASURED);
}

Layout layout_of(const Description& target) {
  std::vector<Shape> shapes;
  for (const InputInfo& input : target.inputs) shapes.push_back(input.shape);
  return Layout(shapes, target.precision);
}

Arrays arrays_of(const Description& target, std::span<const double> entries) {
  Arrays arrays;
  const double* next = entries.data();
  for (const InputInfo& input : target.inputs) {
    arrays.push_back({input.name, array_of(input, next)});
    next += input.shape.entry_count();
  }
  return arrays;
}

bool fits(const InputInfo& input, const Array& array) {
  const Shape& shape = input.shape;
  return (array.rows == shape.rows && array.cols == shape.cols) ||
         (std::min(shape.rows, shape.cols) == 1 && array.rows == shape.cols &&
          array.cols == shape.rows);
}

std::string shape_in_words(Rank rank, int rows, int cols) {
  if (rank == Rank::scalar) return "scalar";
  if (rank == Rank::vector) return fmt::format("vector of {}", rows);
  return fmt::format("{}x{} matrix", rows, cols);
}

std::vector<double> entries_of(const InputInfo& input, Precision precision, const Array& array) {
  const Shape& shape = input.shape;
  const std::size_t count = static_cast<std::size_t>(shape.rows) * shape.cols;
  if (!fits(input, array) || array.data.size() != count * array.parts()) {
    throw InputError(fmt::format("wrong shape: input {} is a {}, not a {}", input.name,
                                 shape_in_words(input.rank, shape.rows, shape.cols),
                                 shape_in_words(array.rank, array.rows, array.cols)));
  }
  Array given = Array::zeros(shape.rows, shape.cols, shape.complex);
  for (std::size_t k = 0; k < array.data.size(); ++k) {
    const int part = static_cast<int>(k % array.parts());
    if (part < given.parts()) {
      given.data[k / array.parts() * given.parts() + part] = round_to(precision, array.data[k]);
    } else if (array.data[k] != 0) {
      throw InputError(fmt::format("input {} is real, but its value is complex", input.name));
    }
  }
  const Layout layout({&shape, 1}, precision);
  std::vector<double> x = layout.variables_of(given.data);
  const bool projected = layout.project(x);
  const std::vector<double> allowed = layout.entries_of(x);
  for (std::size_t k = 0; k < allowed.size(); ++k) {
    if (allowed[k] == given.data[k]) continue;
    const int entry = static_cast<int>(k) / shape.parts();
    const int i = entry % shape.rows;
    const int j = entry / shape.rows;
    const std::string why = objection(shape, given, i, j, static_cast<int>(k) % shape.parts());
    const std::string place = input.rank == Rank::matrix ? fmt::format("({}, {})", i + 1, j + 1)
                                                         : fmt::format("({})", i + 1);
    throw InputError(fmt::format("{}{} = {} {}", input.name,
                                 input.rank == Rank::scalar ? "" : place, given.data[k], why));
  }
  if (!projected) throw InputError(fmt::format("input {} lacks its structure", input.name));
  return given.data;
}

std::vector<double> entries_of(const Description& target, const Arrays& inputs) {
  std::vector<std::string> names;
  std::vector<double> entries;
  for (const InputInfo& input : target.inputs) {
    const auto found = std::find_if(inputs.begin(), inputs.end(), [&](const NamedArray& array) {
      return array.name == input.name;
    });
    if (found == inputs.end()) {
      throw InputError(fmt::format("there is no value for the input {}", input.name));
    }
    const std::vector<double> part = entries_of(input, target.precision, found->value);
    entries.insert(entries.end(), part.begin(), part.end());
    names.push_back(input.name);
  }
  for (const NamedArray& array : inputs) {
    if (std::count(names.begin(), names.end(), array.name) > 0) continue;
    throw InputError(unknown_name("input", array.name, names));
  }
  return entries;
}

TargetSummary summary_of(const Description& target, const TargetSpec& spec) {
  TargetSummary summary{target.name, target.objective().name};
  for (const ParameterInfo& parameter : target.parameters) {
    summary.parameters.emplace_back(parameter.name, parameter.value);
  }
  summary.description = target.description;
  summary.precision = target.precision;
  summary.fails_above = target.objective().fails_above;
  summary.plugin = target.plugin;
  summary.exec = spec.exec;
  summary.exec_inputs = spec.exec_inputs;
  return summary;
}

TargetSpec spec_of(const TargetSummary& summary, const TargetSpec& given) {
  if (!summary.plugin.empty() && given.plugins.empty()) {
    throw InputError(fmt::format(
        "the target {} comes from a plugin, which a report cannot load; if you trust it, add "
        "--plugin {}",
        summary.name, shell_word(summary.plugin)));
  }
  if (!summary.exec.empty() && given.exec.empty()) {
    throw InputError(
        fmt::format("the target is a command, which a report cannot run; if you trust it, add "
                    "--exec {}",
                    shell_word(summary.exec)));
  }
  if (summary.exec.empty() && !given.exec.empty()) {
    throw InputError(fmt::format("--exec is given, but the target {} is no command", summary.name));
  }
  TargetSpec spec{summary.name, summary.objective};
  for (const auto& [name, value] : summary.parameters) {
    spec.parameters.emplace_back(name, to_text(value));
  }
  spec.plugins = given.plugins;
  spec.precision = summary.precision;
  spec.exec = given.exec;
  spec.exec_inputs = summary.exec_inputs;
  return spec;
}

Limits limits_of(const Report& report) {
  Limits limits;
  if (report.search.timeout_seconds > 0) limits.timeout_seconds = report.search.timeout_seconds;
  if (report.search.memory_bytes > 0) limits.memory_bytes = report.search.memory_bytes;
  return limits;
}

}  // namespace worstcase
