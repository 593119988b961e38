#include "suite/output_folder.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include <worstcase/formats/files.hpp>
#include <worstcase/reports/html.hpp>
#include <worstcase/reports/text.hpp>

#include "suite/corpus.hpp"
#include "suite/suite.hpp"

namespace worstcase {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> summaries_in(const fs::path& source) {
  std::error_code error;
  if (!fs::is_directory(source, error)) return {source};
  std::vector<fs::path> files;
  for (fs::directory_iterator next(source, error), end; next != end; next.increment(error)) {
    const std::string name = next->path().filename().string();
    if (name.starts_with("shard-") && name.ends_with(".json")) files.push_back(next->path());
  }
  if (files.empty() && fs::exists(source / "summary.json", error)) return {source / "summary.json"};
  std::sort(files.begin(), files.end());
  return files;
}

struct Part {
  fs::path file;
  SuiteSummary summary;
};

std::vector<Part> read_parts(std::span<const std::string> sources, Roll& roll) {
  std::vector<Part> parts;
  for (const std::string& source : sources) {
    for (const fs::path& file : summaries_in(source)) {
      parts.push_back({file, parse_summary(read_file(file), file.string())});
      const SuiteSummary& summary = parts.back().summary;
      const SuiteSummary& first = parts.front().summary;
      if (summary.fingerprint != first.fingerprint || summary.replay_only != first.replay_only) {
        throw InputError(fmt::format("{} and {} are not from the same suite file and options",
                                     parts.front().file.string(), file.string()));
      }
      roll.add({summary.shard, summary.shards}, file.string());
    }
  }
  if (!parts.empty()) return parts;
  throw InputError(fmt::format("there is no summary of a suite in {}", fmt::join(sources, ", ")));
}

void carry_over(const fs::path& from, const fs::path& out, HuntOutcome& hunt) {
  if (std::exchange(hunt.report, "").empty()) return;
  hunt.replay.clear();
  try {
    write_hunt(out, read_report(from / (file_stem(hunt.name) + ".json")), hunt);
  } catch (const InputError& error) {
    hunt.notes.emplace_back(error.what());
  }
}

}  // namespace

fs::path own_summary(const fs::path& out, const SuiteSummary& summary) {
  if (summary.shards == 1) return out / "summary.json";
  return out / fmt::format("shard-{}-of-{}.json", summary.shard, summary.shards);
}

void write_summary(const fs::path& out, const SuiteSummary& summary) {
  // The file that a run resumes from goes last, so that the others are never behind it.
  write_file(out / "junit.xml", to_junit(summary));
  write_file(out / "summary.md", to_markdown(summary));
  write_file(out / "index.html", to_html(summary));
  const std::string json = to_json(summary);
  if (summary.shards > 1) write_file(out / "summary.json", json);
  write_file(own_summary(out, summary), json);
}

void write_hunt(const fs::path& out, const Report& report, HuntOutcome& outcome) {
  const std::string stem = file_stem(outcome.name);
  write_report(report, out / (stem + ".json"));
  outcome.report = stem + ".json";
  outcome.replay = replay_command(report, (out / outcome.report).string());
  write_file(out / (stem + ".html"), html::report_page(report, outcome.replay));
}

MergedSuite merge_suites(std::span<const std::string> sources, const fs::path& out) {
  Roll roll;
  std::vector<Part> parts = read_parts(sources, roll);
  MergedSuite merged{parts.front().summary, roll.missing()};
  SuiteSummary& whole = merged.summary;
  std::vector<std::string> names = std::exchange(whole.all_hunts, {});
  std::map<std::string, HuntOutcome> outcomes;
  for (Part& part : parts) {
    for (HuntOutcome& hunt : part.summary.hunts) {
      carry_over(part.file.parent_path(), out, hunt);
      if (whole.shards == 1) names.push_back(hunt.name);
      outcomes[hunt.name] = hunt;
    }
  }
  whole.hunts.clear();
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string reason =
        fmt::format("Its shard, {} of {}, is missing.", i % whole.shards + 1, whole.shards);
    const auto found = outcomes.find(names[i]);
    whole.hunts.push_back(found != outcomes.end() ? found->second
                                                  : HuntOutcome{names[i], Verdict::error, reason});
  }
  whole.shard = whole.shards = 1;
  write_summary(out, whole);
  return merged;
}

}  // namespace worstcase
