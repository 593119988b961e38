#include <worstcase/reports/test_case.hpp>

#include <fmt/format.h>

#include <algorithm>

#include <worstcase/formats/literals.hpp>
#include <worstcase/numerics/low_precision.hpp>
#include <worstcase/reports/records.hpp>
#include <worstcase/reports/text.hpp>

namespace worstcase {
namespace {

std::string string_literal(std::string_view text) {
  std::string source = "\"";
  for (const unsigned char c : text) {
    const bool plain = c >= ' ' && c <= '~' && c != '"' && c != '\\' && c != '?';
    source += plain ? std::string(1, static_cast<char>(c)) : fmt::format("\\{:03o}", c);
  }
  return source + "\"";
}

/// "my-lu" as "MyLu", since GoogleTest reserves the underscore.
std::string camel_case(std::string_view name) {
  std::string word;
  bool first = true;
  for (const unsigned char c : name) {
    if (std::isalnum(c) != 0) word += static_cast<char>(first ? std::toupper(c) : c);
    first = std::isalnum(c) == 0;
  }
  return word.empty() || std::isdigit(word.front()) != 0 ? "Target" + word : word;
}

std::optional<double> threshold_of(const Report& report) {
  if (report.target.fails_above || !report.findings.empty() || !report.worst) {
    return report.target.fails_above;
  }
  const double worst = report.worst->value;
  const double noise = 100 * format_of(report.target.precision).unit_roundoff();
  return worst < -noise ? worst / 10 : std::max(10 * worst, noise);
}

std::string options_of(const Report& report) {
  constexpr std::array precisions{"binary64", "binary32", "binary16", "bfloat16"};
  const TargetSummary& target = report.target;
  std::string source = "  worstcase::HuntOptions options;\n";
  const auto set = [&](std::string_view field, const std::string& value) {
    source += fmt::format("  options.{} = {};\n", field, value);
  };
  set("target.name", string_literal(target.name));
  set("target.objective", string_literal(target.objective));
  for (const auto& [name, value] : target.parameters) {
    source += fmt::format("  options.target.parameters.emplace_back({}, {});\n",
                          string_literal(name), string_literal(to_text(value)));
  }
  if (target.precision != Precision::binary64) {
    set("target.precision",
        std::string("worstcase::Precision::") + precisions[static_cast<int>(target.precision)]);
  }
  if (!target.plugin.empty()) {
    source += "  // Not needed if the target's source is compiled into the test.\n";
    set("target.plugins", "{" + string_literal(target.plugin) + "}");
  }
  if (!target.exec.empty()) set("target.exec", string_literal(target.exec));
  for (const std::string& input : target.exec_inputs) {
    source += fmt::format("  options.target.exec_inputs.push_back({});\n", string_literal(input));
  }
  if (const std::optional<double> threshold = threshold_of(report)) {
    set("fail_above", literal(*threshold, Language::cpp));
  }
  const Search& search = report.search;
  if (search.timeout_seconds > 0) {
    set("limits.timeout_seconds", literal(search.timeout_seconds, Language::cpp));
  }
  if (search.memory_bytes > 0) set("limits.memory_bytes", std::to_string(search.memory_bytes));
  return source;
}

std::string array_source(const NamedArray& named) {
  constexpr std::array ranks{"scalar", "vector", "matrix"};
  const Array& array = named.value;
  std::string entries;
  for (std::size_t k = 0; k < array.data.size(); ++k) {
    const std::size_t place = k % (static_cast<std::size_t>(array.rows) * array.parts());
    entries += fmt::format("{}{},", place % 4 == 0 ? "\n          " : " ",
                           literal(array.data[k], Language::cpp));
  }
  return fmt::format("      {{{}, {{worstcase::Rank::{}, {}, {}, {}, {{{}\n      }}}}}},\n",
                     string_literal(named.name), ranks[static_cast<int>(array.rank)], array.rows,
                     array.cols, array.complex, entries);
}

}  // namespace

std::string gtest_case(const Report& report, const Arrays& inputs) {
  std::string arrays;
  for (const NamedArray& array : inputs) arrays += array_source(array);
  return fmt::format(
      "// Link worstcase::harness and GTest::gtest_main, and for a built-in target also\n"
      "// worstcase::targets.\n"
      "#include <limits>\n\n#include <worstcase/gtest.hpp>\n\n"
      "TEST({}, PassesAtInput{:.8}) {{\n{}"
      "  // Rows, columns, whether it is complex, and the entries by columns.\n"
      "  const worstcase::Arrays inputs = {{\n{}  }};\n"
      "  EXPECT_TRUE(worstcase::passes_at(options, inputs));\n}}\n",
      camel_case(report.target.name), digest_of(inputs), options_of(report), arrays);
}

}  // namespace worstcase
