// The JSON of profiles, comparisons and noise levels, together because the library is slow to
// compile. docs/profiles.md and docs/noise.md describe the fields.
#include <nlohmann/json.hpp>

#include <worstcase/formats/json.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/reports/comparison.hpp>
#include <worstcase/reports/noise_report.hpp>

namespace worstcase {
namespace {

Json number_or_null(std::optional<double> value) {
  return value ? number_to_json(*value) : Json();
}

Json list_of(std::span<const double> values) {
  Json list = Json::array();
  for (const double value : values) list.push_back(number_to_json(value));
  return list;
}

Json rows_of(std::span<const double> values, std::size_t width) {
  Json rows = Json::array();
  for (std::size_t k = 0; k < values.size(); k += width)
    rows.push_back(list_of(values.subspan(k, width)));
  return rows;
}

Json target_json(const TargetSummary& target) {
  Json json;
  json["name"] = target.name;
  json["objective"] = target.objective;
  Json parameters = Json::object();
  for (const auto& parameter : target.parameters) {
    std::visit([&](const auto& value) { parameters[parameter.first] = value; }, parameter.second);
  }
  json["parameters"] = std::move(parameters);
  json["precision"] = format_of(target.precision).name;
  return json;
}

Json profile_object(const Measures& measures, const Profile& profile) {
  Json json;
  json["schema"] = "worstcase-profile/1";
  json["algorithms"] = measures.algorithms;
  json["transformation"] = nullptr;
  if (const std::optional<Transformation>& transformation = profile.transformation) {
    json["transformation"]["u"] = transformation->u;
    json["transformation"]["a"] = transformation->a_over_u * transformation->u;
  }
  Json& counts = json["counts"];
  counts["problems"] = measures.problem_count();
  counts["zeros"] = profile.counts.zeros;
  counts["ties"] = profile.counts.ties;
  counts["failures"] = profile.counts.failures;
  counts["all_failed"] = profile.counts.all_failed;
  counts["transformed"] = profile.counts.transformed;
  for (std::size_t k = 0; k < profile.summaries.size(); ++k) {
    const AlgorithmSummary& summary = profile.summaries[k];
    Json& entry = json["summaries"][k];
    entry["algorithm"] = measures.algorithms[k];
    entry["wins"] = summary.wins;
    entry["share_at_1"] = share_within(profile, k, 1);
    entry["worst_ratio"] = number_or_null(summary.worst_ratio);
    entry["failures"] = summary.failures;
    entry["zeros"] = summary.zeros;
  }
  if (!measures.problems.empty()) json["problems"] = measures.problems;
  json["transformed"] = rows_of(profile.transformed, measures.algorithms.size());
  json["ratios"] = rows_of(profile.ratios, measures.algorithms.size());
  return json;
}

Json loss_json(const Loss& loss, const std::vector<std::string>& variants) {
  Json json;
  json["loser"] = variants[loss.loser];
  json["winner"] = variants[loss.winner];
  json["ratio"] = number_to_json(loss.ratio);
  json["loser_value"] = number_to_json(loss.loser_value);
  json["winner_value"] = number_to_json(loss.winner_value);
  json["status"] = loss.status ? Json(name_of(*loss.status)) : Json();
  json["inputs"] = arrays_to_json(loss.inputs);
  return json;
}

void add_estimate(Json& json, const NoiseEstimate& estimate) {
  json["status"] = name_of(estimate.status);
  json["noise"] = number_or_null(estimate.noise);
  json["relative_noise"] = number_or_null(estimate.relative_noise);
  json["order"] = estimate.noise ? Json(estimate.order) : Json();
  json["levels"] = list_of(estimate.levels);
  json["note"] = estimate.note;
  if (estimate.step > 0) json["step"] = estimate.step;
  json["values"] = list_of(estimate.values);
}

}  // namespace

std::string profile_json(const Measures& measures, const Profile& profile) {
  return write_json(profile_object(measures, profile));
}

std::string comparison_json(const Comparison& comparison) {
  const Measures& measures = comparison.measures;
  Json json;
  json["schema"] = "worstcase-comparison/1";
  json["target"] = target_json(comparison.target);
  json["varied"] = comparison.varied;
  json["variants"] = measures.algorithms;
  json["seed"] = comparison.seed;
  json["interrupted"] = comparison.interrupted;
  json["left_out"] = comparison.left_out;
  json["values"] = rows_of(measures.values, measures.algorithms.size());
  json["profile"] = profile_object(measures, comparison.profile);
  json["pairs"] = Json::array();
  for (const Loss& loss : comparison.losses)
    json["pairs"].push_back(loss_json(loss, measures.algorithms));
  json["hunts"] = Json::array();
  for (const Report& hunt : comparison.hunts)
    json["hunts"].push_back(parse_json(to_json(hunt), "a hunt"));
  return write_json(json);
}

std::string noise_json(const NoiseReport& report) {
  Json json;
  json["schema"] = "worstcase-noise/1";
  add_estimate(json, report.directions[headline_of(report)]);
  if (!report.target) return write_json(json);
  for (const std::optional<double> level : report.entry_noise) {
    json["entry_noise"].push_back(number_or_null(level));
  }
  json["spread"] = nullptr;
  if (const NoiseSpread spread = spread_of(report.directions); spread.found > 0) {
    json["spread"]["found"] = spread.found;
    json["spread"]["smallest"] = number_to_json(spread.smallest);
    json["spread"]["largest"] = number_to_json(spread.largest);
    json["spread"]["agree"] = spread.agree;
  }
  for (std::size_t k = 0; k < report.directions.size(); ++k) {
    add_estimate(json["directions"][k], report.directions[k]);
  }
  json["warnings"] = report.warnings;
  json["target"] = target_json(*report.target);
  if (!report.output.empty()) json["output"] = report.output;
  json["inputs"] = arrays_to_json(report.inputs);
  json["evaluations"] = report.evaluations;
  return write_json(json);
}

}  // namespace worstcase
