// The pieces of a self-contained page. Every string is taken as text and escaped; only a Markup
// passes as it is, so that a name or message from a plugin cannot become part of the page.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <worstcase/report.hpp>

namespace worstcase::html {

/// Text made safe for HTML and XML, in content and in quoted attributes. Control characters and
/// bytes that are not UTF-8 become question marks.
std::string escape(std::string_view text);

/// At most `limit` bytes of the text, and an ellipsis if there was more.
std::string clipped(std::string_view text, std::size_t limit);

/// A fragment of HTML. Text converts to one by being escaped.
class Markup {
 public:
  Markup() = default;
  Markup(std::string_view text) : source_(escape(text)) {}
  Markup(const std::string& text) : source_(escape(text)) {}
  Markup(const char* text) : source_(escape(text)) {}

  /// Takes `source` as HTML. Whatever text it holds must have been escaped.
  static Markup trusted(std::string source);

  const std::string& source() const { return source_; }
  bool empty() const { return source_.empty(); }
  Markup& operator+=(const Markup& more);

 private:
  std::string source_;
};

Markup operator+(Markup left, const Markup& right);

/// `<tag class="classes">content</tag>`. The style sheet's classes for general use are `muted`,
/// `message` (on a pre), `card` and `columns` (children side by side, where they fit).
Markup element(std::string_view tag, std::string_view classes, const Markup& content);

/// A link to a file beside the page, given by its relative path.
Markup link(std::string_view path, const Markup& content);

enum class Tone { neutral, good, warning, bad };

Markup badge(std::string_view text, Tone tone);

/// What a page opens with: its subject in small type, the verdict, and what follows from it.
Markup banner(Tone tone, const Markup& subject, std::string_view verdict, const Markup& rest = {});

/// A card under a heading; nothing if `content` is empty.
Markup section(std::string_view heading, const Markup& content);

using Facts = std::vector<std::pair<std::string, Markup>>;

/// Names and values, one under another.
Markup facts(const Facts& facts);

/// A row of a few headline figures, each with its name.
Markup tiles(const Facts& figures);

/// A table that scrolls sideways where it must. A heading that starts with '>' marks a column of
/// numbers, which is set to the right.
Markup table(std::span<const std::string> headings, std::span<const std::vector<Markup>> rows);

/// A command, with a button that copies it.
Markup command(std::string_view text);

/// A value of one run in a series. A run with no finite value is marked at the chart's top.
struct TrendPoint {
  std::optional<double> value;
  Tone tone = Tone::neutral;
  std::string label;  ///< Shown on hover.
};

/// A small chart of successive runs, to fit in a table's row, with a dashed line at `threshold`.
Markup trend(std::span<const TrendPoint> points, std::optional<double> threshold = {});

/// The whole file, which needs no other and no network.
std::string page(std::string_view title, const Markup& body);

/// A hunt's page, which stays under 2 MB. `replay` is the command that replays the report.
std::string report_page(const Report& report, std::string_view replay);

}  // namespace worstcase::html
