#include "model/settings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <filesystem>

#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/reports/report_names.hpp>
#include <worstcase/reports/text.hpp>

#include "model/budget.hpp"

namespace worstcase {
namespace {

using Label = std::string_view;
using Text = const std::string&;

bool parse_flag(Label label, Text text) {
  if (text == "true" || text == "false") return text == "true";
  throw InputError(fmt::format("{} is '{}', but must be true or false", label, text));
}

std::string parse_text(Label /*label*/, Text text) {
  return text;
}

std::int64_t parse_budget(Label label, Text text) {
  return parse_count(label, text);
}

int parse_workers(Label label, Text text) {
  constexpr int most_workers = 4096;
  return static_cast<int>(parse_count(label, text, 1, most_workers));
}

Precision parse_precision(Label /*label*/, Text text) {
  if (const std::optional<Precision> precision = precision_named(text)) return *precision;
  const std::vector<std::string> names(names_for(Precision()).begin(),
                                       names_for(Precision()).end());
  throw InputError(unknown_name("precision", text, names));
}

void set_parameter(HuntOptions& options, Label label, Text text) {
  const std::size_t equals = text.find('=');
  if (equals == 0 || equals == std::string::npos) {
    throw InputError(fmt::format("{} is '{}', but must be NAME=VALUE, as in n=8", label, text));
  }
  const std::string name = text.substr(0, equals);
  std::erase_if(options.target.parameters, [&](const auto& set) { return set.first == name; });
  options.target.parameters.emplace_back(name, text.substr(equals + 1));
}

void add_start(HuntOptions& options, Label /*label*/, Text text) {
  const std::size_t equals = text.find('=');
  std::error_code ignored;
  if (equals == std::string::npos || std::filesystem::exists(text, ignored)) {
    options.starts.push_back({text});
  } else {
    options.starts.push_back({text.substr(equals + 1), text.substr(0, equals)});
  }
}

template <class Value>
std::string in_words(const Value& value) {
  if constexpr (std::is_same_v<Value, Precision>) {
    return std::string(format_of(value).name);
  } else if constexpr (requires { value.has_value(); }) {
    return value ? in_words(*value) : "none";
  } else if constexpr (std::is_same_v<Value, std::vector<std::string>>) {
    return fmt::to_string(fmt::join(value, " "));
  } else {
    return fmt::to_string(value);
  }
}

/// Builds the setting for one field of the options. Unless it is told otherwise, a search is
/// resumed only with the same value.
template <class Field>
class Row {
 public:
  Row(Field field, Label name, Label value, Scope scope, Label help)
      : field_(field), setting_{name, value, help, scope} {}

  template <class Parse>
  Row& read_by(Parse parse) {
    setting_.repeats = requires(HuntOptions options) {
      field_(options).push_back(std::string());
    };
    setting_.apply = [parse, field = field_](HuntOptions& options, Label label, Text text) {
      if constexpr (requires { field(options).push_back(text); }) {
        field(options).push_back(parse(label, text));
      } else {
        field(options) = parse(label, text);
      }
    };
    setting_.show = [field = field_](const HuntOptions& options) {
      return in_words(field(options));
    };
    return *this;
  }

  /// `name` is what a caller of the library knows the field as.
  Row& must_be(Label name, Label rule, bool (*holds)(double)) {
    return checked_by([=](const auto& field) {
      const std::optional<double> value = field;
      if (value && !holds(*value))
        throw InputError(fmt::format("{} is {}, but must be {}", name, *value, rule));
    });
  }

  template <class Check>
  Row& checked_by(Check check) {
    setting_.check = [check, field = field_](const HuntOptions& options) { check(field(options)); };
    return *this;
  }

  Row& may_change_on_resuming() {
    setting_.show = nullptr;
    return *this;
  }

  operator Setting() const { return setting_; }

