// A comparison as text and as a page.
#include <worstcase/reports/comparison.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include <worstcase/reports/columns.hpp>
#include <worstcase/reports/text.hpp>

#include "html/gallery.hpp"
#include "profile/forms.hpp"

namespace worstcase {
namespace {

using html::Markup;

std::string subject_of(const Comparison& comparison) {
  return fmt::format("{} of {}, by {}", comparison.target.objective, title_of(comparison.target),
                     comparison.varied);
}

std::string pair_of(const Comparison& comparison, const Loss& loss) {
  const std::vector<std::string>& names = comparison.measures.algorithms;
  return fmt::format("{} over {}", names[loss.loser], names[loss.winner]);
}

std::string values_of(const Loss& loss) {
  if (std::isinf(loss.loser_value)) return "a failure against " + brief(loss.winner_value);
  const bool transformed = loss.ratio != loss.loser_value / loss.winner_value;
  return fmt::format("{}ratio {} ({} against {}), {}", transformed ? "transformed " : "",
                     brief(loss.ratio), brief(loss.loser_value), brief(loss.winner_value),
                     name_of(loss.status.value_or(Status::replayed)));
}

std::string caveats_of(const Comparison& comparison) {
  std::string text = comparison.interrupted ? "The comparison was interrupted. " : "";
  if (comparison.left_out.empty()) return text;
  return text +
         fmt::format("Left out, since a variant rejects them: {}.",
                     html::clipped(fmt::to_string(fmt::join(comparison.left_out, ", ")), 300));
}

}  // namespace

std::string comparison_text(const Comparison& comparison) {
  std::string text = fmt::format("Comparing {}.\n{}", subject_of(comparison),
                                 profile_text(comparison.measures, comparison.profile));
  if (const std::string caveats = caveats_of(comparison); !caveats.empty()) text += caveats + "\n";
  if (!comparison.hunts.empty()) text += "\nEach on its own:\n";
  for (const Report& hunt : comparison.hunts) text += "  " + verdict(hunt) + "\n";
  for (const Loss& loss : comparison.losses) {
    text += fmt::format("\n{}: {}\n{}", pair_of(comparison, loss), values_of(loss),
                        to_text(loss.inputs));
  }
  return printable(text);
}

std::string comparison_page(const Comparison& comparison) {
  const Measures& measures = comparison.measures;
  const std::string subject = html::clipped(subject_of(comparison), 300);
  Markup body =
      html::banner(html::Tone::neutral, html::element("strong", "", "worstcase") + " · " + subject,
                   profile_verdict(measures, comparison.profile),
                   profile_tiles(measures, comparison.profile) +
                       html::element("p", "muted", caveats_of(comparison)));
  body += profile_section(measures, comparison.profile);
  Markup verdicts;
  for (const Report& hunt : comparison.hunts) {
    verdicts += html::element("p", "", html::clipped(verdict(hunt), 600));
  }
  html::Gallery gallery;
  Markup losses;
  for (const Loss& loss : comparison.losses) {
    const Markup heading = html::clipped(pair_of(comparison, loss), 100) +
                           html::element("div", "muted", values_of(loss));
    losses +=
        html::element("div", "", html::element("h3", "", heading) + gallery.inputs(loss.inputs));
  }
  body += html::section("Each on its own", verdicts);
  if (!losses.empty()) {
    body +=
        html::section("Where one loses worst to another", html::element("div", "columns", losses));
  }
  return html::page(subject, body);
}

}  // namespace worstcase
