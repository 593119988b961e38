#include "target/derived/noise_objective.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/formats/spelling.hpp>

#include "target/abi_target.hpp"
#include "target/derived/derived_target.hpp"
#include "target/derived/line.hpp"

namespace worstcase {
namespace {

class NoiseObjective final : public DerivedTarget {
 public:
  NoiseObjective(const std::string& name, NoiseQuestion question, const TargetSpec& spec,
                 Watch& watch)
      : DerivedTarget(spec, watch), question_(std::move(question)) {
    const std::string& measured =
        question_.output.empty() ? wrapped().description().objective().name : question_.output;
    choose({.name = name,
            .description = fmt::format("the {} noise level of {}",
                                       question_.relative ? "relative" : "absolute", measured)});
  }

  /// One seed gives every direction, so that the level is a function of the input alone. The first
  /// point is the input itself, so that a failure further along replays from where it happened.
  double evaluate(const double* entries, Arrays* outputs) override {
    const Layout& layout = wrapped().layout();
    const Line line(layout, layout.variables_of({entries, entries + layout.entry_count()}), 1);
    NoiseSampling sampling = line.sampling(9);
    sampling.tries = 5;
    verdict_.reset();
    const NoiseEstimate estimate = combined(estimate_component_noise(
        [&](double t) { return values_at(line, t, t == 0 ? outputs : nullptr); }, sampling));
    if (verdict_) return *verdict_;
    if (estimate.status == NoiseStatus::step_too_small) return 0;
    // Values that straddle zero have no relative level, and nothing is known without one.
    return (question_.relative ? estimate.relative_noise : estimate.noise).value_or(no_value);
  }

 private:
  std::vector<double> values_at(const Line& line, double t, Arrays* kept) {
    const std::optional<std::vector<double>> entries = line.entries_at(t);
    if (verdict_ || !entries) return {};
    Arrays outputs;
    const bool recording = kept != nullptr || !question_.output.empty();
    const double value = wrapped().evaluate(entries->data(), recording ? &outputs : nullptr);
    if (kept != nullptr) *kept = outputs;
    if (!(value < HUGE_VAL) || (value == no_value && t == 0)) verdict_ = value;
    if (!std::isfinite(value)) return {};
    return question_.output.empty() ? std::vector{value} : output_of(outputs, question_.output);
  }

  NoiseQuestion question_;
  /// A failure, or the rejection of the input, which ends the estimate and stands for it.
  std::optional<double> verdict_;
};

bool names_noise(const std::string& objective) {
  const std::string head = objective.substr(0, objective.find(':'));
  return head == "noise" || head == "relative-noise";
}

}  // namespace

std::optional<NoiseQuestion> noise_question(const Description& target, const std::string& name) {
  const auto find = [&](const std::string& wanted) {
    return std::find_if(target.objectives.begin(), target.objectives.end(),
                        [&](const ObjectiveInfo& objective) { return objective.name == wanted; });
  };
  const auto own = find(name);
  const std::string head = name.substr(0, name.find(':'));
  if (!names_noise(name)) return std::nullopt;
  if (own != target.objectives.end() && !own->supplied) return std::nullopt;
  const std::string measured = name.substr(std::min(head.size() + 1, name.size()));
  const bool is_objective = find(measured) != target.objectives.end();
  return NoiseQuestion{head != "noise", is_objective ? measured : "", is_objective ? "" : measured};
}

std::unique_ptr<LoadedTarget> noise_objective(const TargetSpec& spec, Watch& watch) {
  if (!names_noise(spec.objective)) return nullptr;
  const Description target = declarations_of(spec, watch);
  const std::optional<NoiseQuestion> question = noise_question(target, spec.objective);
  if (!question) return nullptr;
  if (std::all_of(target.inputs.begin(), target.inputs.end(),
                  [](const InputInfo& input) { return input.shape.integer; })) {
    throw InputError(fmt::format("{} has only integer inputs, and so no noise", target.name));
  }
  TargetSpec measured = spec;
  measured.objective = question->objective;
  return std::make_unique<NoiseObjective>(spec.objective, *question, measured, watch);
}

std::vector<double> output_of(const Arrays& outputs, const std::string& name) {
  std::vector<std::string> names;
  for (const NamedArray& output : outputs) {
    if (output.name == name) return output.value.data;
    names.push_back(output.name);
  }
  if (!names.empty()) throw InputError(unknown_name("output", name, names));
  throw InputError(fmt::format("there is no output '{}': the target records none", name));
}

}  // namespace worstcase
