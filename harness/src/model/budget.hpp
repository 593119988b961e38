// What the options of a hunt mean for its search: the budget, the seeds and the optimizers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <worstcase/hunt.hpp>

namespace worstcase {

struct Budget {
  std::optional<std::int64_t> evaluations;
  std::optional<double> seconds;
};

/// The options' budget, or the default one if they give none.
Budget budget_of(const HuntOptions& options);

/// A derived seed that a reader of JSON who has only doubles still gets right.
std::uint64_t short_seed(std::uint64_t seed, std::uint64_t index);

/// The optimizers of `--optimizer`; none for `auto`. Throws InputError for an unknown one.
std::vector<std::string> parse_chain(const std::string& text);

}  // namespace worstcase
