// What can go wrong in an evaluation.
#pragma once

#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include <worstcase/report.hpp>

namespace worstcase {

/// Something that went wrong in an evaluation.
struct Failure {
  FindingKind kind = FindingKind::exception;
  std::string message;
  std::vector<double> entries;
  bool breach = false;  ///< The target broke the rules of talking to us, as it may for any input.

  template <class Archive>
  void serialize(Archive& archive) {
    archive(kind, message, entries, breach);
  }
};

/// Failures are alike if this is the same: the kind, and the message without its numbers.
std::string likeness(FindingKind kind, const std::string& message);

/// Failures that are alike, by the first of them.
struct FailureGroup {
  Failure first;
  double value = NAN;
  std::int64_t count = 1;
  std::string found_by;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(first, value, count, found_by);
  }
};

/// Adds a failure to those like it, or to the list. Returns whether it is the first of its kind.
bool add_failure(std::vector<FailureGroup>& failures, FailureGroup group);

/// Adds the warnings that are not there yet.
void add_warnings(std::vector<std::string>& warnings, const std::vector<std::string>& more);

}  // namespace worstcase
