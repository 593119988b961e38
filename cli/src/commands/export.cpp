// `export`: a report's input, or a matrix file's arrays, in another form.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>

#include <worstcase/error.hpp>
#include <worstcase/formats/files.hpp>
#include <worstcase/formats/matrix_file.hpp>
#include <worstcase/formats/matrix_formats.hpp>
#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/formats/text.hpp>
#include <worstcase/reports/report_json.hpp>
#include <worstcase/reports/test_case.hpp>

#include "output.hpp"
#include "overwriting.hpp"

namespace worstcase::cli {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> format_names() {
  std::vector<std::string> names;
  for (const MatrixFormat& format : matrix_formats()) names.emplace_back(format.name);
  names.emplace_back("gtest");
  return names;
}

/// The format that --format names, by its name or its extension, or else that of the file.
const MatrixFormat& chosen_format(const Arguments& arguments, const fs::path& file) {
  const std::optional<std::string> asked = arguments.get("--format");
  std::string name = lower_case(asked.value_or(file == "-" ? "text" : file.extension().string()));
  if (name == "c++") name = "cpp";
  if (name == "python") name = "numpy";
  if (name == "matrix-market") name = "mtx";
  for (const MatrixFormat& format : matrix_formats()) {
    if (name == format.name || name == format.extension || name == format.extension.substr(1)) {
      return format;
    }
  }
  if (asked) throw InputError(unknown_name("format", *asked, format_names()));
  throw InputError(fmt::format("the name {} tells no format; add --format with one of: {}",
                               file.string(), fmt::join(format_names(), ", ")));
}

template <class Found>
const Arrays& inputs_of(const Found& found, const Arguments& arguments) {
  if (!arguments.has("--shrunk")) return found.inputs;
  if (found.shrunk) return found.shrunk->inputs;
  throw InputError("the report holds no shrunk form of that input; `worstcase shrink` makes one");
}

/// The worst input, or else the first finding's, unless the options choose another.
Arrays arrays_in(const Report& report, const Arguments& arguments) {
  const std::optional<std::string> asked = arguments.get("--finding");
  if (arguments.has("--output")) {
    if (asked || arguments.has("--shrunk") || arguments.has("--input")) {
      throw InputError("--output cannot go with --input, --finding or --shrunk");
    }
    if (report.worst && !report.worst->outputs.empty()) return report.worst->outputs;
    throw InputError("the report holds no outputs");
  }
  if (!asked && report.worst) return inputs_of(*report.worst, arguments);
  if (report.findings.empty()) {
    throw InputError(asked ? "the report holds no finding" : "the report holds no input");
  }
  const auto count = static_cast<std::int64_t>(report.findings.size());
  return inputs_of(report.findings[parse_count("--finding", asked.value_or("1"), 1, count) - 1],
                   arguments);
}

Arrays chosen_arrays(const Arguments& arguments) {
  const std::string file = *arguments.get("REPORT");
  const std::string bytes = read_file(file);
  const bool report = is_report(bytes);
  if (!report &&
      (arguments.has("--finding") || arguments.has("--shrunk") || arguments.has("--output"))) {
    throw InputError(fmt::format("{} is not a report: it has no findings or outputs", file));
  }
  MatrixFile contents = report ? MatrixFile{arrays_in(parse_report(bytes, file), arguments)}
                               : parse_variables(bytes, file);
  Arrays& arrays = contents.arrays;
  const bool output = arguments.has("--output");
  const std::optional<std::string> name = arguments.get(output ? "--output" : "--input");
  if (arrays.empty()) throw InputError("the report holds no input");
  if (!name) {
    for (const auto& [variable, why] : contents.left_out) {
      warn(fmt::format("warning: {} is left out: {}", excerpt(variable), why));
    }
    return std::move(arrays);
  }
  contents.require_not_left_out(*name);
  std::vector<std::string> names;
  for (NamedArray& array : arrays) {
    if (array.name == *name || array.name.empty()) return {{*name, std::move(array.value)}};
    names.push_back(array.name);
  }
  throw InputError(unknown_name(output ? "output" : "input", *name, names));
}

/// A test is of a finding if there is one: the worst input of a target that crashes does not.
std::string test_case(const Arguments& arguments) {
  if (arguments.has("--input") || arguments.has("--output")) {
    throw InputError("a test needs all the inputs, and cannot go with --input or --output");
  }
  Report report = read_report(*arguments.get("REPORT"));
  if (!report.findings.empty()) report.worst.reset();
  const Arrays inputs = arrays_in(report, arguments);
  const auto resize = [&](const std::optional<Shrunk>& shrunk) {
    if (!shrunk || shrunk->inputs != inputs) return;
    for (const auto& changed : shrunk->parameters) {
      for (auto& parameter : report.target.parameters) {
        if (parameter.first == changed.first) parameter = changed;
      }
    }
  };
  if (report.worst) resize(report.worst->shrunk);
  for (const Finding& finding : report.findings) resize(finding.shrunk);
  return gtest_case(report, inputs);
}

int run(const Arguments& arguments) {
  const fs::path file = arguments.get("--out").value_or("-");
  require_other_file(file, *arguments.get("REPORT"));
  if (lower_case(arguments.get("--format").value_or("")) == "gtest") {
    if (file == "-") print(test_case(arguments));
    if (file != "-") write_file(file, test_case(arguments));
    return success;
  }
  const MatrixFormat& format = chosen_format(arguments, file);
  const Arrays arrays = chosen_arrays(arguments);
  if (arrays.size() > 1 && !format.holds_several) {
    std::vector<std::string> names;
    for (const NamedArray& array : arrays) names.push_back(array.name);
    throw InputError(fmt::format(
        "the format {} holds one array; choose one of {} with --input, or a format such as mat, "
        "json or numpy for all",
        format.name, fmt::join(names, ", ")));
  }
  if (file != "-") {
    write_file(file, format.write(arrays));
  } else if (format.binary && ::isatty(STDOUT_FILENO) != 0) {
    throw InputError(fmt::format("the format {} is binary; add --out FILE", format.name));
  } else {
    print(format.write(arrays));
  }
  return success;
}

const Declare command({"export",
                       "Write a report's input as a matrix file or as source code, with every bit",
                       {{"REPORT", "", "A report, or a matrix file to convert", false, true},
                        {"--format", "F",
                         fmt::format("{}; by default told by the extension of --out",
                                     fmt::join(format_names(), ", "))},
                        {"--input", "NAME", "This input alone"},
                        {"--output", "NAME", "This recorded output instead"},
                        {"--finding", "K", "The input of the K-th finding instead of the worst"},
                        {"--shrunk", "", "The simplified form of the input"},
                        {"--out", "FILE", "Write here instead of to standard output"}},
                       {"worstcase export report.json --out worst.mtx",
                        "worstcase export report.json --format numpy",
                        "worstcase export report.json --format gtest --out finding_test.cpp",
                        "worstcase export matrix.mat --input A --out matrix.csv"},
                       run});

}  // namespace
}  // namespace worstcase::cli
