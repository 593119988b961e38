// Reads the table that a profile is made from.
#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include <worstcase/formats/table.hpp>
#include <worstcase/formats/text.hpp>
#include <worstcase/reports/profile.hpp>

namespace worstcase {
namespace {

double measure_at(const Table& table, int i, int j) {
  const std::string_view text = table.text(i, j);
  const std::optional<double> value = text.empty() ? HUGE_VAL : table.number(i, j);
  if (value && !(*value < 0)) return std::isnan(*value) ? HUGE_VAL : std::abs(*value);
  const std::string problem =
      table.row_names().empty() ? std::to_string(i + 1) : excerpt(table.row_names()[i]);
  table.refuse(i, j,
               fmt::format("{} {} (the row of problem {}, algorithm {}); a cell holds an error or "
                           "a time, or inf, NaN or nothing for a failure",
                           excerpt(text), value ? "is negative" : "is not a number", problem,
                           excerpt(table.header()[j])));
}

}  // namespace

Measures parse_measures(std::string_view bytes, std::string_view source) {
  const Table table(bytes, source);
  if (table.header().empty()) {
    refuse_at(source, 0, "there is no header; the first row must name the algorithms");
  }
  if (table.header().size() > most_profile_algorithms) {
    refuse_at(source, 0,
              fmt::format("it has {} columns, but a profile takes at most {} algorithms; are the "
                          "problems in the rows?",
                          table.cols(), most_profile_algorithms));
  }
  Measures measures{.algorithms = table.header(), .problems = table.row_names()};
  measures.values.reserve(static_cast<std::size_t>(table.rows()) * table.cols());
  for (int i = 0; i < table.rows(); ++i) {
    for (int j = 0; j < table.cols(); ++j) measures.values.push_back(measure_at(table, i, j));
  }
  if (measures.values.empty()) refuse_at(source, 0, "there is no row of numbers under the header");
  return measures;
}

}  // namespace worstcase
