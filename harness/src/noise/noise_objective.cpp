#include "noise/noise_objective.hpp"

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/formats/spelling.hpp>

#include "noise/line.hpp"

namespace worstcase {
namespace {

class NoiseObjective final : public DerivedObjective {
 public:
  NoiseObjective(std::string name, NoiseQuestion question, const TargetSpec& spec, Watch& watch)
      : name_(std::move(name)), question_(std::move(question)), target_(spec, watch) {}

  ObjectiveInfo info() const override {
    const std::string& measured =
        question_.output.empty() ? target_.description().objective().name : question_.output;
    return {.name = name_,
            .description = fmt::format("the {} noise level of {}",
                                       question_.relative ? "relative" : "absolute", measured),
            .supplied = true};
  }

  /// One seed gives every direction, so that the level is a function of the input alone. The first
  /// point is the input itself, so that a failure further along replays from where it happened.
  double evaluate(const double* entries, Arrays* outputs) override {
    const Layout& layout = target_.layout();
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

  Failure failure(double value) const override { return target_.failure(value); }
  std::vector<std::string> warnings() const override { return target_.warnings(); }

 private:
  std::vector<double> values_at(const Line& line, double t, Arrays* kept) {
    const std::optional<std::vector<double>> entries = line.entries_at(t);
    if (verdict_ || !entries) return {};
    Arrays outputs;
    const bool recording = kept != nullptr || !question_.output.empty();
    const double value = target_.evaluate(entries->data(), recording ? &outputs : nullptr);
    if (kept != nullptr) *kept = outputs;
    if (!(value < HUGE_VAL) || (value == no_value && t == 0)) verdict_ = value;
    if (!std::isfinite(value)) return {};
    return question_.output.empty() ? std::vector{value} : output_of(outputs, question_.output);
  }

  std::string name_;
  NoiseQuestion question_;
  LoadedTarget target_;
  /// A failure, or the rejection of the input, which ends the estimate and stands for it.
  std::optional<double> verdict_;
};

}  // namespace

std::optional<NoiseQuestion> noise_question(const Description& target, const std::string& name) {
  const auto find = [&](const std::string& wanted) {
    return std::find_if(target.objectives.begin(), target.objectives.end(),
                        [&](const ObjectiveInfo& objective) { return objective.name == wanted; });
  };
  const auto own = find(name);
  const std::string head = name.substr(0, name.find(':'));
  if (head != "noise" && head != "relative-noise") return std::nullopt;
  if (own != target.objectives.end() && !own->supplied) return std::nullopt;
  const std::string measured = name.substr(std::min(head.size() + 1, name.size()));
  const bool is_objective = find(measured) != target.objectives.end();
  return NoiseQuestion{head != "noise", is_objective ? measured : "", is_objective ? "" : measured};
}

std::unique_ptr<DerivedObjective> noise_objective(const Description& target, const TargetSpec& spec,
                                                  Watch& watch) {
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
