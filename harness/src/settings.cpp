#include <worstcase/harness/settings.hpp>

#include <fmt/format.h>

#include <array>
#include <filesystem>

#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/spelling.hpp>
#include <worstcase/numerics/low_precision.hpp>

namespace worstcase {
namespace {

using Label = std::string_view;
using Text = const std::string&;

bool parse_flag(Label label, Text text) {
  if (text == "true" || text == "false") return text == "true";
  throw InputError(fmt::format("{} is '{}', but must be true or false", label, text));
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

void set_precision(HuntOptions& options, Label /*label*/, Text text) {
  const std::optional<Precision> precision = precision_named(text);
  const std::array<std::string, 4> names{"double", "single", "half", "bfloat16"};
  if (!precision) throw InputError(unknown_name("precision", text, names));
  options.target.precision = *precision;
}

// clang-format off
constexpr std::array settings{
    Setting{"--plugin", "FILE", "A plugin to load targets from", Scope::code, true,
        [](HuntOptions& o, Label, Text v) { o.target.plugins.push_back(v); }},
    Setting{"--exec", "COMMAND", "A program as the target: a line of numbers in, a number out",
        Scope::code, false, [](HuntOptions& o, Label, Text v) { o.target.exec = v; }},
    Setting{"--input", "A=4x4", "An input of that program, as in b=4 or A=nxn,symmetric,range=-1:1",
        Scope::target, true,
        [](HuntOptions& o, Label, Text v) { o.target.exec_inputs.push_back(v); }},
    Setting{"--objective", "NAME", "What to maximize; the target's first by default",
        Scope::target, false, [](HuntOptions& o, Label, Text v) { o.target.objective = v; }},
    Setting{"--set", "K=V", "A parameter of the target", Scope::target, true, set_parameter},
    Setting{"--precision", "P", "double, single, half or bfloat16", Scope::target, false,
        set_precision},
    Setting{"--start", "[INPUT=]START", "A named start, a matrix file, a report, or numbers",
        Scope::point, true, add_start},
    Setting{"--optimizer", "CHAIN", "auto (the default), or a chain such as mds,ad",
        Scope::search, false, [](HuntOptions& o, Label, Text v) { o.optimizer = v; }},
    Setting{"--restarts", "", "Run the chain again until the budget ends", Scope::search, false,
        [](HuntOptions& o, Label l, Text v) { o.restarts = parse_flag(l, v); }},
    Setting{"--tol", "T", "The optimizers' convergence tolerance (1e-3)", Scope::search, false,
        [](HuntOptions& o, Label l, Text v) { o.tol = parse_real(l, v); }},
    Setting{"--stop-noise", "MU", "Also converge when gains fall to MU times the noise level",
        Scope::search, false,
        [](HuntOptions& o, Label l, Text v) { o.stop_noise = parse_real(l, v); }},
    Setting{"--evals", "N", "The budget in evaluations", Scope::search, false,
        [](HuntOptions& o, Label l, Text v) { o.evaluations = parse_count(l, v); }},
    Setting{"--time", "30s", "The budget in time; with neither, 1e6 evaluations or 30s",
        Scope::search, false,
        [](HuntOptions& o, Label l, Text v) { o.seconds = parse_seconds(l, v); }},
    Setting{"--seed", "S", "The seed of all that is random", Scope::point, false,
        [](HuntOptions& o, Label l, Text v) { o.seed = parse_seed(l, v); }},
    Setting{"--jobs", "J", "Worker processes; all cores by default", Scope::search, false,
        [](HuntOptions& o, Label l, Text v) { o.jobs = int(parse_count(l, v, 1, 4096)); }},
    Setting{"--round-size", "N", "Episodes in a round (8); raise it for over 16 workers",
        Scope::search, false,
        [](HuntOptions& o, Label l, Text v) { o.round_size = int(parse_count(l, v, 1, 4096)); }},
    Setting{"--fail-above", "V", "A value above this is a finding", Scope::point, false,
        [](HuntOptions& o, Label l, Text v) { o.fail_above = parse_real(l, v); }},
    Setting{"--stop-at", "V", "Stop on reaching this value", Scope::search, false,
        [](HuntOptions& o, Label l, Text v) { o.stop_at = parse_real(l, v); }},
    Setting{"--first", "", "Stop at the first finding", Scope::search, false,
        [](HuntOptions& o, Label l, Text v) { o.first = parse_flag(l, v); }},
    Setting{"--no-shrink", "", "Do not simplify the inputs of findings", Scope::search, false,
        [](HuntOptions& o, Label l, Text v) { o.shrink = !parse_flag(l, v); }},
    Setting{"--timeout", "2s", "An evaluation that takes longer is a hang", Scope::limits, false,
        [](HuntOptions& o, Label l, Text v) { o.limits.timeout_seconds = parse_seconds(l, v); }},
    Setting{"--memory", "2G", "A worker that uses more is out of memory", Scope::limits, false,
        [](HuntOptions& o, Label l, Text v) { o.limits.memory_bytes = parse_bytes(l, v); }}};
// clang-format on

}  // namespace

std::span<const Setting> hunt_settings() {
  return settings;
}

}  // namespace worstcase
