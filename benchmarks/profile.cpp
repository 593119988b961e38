// A profile of 100,000 problems by 10 algorithms, from the CSV's text to each form, in CPU seconds.
// The peer does the least that any profile needs: strtod on each cell, and a sort for each column.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include <worstcase/numerics/random.hpp>
#include <worstcase/reports/profile.hpp>

#include "stopwatch.hpp"

namespace {

constexpr int problems = 100000;
constexpr int algorithms = 10;

std::string errors_csv() {
  worstcase::Random random(1);
  std::string csv = "problem";
  for (int k = 0; k < algorithms; ++k) csv += fmt::format(",algorithm {}", k);
  for (int i = 0; i < problems; ++i) {
    csv += fmt::format("\np{}", i);
    for (int k = 0; k < algorithms; ++k) {
      csv += fmt::format(",{}", std::pow(10.0, random.uniform(-20, -12)));
    }
  }
  return csv;
}

std::size_t read_and_sort(const std::string& csv) {
  std::vector<std::vector<double>> columns(algorithms);
  std::size_t cell = 0;
  for (std::size_t at = csv.find('\n'); (at = csv.find(',', at)) != std::string::npos; ++cell) {
    columns[cell % algorithms].push_back(std::strtod(&csv[++at], nullptr));
  }
  for (std::vector<double>& column : columns) std::sort(column.begin(), column.end());
  return cell;
}

}  // namespace

int main() {
  using namespace worstcase;
  using Form = std::string (*)(const Measures&, const Profile&);
  const Form page = [](const Measures& measures, const Profile& profile) {
    return profile_page(measures, profile, "errors.csv");
  };
  const std::string csv = errors_csv();
  std::size_t cells = 0;
  const double peer = cpu_seconds([&] { cells = read_and_sort(csv); });
  fmt::print("strtod and sort, {} cells: {:.2f} s\n", cells, peer);
  for (const auto& form :
       {std::pair<const char*, Form>{"JSON", profile_json}, {"SVG", profile_svg}, {"HTML", page}}) {
    std::size_t bytes = 0;
    const double seconds = cpu_seconds([&] {
      const Measures measures = parse_measures(csv, "errors.csv");
      bytes = form.second(measures, profile_of(measures, Transformation{})).size();
    });
    fmt::print("{}: {:.2f} s, {:.1f} times the peer, {} kB\n", form.first, seconds, seconds / peer,
               bytes / 1000);
  }
}
