#include "target/definition.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cstring>

#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/numerics/low_precision.hpp>

#include "model/structures.hpp"

namespace worstcase {
namespace {

/// A plugin's structure as this host knows it: what the plugin lacks is zero.
template <class Struct>
Struct widened(const Struct& theirs) {
  Struct ours{};
  std::memcpy(&ours, &theirs, std::min<std::size_t>(theirs.size, sizeof ours));
  return ours;
}

std::string text(const char* chars) {
  return chars != nullptr ? chars : "";
}

template <class Named>
bool holds_name(const std::vector<Named>& list, const std::string& name) {
  return std::any_of(list.begin(), list.end(), [&](const Named& one) { return one.name == name; });
}

Shape shape_of(const wc_input& input, Precision precision) {
  const auto has = [&](unsigned flag) { return (input.flags & flag) != 0; };
  Shape shape{input.rows, input.cols};
  for (const Structure& structure : structures) shape.*structure.member = has(structure.flag);
  const bool self_adjoint = shape.hermitian || shape.positive_definite;
  shape.hermitian = self_adjoint && shape.complex;
  shape.symmetric = !shape.hermitian && (shape.symmetric || self_adjoint);
  if (has(WC_BANDED)) {
    shape.lower_band = input.lower_band;
    shape.upper_band = input.upper_band;
  }
  shape.largest = format_of(precision).default_magnitude;
  shape.smallest = 1 / shape.largest;
  if (precision == Precision::binary64) shape.smallest = Shape{}.smallest;
  if (has(WC_RANGE)) {
    shape.lo = input.lo;
    shape.hi = input.hi;
    // The default band gives way to a range that reaches beyond it.
    for (const double end : {std::abs(input.lo), std::abs(input.hi)}) {
      if (end == 0 || !std::isfinite(end)) continue;
      shape.largest = std::max(shape.largest, end);
      shape.smallest = std::min(shape.smallest, end);
    }
  }
  if (has(WC_MAGNITUDES)) {
    shape.smallest = input.smallest;
    shape.largest = input.largest;
  }
  return shape;
}

/// The rule that a shape breaks, if any.
std::string flaw_in(const Shape& shape) {
  if (shape.rows < 1 || shape.cols < 1) return "it must have at least one row and one column";
  if (!(shape.lo <= shape.hi))
    return fmt::format("its range [{}, {}] is empty", shape.lo, shape.hi);
  if (!(shape.smallest >= 0 && shape.smallest <= shape.largest)) {
    return fmt::format("its magnitudes {} to {} are not a band of positive numbers", shape.smallest,
                       shape.largest);
  }
  if (shape.lower_band < 0 || shape.upper_band < 0) return "a bandwidth is negative";
  for (const Structure& structure : structures) {
    const bool suits = structure.suits == nullptr || structure.suits(shape);
    if (shape.*structure.member && !suits) return std::string(structure.rule);
  }
  return {};
}

/// The input's own start may lie outside the narrower range, and is dropped.
void narrow(InputInfo& input, std::pair<double, double> range) {
  if (range.first <= input.shape.lo && range.second >= input.shape.hi) return;
  input.shape.lo = std::max(input.shape.lo, range.first);
  input.shape.hi = std::min(input.shape.hi, range.second);
  input.start.clear();
  input.start_name.clear();
}

}  // namespace

Definition::Definition(const AvailableTarget& target, const TargetSpec& spec)
    : wc_host{}, spec_(spec) {
  description = {target.name, "", target.plugin, target.compiler, spec.precision};
  fill_table();
  target.define(this);
  if (error_.empty()) {
    std::vector<std::string> names;
    for (const ParameterInfo& known : description.parameters) names.push_back(known.name);
    for (const auto& [name, value] : spec.parameters) {
      if (!holds_name(description.parameters, name)) refuse(unknown_name("parameter", name, names));
    }
  }
  if (description.inputs.empty()) refuse("it declares no input");
  if (objectives.empty() && !algorithm) refuse("it declares no objective");
  if (!error_.empty()) throw InputError(fmt::format("{}: {}", target.name, error_));
  for (std::size_t i = 0; i < std::min(spec.ranges.size(), description.inputs.size()); ++i) {
    narrow(description.inputs[i], spec.ranges[i]);
  }
}

void Definition::refuse(const std::string& message) {
  if (error_.empty()) error_ = message;
}

template <class Value, class Parse>
Value Definition::parameter(const char* name, Value fallback, std::string allowed,
                            const Parse& parse) {
  Value value = std::move(fallback);
  for (const auto& [key, given] : spec_.parameters) {
    if (key != name) continue;
    try {
      value = parse(fmt::format("the parameter {}", name), given);
    } catch (const InputError& error) {
      refuse(error.what());
    }
  }
  if (!holds_name(description.parameters, name)) {
    description.parameters.push_back({name, value, std::move(allowed)});
  }
  return value;
}

void Definition::fill_table() {
  static constexpr auto self = [](wc_host* host) { return static_cast<Definition*>(host); };
  size = sizeof(wc_host);
  unit_roundoff = format_of(spec_.precision).unit_roundoff();
  chosen_objective = spec_.objective.c_str();
  describe = [](wc_host* host, const char* words) {
    self(host)->description.description = text(words);
  };
  integer_parameter = [](wc_host* host, const char* name, int64_t fallback, int64_t lo,
                         int64_t hi) {
    const bool bounded = lo > INT32_MIN || hi < INT32_MAX;
    return self(host)->parameter(
        name, fallback, bounded ? fmt::format("{} to {}", lo, hi) : "an integer",
        [&](const auto& label, const auto& given) { return parse_count(label, given, lo, hi); });
  };
  real_parameter = [](wc_host* host, const char* name, double fallback, double lo, double hi) {
    const bool bounded = lo > -HUGE_VAL || hi < HUGE_VAL;
    const std::string allowed = bounded ? fmt::format("{:g} to {:g}", lo, hi) : "a number";
    return self(host)->parameter(
        name, fallback, allowed, [&](const auto& label, const auto& given) {
          const bool infinite = given == "inf" || given == "-inf";
          const double value =
              infinite ? (given == "inf" ? HUGE_VAL : -HUGE_VAL) : parse_real(label, given);
          if (value >= lo && value <= hi) return value;
          throw InputError(fmt::format("{} is '{}', but must be from {}", label, given, allowed));
        });
  };
  text_parameter = [](wc_host* host, const char* name, const char* fallback,
                      const char* const* choices) {
    std::vector<std::string> names;
    while (choices != nullptr && *choices != nullptr) names.emplace_back(*choices++);
    const std::string allowed = names.empty() ? "text" : fmt::to_string(fmt::join(names, ", "));
    const auto parse = [&](const auto& /*label*/, const std::string& given) {
      if (names.empty() || std::count(names.begin(), names.end(), given) > 0) return given;
      throw InputError(unknown_name(name, given, names));
    };
    std::deque<std::string>& texts = self(host)->texts_;
    return texts.emplace_back(self(host)->parameter(name, text(fallback), allowed, parse)).c_str();
  };
  input = [](wc_host* host, const wc_input* declared) { self(host)->add(widened(*declared)); };
  objective = [](wc_host* host, const wc_objective* declared) {
    self(host)->add(widened(*declared), false);
  };
  fail = [](wc_host* host, const char* message) {
    self(host)->refuse(message != nullptr && *message != '\0' ? message : "it refused to load");
  };
  on_release = [](wc_host* host, void (*release)(void*), void* data) {
    self(host)->owned_.emplace_back(data, release);
  };
}

void Definition::add(const wc_input& declared) {
  InputInfo info{text(declared.name), static_cast<Rank>(declared.rank),
                 shape_of(declared, spec_.precision), text(declared.start_name)};
  std::string flaw = flaw_in(info.shape);
  if (declared.rank < WC_SCALAR || declared.rank > WC_MATRIX ||
      (declared.rank != WC_MATRIX && declared.cols != 1) ||
      (declared.rank == WC_SCALAR && declared.rows != 1)) {
    flaw = "its rank does not go with its rows and columns";
  }
  if (info.name.empty() || holds_name(description.inputs, info.name)) {
    flaw = "each input needs a name of its own";
  }
  double total = static_cast<double>(declared.rows) * declared.cols * info.shape.parts();
  for (const InputInfo& earlier : description.inputs) total += earlier.shape.entry_count();
  if (total > most_input_entries) {
    flaw = fmt::format("the inputs would hold {} numbers, and the limit is {}", total,
                       most_input_entries);
  }
  if (!flaw.empty()) return refuse(fmt::format("input '{}': {}", info.name, flaw));
  if (declared.start != nullptr) {
    info.start.assign(declared.start, declared.start + info.shape.entry_count());
  }
  description.inputs.push_back(std::move(info));
}

void Definition::add(const wc_objective& declared, bool supplied) {
  ObjectiveInfo info{text(declared.name), text(declared.description),
                     static_cast<int>(declared.kind)};
  if (declared.evaluate == nullptr) {
    return refuse(fmt::format("the objective '{}' has no function", info.name));
  }
  if (declared.kind > WC_ALGORITHM || declared.evaluate_in == nullptr) info.kind = WC_PLAIN;
  if (declared.has_threshold != 0) info.fails_above = declared.fails_above;
  if (declared.tolerance > 0) info.tolerance = declared.tolerance;
  info.supplied = supplied;
  info.lanes = declared.evaluate_lanes != nullptr;
  if (info.kind == WC_ALGORITHM) {
    if (algorithm) refuse("it declares more than one algorithm");
    algorithm = declared;
    algorithm_position = objectives.size();
    return;
  }
  if (holds_name(description.objectives, info.name)) {
    // A target may have its own idea of an objective that the harness would supply.
    if (!supplied) refuse(fmt::format("it declares the objective '{}' twice", info.name));
    return;
  }
  description.objectives.push_back(std::move(info));
  objectives.push_back(declared);
}

}  // namespace worstcase
