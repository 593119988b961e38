#include <cstdio>

#include <worstcase/hunt.hpp>

int main() {
  worstcase::HuntOptions options;
  options.target.name = "ge-growth";
  options.target.parameters = {{"n", "5"}};
  options.evaluations = 100'000;
  const worstcase::Report report = worstcase::hunt(options);
  if (report.worst) std::printf("growth %.4g\n", report.worst->value);
  worstcase::write_report(report, "report.json");
  return report.findings.empty() ? 0 : 1;
}
