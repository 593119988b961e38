#include "studies/shard.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include <worstcase/formats/quantities.hpp>
#include <worstcase/formats/text.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/reports/text.hpp>

#include "model/budget.hpp"
#include "model/failure.hpp"

namespace worstcase {
namespace {

constexpr int most_shards = 100'000;

/// Removes a value from the report's environment, and returns it.
std::string take(Report& report, std::string_view name) {
  std::string value;
  for (const auto& [key, text] : report.environment) {
    if (key == name) value = text;
  }
  std::erase_if(report.environment, [&](const auto& item) { return item.first == name; });
  return value;
}

void add_findings(std::vector<Finding>& findings, const std::vector<Finding>& more) {
  for (const Finding& finding : more) {
    const auto like = std::find_if(findings.begin(), findings.end(), [&](const Finding& other) {
      return likeness(other.kind, other.message) == likeness(finding.kind, finding.message);
    });
    if (like == findings.end()) {
      findings.push_back(finding);
      continue;
    }
    const std::int64_t count = like->count + finding.count;
    const bool worse = finding.kind == FindingKind::threshold && finding.value > like->value;
    if (worse || (finding.reproduced && !like->reproduced)) *like = finding;
    like->count = count;
  }
}

/// As if the shard's search had followed the others.
void add_search(Search& whole, const Search& part) {
  for (Improvement rise : part.history) {
    rise.evaluations += whole.evaluations;
    if (whole.history.empty() || rise.value > whole.history.back().value) {
      whole.history.push_back(std::move(rise));
    }
  }
  for (const Stage& stage : part.stages) {
    const auto same = std::find_if(whole.stages.begin(), whole.stages.end(),
                                   [&](const Stage& s) { return s.optimizer == stage.optimizer; });
    if (same == whole.stages.end()) {
      whole.stages.push_back(stage);
      continue;
    }
    same->iterations += stage.iterations;
    same->evaluations += stage.evaluations;
    same->episodes += stage.episodes;
    same->value = std::max(same->value, stage.value);
  }
  whole.evaluations += part.evaluations;
  whole.rejected += part.rejected;
  whole.check_evaluations += part.check_evaluations;
  whole.seconds += part.seconds;
  whole.check_seconds += part.check_seconds;
  whole.random_level = std::max(whole.random_level, part.random_level);
  whole.random_evaluations += part.random_evaluations;
}

void add_report(Report& whole, const Report& part) {
  for (const std::string& change : environment_changes(whole.environment, part.environment)) {
    add_warnings(whole.warnings, {"between shards, " + change});
  }
  if (part.worst && (!whole.worst || part.worst->value > whole.worst->value)) {
    whole.worst = part.worst;
    whole.environment = part.environment;
  }
  add_findings(whole.findings, part.findings);
  add_warnings(whole.warnings, part.warnings);
  add_search(whole.search, part.search);
}

struct Part {
  Shard shard;
  std::string file;
  std::string hunt;  ///< What all shards have in common, in words.
  Report report;
};

Part read_part(const std::string& file) {
  Report report = read_report(file);
  const std::string shard = take(report, "shard");
  const std::string seed = take(report, "hunt_seed");
  if (shard.empty()) throw InputError(fmt::format("{} is not from a hunt with --shard", file));
  report.search.seed = parse_seed(file + ": the seed", seed);
  const TargetSummary& target = report.target;
  std::string hunt = fmt::format("{} of {} with seed {}", target.objective, title_of(target), seed);
  if (target.fails_above) hunt += fmt::format(" and the threshold {}", *target.fails_above);
  return {parse_shard(shard), file, std::move(hunt), std::move(report)};
}

}  // namespace

Shard parse_shard(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) {
    throw InputError(fmt::format("--shard is {}, but must be I/N, as in 2/8", excerpt(text)));
  }
  const auto count = parse_count("N of --shard I/N", text.substr(slash + 1), 1, most_shards);
  const auto index = parse_count("I of --shard I/N", text.substr(0, slash), 1, count);
  return {static_cast<int>(index), static_cast<int>(count)};
}

HuntOptions share_of(HuntOptions options, Shard shard) {
  if (shard.count == 1) return options;
  const Budget budget = budget_of(options);
  options.seconds = budget.seconds;
  if (budget.evaluations) {
    const bool one_more = shard.index <= *budget.evaluations % shard.count;
    options.evaluations = *budget.evaluations / shard.count + (one_more ? 1 : 0);
  }
  options.seed = short_seed(options.seed, shard.index);
  return options;
}

void mark_shard(Report& report, Shard shard, std::uint64_t seed) {
  report.environment.emplace_back("shard", fmt::format("{}/{}", shard.index, shard.count));
  report.environment.emplace_back("hunt_seed", std::to_string(seed));
}

void Roll::add(Shard shard, const std::string& file) {
  if (shard.index < 1 || shard.index > shard.count || shard.count > most_shards) {
    throw InputError(fmt::format("{} claims to be shard {} of {}", file, shard.index, shard.count));
  }
  if (files_.empty()) files_.resize(shard.count);
  if (std::ssize(files_) != shard.count) {
    throw InputError(fmt::format("{} is one of {} shards, but those before it are of {}", file,
                                 shard.count, files_.size()));
  }
  std::string& place = files_[shard.index - 1];
  if (!place.empty()) {
    throw InputError(fmt::format("{} and {} are both shard {}", place, file, shard.index));
  }
  place = file;
}

std::string Roll::missing() const {
  std::vector<std::size_t> numbers;
  for (std::size_t i = 0; i < files_.size(); ++i) {
    if (files_[i].empty()) numbers.push_back(i + 1);
  }
  if (numbers.empty()) return {};
  const bool one = numbers.size() == 1;
  return fmt::format("shard{} {} of {} {} missing", one ? "" : "s", fmt::join(numbers, ", "),
                     files_.size(), one ? "is" : "are");
}

MergedReport merge_reports(std::span<const std::string> files) {
  std::vector<Part> parts;
  Roll roll;
  for (const std::string& file : files) {
    const Part& part = parts.emplace_back(read_part(file));
    if (part.hunt != parts.front().hunt) {
      throw InputError(fmt::format("{} is a hunt for {}, but {} for {}", files.front(),
                                   parts.front().hunt, file, part.hunt));
    }
    roll.add(part.shard, file);
  }
  std::sort(parts.begin(), parts.end(),
            [](const Part& a, const Part& b) { return a.shard.index < b.shard.index; });
  MergedReport merged{parts.front().report, roll.missing()};
  for (const Part& part : parts) {
    if (&part != &parts.front()) add_report(merged.report, part.report);
    if (part.report.search.stop != Stop::interrupted) continue;
    merged.missing += fmt::format("{}shard {} was interrupted", merged.missing.empty() ? "" : "; ",
                                  part.shard.index);
  }
  if (!merged.missing.empty()) merged.report.warnings.push_back(merged.missing);
  return merged;
}

}  // namespace worstcase
