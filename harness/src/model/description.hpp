// What a target declares, as a value that can leave the worker that loaded it.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include <worstcase/hunt.hpp>
#include <worstcase/optimizers/layout.hpp>

namespace worstcase {

/// The most doubles that a target's inputs may hold together.
inline constexpr int most_input_entries = 1 << 21;

struct ParameterInfo {
  std::string name;
  ParameterValue value;
  std::string allowed;  ///< Its choices or range, in words.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(name, value, allowed);
  }
};

struct InputInfo {
  std::string name;
  Rank rank = Rank::matrix;
  Shape shape;
  std::string start_name;
  std::vector<double> start;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(name, rank, shape, start_name, start);
  }
};

struct ObjectiveInfo {
  std::string name;
  std::string description;
  int kind = 0;  ///< WC_PLAIN and so on.
  std::optional<double> fails_above;
  double tolerance = 0.01;
  bool supplied = false;  ///< By the harness, rather than by the target.
  bool lanes = false;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(name, description, kind, fails_above, tolerance, supplied, lanes);
  }
};

/// A library, a program or a script that a target runs.
struct CodeFile {
  std::string name;  ///< Its soname, or else its file's name.
  std::string path;
  std::string hash;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(name, path, hash);
  }
};

/// What a target runs.
struct Code {
  CodeFile plugin;
  std::vector<CodeFile> files;  ///< All others.
  std::string blas;
  std::string blas_kernel;
  std::string plugin_digest;  ///< The report's plugin_hash.
  std::vector<std::string> warnings;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(plugin, files, blas, blas_kernel, plugin_digest, warnings);
  }
};

struct Description {
  std::string name;
  std::string description;
  std::string plugin;  ///< The file that holds it, as given; empty if it is linked in.
  std::string compiler;
  Precision precision = Precision::binary64;
  std::vector<ParameterInfo> parameters;
  std::vector<InputInfo> inputs;
  std::vector<ObjectiveInfo> objectives;
  int chosen = 0;
  Code code;  ///< Filled in by `describe`, and so before any evaluation.

  const ObjectiveInfo& objective() const { return objectives[chosen]; }

  template <class Archive>
  void serialize(Archive& archive) {
    archive(name, description, plugin, compiler, precision, parameters, inputs, objectives, chosen,
            code);
  }
};

/// Whether the algorithm behind an objective, and not only its measure, is generic.
bool runs_in_any_arithmetic(const ObjectiveInfo& objective);

Layout layout_of(const Description& target);

/// The entries of a point as named arrays.
Arrays arrays_of(const Description& target, std::span<const double> entries);

/// The reverse. Throws InputError, explaining the difference, unless the arrays are the target's
/// inputs, of their shapes and within their limits and structure.
std::vector<double> entries_of(const Description& target, const Arrays& inputs);

/// An array as the entries of one input, rounded to the precision; throws as entries_of does.
std::vector<double> entries_of(const InputInfo& input, Precision precision, const Array& array);

/// Whether the array has the input's shape. A vector may come as a row.
bool fits(const InputInfo& input, const Array& array);

/// "4x4 matrix", "vector of 4" or "scalar".
std::string shape_in_words(Rank rank, int rows, int cols);

TargetSummary summary_of(const Description& target, const TargetSpec& spec);

/// The target of a report. A report is data, so its plugin or command must be among `given`, whose
/// other fields are ignored; otherwise throws InputError.
TargetSpec spec_of(const TargetSummary& summary, const TargetSpec& given);

/// The limits under which a report was made.
Limits limits_of(const Report& report);

}  // namespace worstcase
