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

struct Request {
  enum class Kind { evaluation, evaluation_with_outputs, values, code };
  Kind kind = Kind::code;
  std::vector<std::vector<double>> points;

  template <class Archive>
  void serialize(Archive& archive) {
    archive(kind, points);
  }
};

using Listing = std::vector<std::pair<std::string, std::string>>;

std::string answer(const TargetSpec& spec, WorkerContext& context, const std::string& bytes) {
  static const CodeTracker tracker;
  LoadedTarget& target = context.target();
  const auto [kind, points] = from_bytes<Request>(bytes);
  if (kind == Request::Kind::code) {
    return to_bytes(tracker.code_of(spec, target.description(), context.watch().child));
  }
  if (kind == Request::Kind::values) {
    std::vector<double> values;
    for (const std::vector<double>& entries : points)
      values.push_back(target.evaluate(entries.data()));
    return to_bytes(values);
  }
  const bool with_outputs = kind == Request::Kind::evaluation_with_outputs;
  Evaluation evaluation;
  evaluation.value =
      target.evaluate(points[0].data(), with_outputs ? &evaluation.outputs : nullptr);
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
  Reply reply = worker_.call(to_bytes(Request{}));
  // A target that has damaged its worker is loaded afresh.
  if (reply.failure) reply = worker_.call(to_bytes(Request{}));
  return from_bytes<Code>(reply.bytes);
}

Evaluation Prober::evaluate(std::span<const double> entries, bool with_outputs) {
  ++count_;
  const auto kind =
      with_outputs ? Request::Kind::evaluation_with_outputs : Request::Kind::evaluation;
  Reply reply =
      worker_.call(to_bytes(Request{kind, {std::vector(entries.begin(), entries.end())}}));
  if (reply.failure) return {.failure = std::move(reply.failure)};
  return from_bytes<Evaluation>(reply.bytes);
}

std::optional<std::vector<double>> Prober::values_at(std::span<const std::vector<double>> points) {
  count_ += std::ssize(points);
  const Reply reply =
      worker_.call(to_bytes(Request{Request::Kind::values, {points.begin(), points.end()}}));
  if (reply.failure) return std::nullopt;
  return from_bytes<std::vector<double>>(reply.bytes);
}

bool same_bits(double a, double b) {
  return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b) ||
         (std::isnan(a) && std::isnan(b));
}

}  // namespace worstcase
