// The requests that need no search: describing targets, and evaluating chosen inputs.
#include "isolation/prober.hpp"

#include <algorithm>
#include <bit>
#include <cereal/types/variant.hpp>

#include <worstcase/numerics/bytes.hpp>

#include "target/code.hpp"
#include "target/definition.hpp"

namespace worstcase {
namespace {

using Request = std::pair<std::vector<double>, bool>;
using Listing = std::vector<std::pair<std::string, std::string>>;

/// An empty request asks for the target's code.
std::string answer(const TargetSpec& spec, WorkerContext& context, const std::string& bytes) {
  static const CodeTracker tracker;
  LoadedTarget& target = context.target();
  if (bytes.empty()) {
    return to_bytes(tracker.code_of(spec, target.description(), context.watch().child));
  }
  const auto [entries, with_outputs] = from_bytes<Request>(bytes);
  Evaluation evaluation;
  evaluation.value = target.evaluate(entries.data(), with_outputs ? &evaluation.outputs : nullptr);
  if (!(evaluation.value < HUGE_VAL)) evaluation.failure = target.failure(evaluation.value);
  evaluation.warnings = target.warnings();
  return to_bytes(evaluation);
}

}  // namespace

Description describe(const TargetSpec& spec, const Limits& limits) {
  const Reply reply = run_isolated(spec, limits, [&](WorkerContext& context) {
    const CodeTracker tracker;
    Description target = context.target().description();
    target.code = tracker.code_of(spec, target, 0);
    return to_bytes(target);
  });
  return from_bytes<Description>(reply.bytes);
}

Listing list_targets(const std::vector<std::string>& plugins) {
  const Reply reply = run_isolated({}, {}, [&](WorkerContext& context) {
    context.watch().begin(Activity::loading);
    Listing listing;
    for (const AvailableTarget& target : available_targets(plugins)) {
      try {
        listing.emplace_back(target.name, Definition(target, {}).description.description);
      } catch (const InputError& error) {
        listing.emplace_back(target.name, std::string("(") + error.what() + ")");
      }
    }
    std::sort(listing.begin(), listing.end());
    return to_bytes(listing);
  });
  return from_bytes<Listing>(reply.bytes);
}

Prober::Prober(const TargetSpec& spec, const Limits& limits)
    : worker_(spec, limits, std::bind_front(answer, spec)) {}

Code Prober::code() {
  Reply reply = worker_.call();
  // A target that has damaged its worker is loaded afresh.
  if (reply.failure) reply = worker_.call();
  return from_bytes<Code>(reply.bytes);
}

Evaluation Prober::evaluate(std::span<const double> entries, bool with_outputs) {
  ++count_;
  Reply reply = worker_.call(to_bytes(Request({entries.begin(), entries.end()}, with_outputs)));
  if (reply.failure) return {.failure = std::move(reply.failure)};
  return from_bytes<Evaluation>(reply.bytes);
}

bool same_bits(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
         (std::isnan(a) && std::isnan(b));
}

}  // namespace worstcase