 private:
  Field field_;
  Setting setting_;
};

#define FIELD(member)          \
  [](auto& options) -> auto& { \
    return options.member;     \
  }

std::vector<Setting> all_settings() {
  using enum Scope;
  const auto positive = [](double x) { return x > 0; };
  const auto not_negative = [](double x) { return x >= 0; };
  const auto number = [](double x) { return !std::isnan(x); };
  // A checkpoint compares the plugin by its hash, and the objective, the parameters and the starts
  // by what they come to.
  // clang-format off
  return {
      Row(FIELD(target.plugins), "--plugin", "FILE", code, "A plugin to load targets from")
          .read_by(parse_text).may_change_on_resuming(),
      Row(FIELD(target.exec), "--exec", "COMMAND", code,
          "A program as the target: a line of numbers in, a number out").read_by(parse_text),
      Row(FIELD(target.exec_inputs), "--input", "A=4x4", target,
          "An input of that program, as in b=4 or A=nxn,symmetric,range=-1:1").read_by(parse_text),
      Row(FIELD(target.objective), "--objective", "NAME", target,
          "What to maximize; the target's first by default")
          .read_by(parse_text).may_change_on_resuming(),
      Setting{"--set", "K=V", "A parameter of the target", target, true, set_parameter},
      Row(FIELD(target.precision), "--precision", "P", target, "double, single, half or bfloat16")
          .read_by(parse_precision),
      Setting{"--start", "[INPUT=]START", "A named start, a matrix file, a report, or numbers",
              point, true, add_start},
      Row(FIELD(optimizer), "--optimizer", "CHAIN", search,
          "auto (the default), or a chain such as mds,ad")
          .read_by(parse_text).checked_by(parse_chain),
      Row(FIELD(restarts), "--restarts", "", search, "Run the chain again until the budget ends")
          .read_by(parse_flag),
      Row(FIELD(tol), "--tol", "T", search, "The optimizers' convergence tolerance (1e-3)")
          .read_by(parse_real).must_be("tol", "at least 0", not_negative),
      Row(FIELD(stop_noise), "--stop-noise", "MU", search,
          "Also converge when gains fall to MU times the noise level")
          .read_by(parse_real).must_be("stop-noise", "at least 0", not_negative),
      Row(FIELD(evaluations), "--evals", "N", search, "The budget in evaluations")
          .read_by(parse_budget).must_be("evaluations", "at least 0", not_negative),
      Row(FIELD(seconds), "--time", "30s", search,
          "The budget in time; with neither, 1e6 evaluations or 30s")
          .read_by(parse_seconds).must_be("seconds", "positive", positive).may_change_on_resuming(),
      Row(FIELD(seed), "--seed", "S", point, "The seed of all that is random").read_by(parse_seed),
      Row(FIELD(jobs), "--jobs", "J", search, "Worker processes; all cores by default")
          .read_by(parse_workers).must_be("jobs", "at least 0", not_negative)
          .may_change_on_resuming(),
      Row(FIELD(round_size), "--round-size", "N", search,
          "Episodes in a round (8); raise it for over 16 workers")
          .read_by(parse_workers).must_be("round-size", "at least 1", positive),
      Row(FIELD(fail_above), "--fail-above", "V", point, "A value above this is a finding")
          .read_by(parse_real).must_be("fail-above", "a number", number),
      Row(FIELD(stop_at), "--stop-at", "V", search, "Stop on reaching this value")
          .read_by(parse_real).must_be("stop-at", "a number", number),
      Row(FIELD(first), "--first", "", search, "Stop at the first finding").read_by(parse_flag),
      Row(FIELD(shrink), "--no-shrink", "", search, "Do not simplify the inputs of findings")
          .read_by(std::not_fn(parse_flag)).may_change_on_resuming(),
      Row(FIELD(limits.timeout_seconds), "--timeout", "2s", limits,
          "An evaluation that takes longer is a hang")
          .read_by(parse_seconds).must_be("timeout", "positive", positive).may_change_on_resuming(),
      Row(FIELD(limits.memory_bytes), "--memory", "2G", limits,
          "A worker that uses more is out of memory")
          .read_by(parse_bytes).may_change_on_resuming()
          .must_be("memory", "at least 16M", [](double bytes) { return bytes >= 16 << 20; })};
  // clang-format on
}

#undef FIELD

}  // namespace

std::span<const Setting> hunt_settings() {
  static const std::vector<Setting> settings = all_settings();
  return settings;
}

void check_options(const HuntOptions& options) {
  for (const Setting& setting : hunt_settings()) {
    if (setting.check) setting.check(options);
  }
}

NamedTexts fixed_settings(const HuntOptions& options) {
  NamedTexts fixed;
  for (const Setting& setting : hunt_settings()) {
    if (setting.show) fixed.emplace_back(setting.name, printable(setting.show(options)));
  }
  return fixed;
}

}  // namespace worstcase
