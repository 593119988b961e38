#include "model/failure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstring>

namespace worstcase {

std::string likeness(FindingKind kind, const std::string& message) {
  std::string key = fmt::format("{}:", name_of(kind));
  // What follows a line break is what the target printed.
  for (const unsigned char c : message.substr(0, message.find('\n'))) {
    const bool in_number = key.back() == '#' && std::strchr("e.+-", c) != nullptr;
    if (std::isdigit(c) == 0 && !in_number && c != '-') key += static_cast<char>(c);
    if (std::isdigit(c) != 0 && key.back() != '#') key += '#';
  }
  return key;
}

bool add_failure(std::vector<FailureGroup>& failures, FailureGroup group) {
  constexpr int most_of_a_kind = 8;
  const Failure& failure = group.first;
  int of_its_kind = 0;
  for (FailureGroup& earlier : failures) {
    if (earlier.first.kind != failure.kind) continue;
    // The first time-out may be a stall of the machine, and must not stand for the real hangs.
    const bool alike =
        failure.kind != FindingKind::hang &&
        (earlier.first.message == failure.message ||
         likeness(failure.kind, earlier.first.message) == likeness(failure.kind, failure.message));
    if (++of_its_kind == most_of_a_kind || alike) {
      earlier.count += group.count;
      return false;
    }
  }
  failures.push_back(std::move(group));
  return true;
}

void add_warnings(std::vector<std::string>& warnings, const std::vector<std::string>& more) {
  for (const std::string& warning : more) {
    if (std::count(warnings.begin(), warnings.end(), warning) == 0) warnings.push_back(warning);
  }
}

}  // namespace worstcase
