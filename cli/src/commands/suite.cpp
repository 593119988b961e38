// `suite`, and `accept` and `merge`, which work on what it leaves.
#include <fmt/format.h>

#include <worstcase/formats/files.hpp>
#include <worstcase/formats/quantities.hpp>
#include <worstcase/reports/report_json.hpp>
#include <worstcase/reports/text.hpp>

#include "output.hpp"
#include "progress.hpp"
#include "search/cluster.hpp"
#include "suite/suite.hpp"

namespace worstcase::cli {
namespace {

namespace fs = std::filesystem;

Option file_argument() {
  return {"FILE", "", "A suite file, in TOML", false, true};
}

Option corpus_option() {
  return {"--corpus", "DIR", "The stored inputs and baselines (worstcase-corpus/SUITE)"};
}

Option cache_option() {
  return {"--cache", "DIR",
          "Where green builds are kept, to be asked (~/.cache/worstcase); or none"};
}

Option filter_option() {
  return {"--filter", "PATTERN", "Only the hunts whose names match, as in 'lu-*'", true};
}

/// The folder that an option names, or else `otherwise`.
fs::path folder_of(const Arguments& arguments, std::string_view option, const fs::path& otherwise) {
  const std::string folder = arguments.get(option).value_or("-");
  if (folder.empty()) throw InputError(fmt::format("{} needs the name of a folder", option));
  std::error_code ignored;
  if (fs::is_regular_file(folder, ignored)) {
    throw InputError(fmt::format("{} is {}, which is a file and no folder", option, folder));
  }
  return folder == "-" ? otherwise : fs::path(folder);
}

fs::path corpus_of(const Arguments& arguments, const Suite& suite) {
  return folder_of(arguments, "--corpus", "worstcase-corpus" / suite.file.stem());
}

fs::path cache_of(const Arguments& arguments) {
  if (arguments.get("--cache") == "none") return {};
  fs::path usual;
  if (const char* home = std::getenv("HOME")) usual = fs::path(home) / ".cache" / "worstcase";
  const char* const caches = std::getenv("XDG_CACHE_HOME");
  if (caches != nullptr && *caches == '/') usual = fs::path(caches) / "worstcase";
  return folder_of(arguments, "--cache", usual);
}

int deliver(const Arguments& arguments, const SuiteSummary& summary, const fs::path& out) {
  const Verdict verdict = gravest(summary);
  std::string text =
      to_text(summary) + printable("\nPage: " + (out / "index.html").string() + "\n");
  if (verdict < Verdict::error)
    text += "If this is as it should be, `worstcase accept` records it.\n";
  print(arguments.get("--out") == "-" ? to_json(summary) : text);
  if (verdict == Verdict::error) return not_done;
  return is_red(verdict) ? finding : success;
}

int run_hunts(const Arguments& arguments, Cluster& cluster) {
  const Suite suite = read_suite(*arguments.get("FILE"), arguments.all("--filter"));
  SuiteOptions options{.corpus = corpus_of(arguments, suite),
                       .out = folder_of(arguments, "--out", "worstcase-out" / suite.file.stem()),
                       .cache = cache_of(arguments),
                       .replay_only = arguments.has("--replay-only"),
                       .resume = arguments.has("--resume")};
  if (const auto text = arguments.get("--seed")) options.seed = parse_seed("--seed", *text);
  if (const auto text = arguments.get("--shard")) options.shard = parse_shard(*text);
  if (const auto text = arguments.get("--jobs")) {
    options.jobs = static_cast<int>(parse_count("--jobs", *text, 1, 4096));
  }
  if (const auto text = arguments.get("--total-time")) {
    options.total_seconds = parse_seconds("--total-time", *text);
  }
  options.make_executor = std::bind_front(&Cluster::make_executor, &cluster);
  ProgressLine line;
  options.progress = [&](const Progress& progress) { line.show(progress); };
  options.log = [&](const std::string& words) {
    line.clear();
    warn(words);
  };
  options.interrupt = &catch_interrupts();
  const int code = deliver(arguments, run_suite(suite, options), options.out);
  return *options.interrupt ? interrupted : code;
}

int run_accept(const Arguments& arguments) {
  std::vector<std::string> patterns = arguments.all("--filter");
  for (const std::string& name : arguments.all("HUNT")) patterns.push_back(name);
  const Suite suite = read_suite(*arguments.get("FILE"), patterns);
  const fs::path corpus = corpus_of(arguments, suite);
  if (!fs::is_directory(corpus)) {
    throw InputError(fmt::format("there is no corpus at {}; give --corpus", corpus.string()));
  }
  const fs::path cache = cache_of(arguments);
  int code = success;
  for (const SuiteHunt& hunt : suite.hunts) {
    std::optional<std::string> words;
    try {
      words = accept(hunt, corpus, cache);
    } catch (const std::runtime_error& error) {
      warn(fmt::format("worstcase: {}: {}", hunt.name, error.what()));
      code = not_done;
      continue;
    }
    print(printable(
        fmt::format("{}: {}\n", hunt.name, words ? "accepted; " + *words : "nothing to accept")));
  }
  return code;
}

int run_merge(const Arguments& arguments) {
  std::vector<std::string> sources;
  for (const std::string& source : arguments.all("SHARD")) {
    // A job that never began leaves nothing, and is then reported as a missing shard.
    if (fs::exists(source)) sources.push_back(source);
    if (!fs::exists(source)) warn(fmt::format("warning: there is no {}", source));
  }
  if (sources.empty()) throw InputError("there is nothing to merge");
  std::string missing;
  int code = success;
  if (!fs::is_directory(sources.front()) && is_report(read_file(sources.front()))) {
    const MergedReport merged = merge_reports(sources);
    Destination(arguments.get("--out").value_or("worstcase-out/merged.json"))
        .deliver(merged.report);
    missing = merged.missing;
    code = exit_code_of(merged.report);
  } else {
    const fs::path out = folder_of(arguments, "--out", "worstcase-out/merged");
    const MergedSuite merged = merge_suites(sources, out);
    missing = merged.missing;
    code = deliver(arguments, merged.summary, out);
  }
  if (missing.empty()) return code;
  warn("worstcase: " + missing);
  return code == finding ? finding : not_done;
}

const Declare suite_declared(
    {"suite",
     "Run the hunts of a file against their corpus, and say what got worse",
     {file_argument(),
      corpus_option(),
      cache_option(),
      {"--out", "DIR", "For the reports and summaries (worstcase-out/SUITE); - prints the JSON"},
      {"--seed", "S", "The seed of the run; a new one by default"},
      {"--replay-only", "", "Only replay the corpus, and leave it as it is"},
      filter_option(),
      {"--total-time", "1h", "Share out this much time among the hunts, at most"},
      {"--jobs", "J", "Worker processes; all cores by default"},
      {"--resume", "", "Go on with the unfinished run in the output folder, if there is one"},
      {"--shard", "I/N", "Run every Nth hunt from the Ith, for `worstcase merge`"}},
     {"worstcase suite hunts/nightly.toml --corpus corpus --out out",
      "worstcase suite hunts/nightly.toml --corpus corpus --replay-only --filter 'lu-*'"},
     nullptr,
     run_hunts});

const Declare accept_declared({"accept",
                               "Record what a suite's red hunts do now as known",
                               {file_argument(),
                                {"HUNT", "", "The hunts to accept; all that are red by default",
                                 true},
                                corpus_option(),
                                cache_option(),
                                filter_option()},
                               {"worstcase accept hunts/nightly.toml lu-8 --corpus corpus"},
                               run_accept});

const Declare merge_declared(
    {"merge",
     "Combine the shards of a hunt or of a suite",
     {{"SHARD", "", "The reports of a hunt's shards, or the folders of a suite's", true, true},
      {"--out", "PATH", "The report or the folder to write; - prints the JSON"}},
     {"worstcase merge shard-*.json --out report.json", "worstcase merge out-* --out out"},
     run_merge});

}  // namespace
}  // namespace worstcase::cli
