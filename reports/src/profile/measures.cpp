// Reads the table that a profile is made from.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include <worstcase/formats/table.hpp>
#include <worstcase/formats/text.hpp>
#include <worstcase/reports/profile.hpp>

namespace worstcase {
namespace {

constexpr auto npos = std::string::npos;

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

/// Whether a column tells the problems' sizes, rather than how an algorithm did.
bool holds_sizes(const Table& table, int j) {
  constexpr std::string_view headings =
      " n m dim order degree length rows cols columns nnz threads seed trial run ";
  bool rises = table.number(0, j) > 0 && table.number(0, j) < table.number(table.rows() - 1, j);
  bool beside_fractions = false;
  for (int i = 0; i < table.rows(); ++i) {
    if (std::fmod(table.number(i, j).value_or(0), 1) > 0) return false;
    rises &= table.number(std::max(i - 1, 0), j) <= table.number(i, j) &&
             table.text(i, j).find_first_not_of("0123456789") == npos;
    beside_fractions |= std::fmod(table.number(i, table.cols() - 1).value_or(0), 1) > 0;
  }
  const std::string heading = lower_case(table.header()[j]);
  const auto says = [&](const char* word) { return heading.find(word) != npos; };
  if (headings.find(" " + heading + " ") != npos || says("size") || says("dimension")) return true;
  if (j > 0 || !rises || !beside_fractions) return false;
  table.refuse(0, j,
               "these rising whole numbers could be sizes or results; head the column \"size\", or "
               "write its last number with a decimal point");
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
  Measures measures{.problems = table.row_names()};
  std::vector<int> results;
  for (int j = 0; j < table.cols(); ++j) {
    if (!holds_sizes(table, j)) {
      results.push_back(j);
      measures.algorithms.push_back(table.header()[j]);
      continue;
    }
    measures.problems.resize(table.rows());
    for (int i = 0; std::string & name : measures.problems) {
      name +=
          (name.empty() ? "" : ", ") + table.header()[j] + "=" + std::string(table.text(i++, j));
    }
  }
  if (results.empty()) refuse_at(source, 0, "it holds sizes, but no column for an algorithm");
  for (int i = 0; i < table.rows(); ++i) {
    for (const int j : results) measures.values.push_back(measure_at(table, i, j));
  }
  return measures;
}

}  // namespace worstcase
