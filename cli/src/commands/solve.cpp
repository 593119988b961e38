#include <fmt/format.h>

#include <worstcase/error.hpp>
#include <worstcase/formats/files.hpp>
#include <worstcase/formats/matrix_file.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/reports/proof_report.hpp>

#include "output.hpp"

namespace worstcase::cli {
namespace {

/// The only array in a file, or else the one of this name.
Array read_array(const std::string& file, const std::string& name) {
  MatrixFile contents = parse_variables(read_file(file), file);
  contents.require_not_left_out(name);
  Arrays& arrays = contents.arrays;
  for (NamedArray& array : arrays) {
    if (arrays.size() > 1 && array.name != name) continue;
    if (array.value.complex) {
      throw InputError(fmt::format("{} is complex, but solve takes real systems only", file));
    }
    return std::move(array.value);
  }
  throw InputError(
      fmt::format("{} holds {} arrays, and none is named {}", file, arrays.size(), name));
}

SolverMethod method_of(const Arguments& arguments) {
  const std::array<std::string, 3> names{"certifylssx", "certifylss", "relaxed"};
  const std::string name = arguments.get("--method").value_or(names[0]);
  const std::optional<SolverMethod> method = solver_method_named(name);
  if (!method) throw InputError(unknown_name("method", name, names));
  return *method;
}

int run(const Arguments& arguments) {
  const SolverMethod method = method_of(arguments);
  const std::string matrix_file = *arguments.get("A_FILE");
  const std::string right_file = *arguments.get("B_FILE");
  const Array A = read_array(matrix_file, "A");
  if (A.rows != A.cols) {
    throw InputError(fmt::format("{} is {}x{}, but A must be square", matrix_file, A.rows, A.cols));
  }
  Array b = read_array(right_file, "b");
  if (b.rows == 1 && b.cols == A.rows) std::swap(b.rows, b.cols);
  if (b.rows != A.rows) {
    throw InputError(fmt::format("{} is {}x{}, but b must have {} rows, as A has", right_file,
                                 b.rows, b.cols, A.rows));
  }
  const Destination destination(arguments.get("--out"));
  const VerifiedSolver solver(A.data.data(), A.rows, method);
  SolveReport report{method, A.rows};
  for (int j = 0; j < b.cols; ++j) report.columns.push_back(solver.solve(&b(0, j)));
  destination.deliver(solve_json(report), solve_text(report));
  return report.failure().empty() ? success : finding;
}

const Declare command(
    {"solve",
     "Solve a linear system with proved error bounds",
     {{"A_FILE", "", "A square real matrix, in any format that --start reads", false, true},
      {"B_FILE", "", "The right-hand side: a vector, or a column for each system", false, true},
      {"--method", "M", "certifylssx (the default), certifylss or relaxed"},
      out_option()},
     {"worstcase solve A.mtx b.txt", "worstcase solve system.mat system.mat --out x.json"},
     run});

}  // namespace
}  // namespace worstcase::cli
