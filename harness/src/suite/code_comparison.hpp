// Compares tonight's code with earlier code, input by input, so that a high value in one region
// hides no regression in another.
#pragma once

#include <deque>

#include "model/input_sample.hpp"
#include "suite/build_cache.hpp"
#include "suite/corpus.hpp"
#include "suite/replay.hpp"
#include "suite/survey.hpp"

namespace worstcase {

/// The runs that set the expectations since the last acceptance, with tonight's parameters: one for
/// each code, in the order in which the codes first came.
std::vector<const Night*> earlier_builds(std::span<const StoredNight> nights,
                                         const std::string& problem, const NamedTexts& tonight);

class CodeComparison {
 public:
  /// Follows the replay, whose evidence it keeps a reference to, and adds to.
  CodeComparison(const Problem& problem, const Rules& rules, const Expectations& expected,
                 Evidence& evidence, Replayer& replayer, std::vector<std::string>& notes);

  /// Loads the first of those builds, the one that set the expectations, and the latest other one,
  /// as far as the cache has them and they do what their records say.
  void load(const BuildCache& cache, std::span<const Night* const> builds);

  /// The value above which the search should keep a sample of its inputs; +Inf for none.
  double sample_above() const;

  /// Fills in `earlier` for the evidence, and adds the input of a regression that it lacks.
  void compare(const InputSample& sample);

  /// Brings the survey and the ceilings of `next` up to date, within about so many seconds and a
  /// few times so many evaluations. With `afresh`, nothing that was recorded before counts.
  void record(Expectations& next, std::span<const Observation> inputs, bool afresh,
              std::int64_t evaluations, double seconds);

 private:
  struct OldBuild {
    OldBuild(const Problem& problem, const TargetSpec& spec) : target(problem, spec) {}
    Vicinity target;
    std::string time;
    bool first = false;
    bool last = false;
    bool whole = false;  ///< It has loaded none of tonight's changed files.
    bool rounds_alike = false;
  };

  bool is_worse(double value, double before) const;
  bool is_rounding(double value, double before) const;
  bool rounds_as_recorded() const;
  void load(const Night& night, const TargetSpec& spec, bool first);
  bool check(OldBuild& build, const Night& night);
  bool is_real(Observation& one, double before, std::optional<int> exceptions);
  bool ask_builds(Observation& one);
  bool ask_ceilings();
  bool ask_survey();
  bool ask_about_sample(const InputSample& sample);

  const Problem& problem_;
  const Rules& rules_;
  const Expectations& expected_;
  Evidence& evidence_;
  Replayer& replayer_;
  std::vector<std::string>& notes_;
  Vicinity present_;
  Survey survey_;
  std::deque<OldBuild> builds_;
  std::vector<std::size_t> mended_probes_;
};

}  // namespace worstcase
