#include "model/budget.hpp"

#include <algorithm>

#include <worstcase/formats/spelling.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/optimizers/episode.hpp>

namespace worstcase {

Budget budget_of(const HuntOptions& options) {
  if (options.evaluations || options.seconds) return {options.evaluations, options.seconds};
  return {1'000'000, 30.0};
}

std::uint64_t short_seed(std::uint64_t seed, std::uint64_t index) {
  return derive_seed(seed, index) >> 16;
}

std::vector<std::string> parse_chain(const std::string& text) {
  if (text == "auto") return {};
  std::vector<std::string> known{"auto"};
  for (const Described& optimizer : optimizer_catalogue()) known.emplace_back(optimizer.name);
  std::vector<std::string> chain;
  for (std::size_t begin = 0, end = 0; begin <= text.size(); begin = end + 1) {
    end = std::min(text.find(',', begin), text.size());
    std::string name = text.substr(begin, end - begin);
    std::erase(name, ' ');
    if (name == "auto") throw InputError("auto runs all the optimizers, and cannot be in a chain");
    if (std::count(known.begin(), known.end(), name) == 0) {
      throw InputError(unknown_name("optimizer", name, known));
    }
    chain.push_back(std::move(name));
  }
  return chain;
}

}  // namespace worstcase
