#include <fmt/format.h>

#include <worstcase/reports/html.hpp>
#include <worstcase/reports/text.hpp>

#include "html/assets.hpp"
#include "html/chart.hpp"

namespace worstcase::html {

std::string escape(std::string_view text) {
  std::string escaped;
  for (const char c : printable(text)) {
    switch (c) {
      case '&':
        escaped += "&amp;";
        break;
      case '<':
        escaped += "&lt;";
        break;
      case '>':
        escaped += "&gt;";
        break;
      case '"':
        escaped += "&quot;";
        break;
      default:
        escaped += c;
    }
  }
  return escaped;
}

std::string clipped(std::string_view text, std::size_t limit) {
  if (text.size() <= limit) return std::string(text);
  while (limit > 0 && (text[limit] & 0xc0) == 0x80) --limit;
  return std::string(text.substr(0, limit)) + "…";
}

Markup Markup::trusted(std::string source) {
  Markup markup;
  markup.source_ = std::move(source);
  return markup;
}

Markup& Markup::operator+=(const Markup& more) {
  source_ += more.source_;
  return *this;
}

Markup operator+(Markup left, const Markup& right) {
  left += right;
  return left;
}

std::string_view class_of(Tone tone) {
  constexpr std::string_view classes[] = {"neutral", "good", "warning", "bad"};
  return classes[static_cast<int>(tone)];
}

Markup element(std::string_view tag, std::string_view classes, const Markup& content) {
  const std::string attribute = classes.empty() ? "" : " class=\"" + escape(classes) + "\"";
  return Markup::trusted(fmt::format("<{0}{1}>{2}</{0}>", tag, attribute, content.source()));
}

Markup link(std::string_view path, const Markup& content) {
  // Encoding the colon keeps a file's name from being read as a scheme.
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-._/";
  std::string address = "./";
  for (const char c : path) {
    address += plain.find(c) != std::string_view::npos
                   ? std::string(1, c)
                   : fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return Markup::trusted(fmt::format("<a href=\"{}\">{}</a>", address, content.source()));
}

Markup badge(std::string_view text, Tone tone) {
  return element("span", fmt::format("badge {}", class_of(tone)), text);
}

Markup banner(Tone tone, const Markup& subject, std::string_view verdict, const Markup& rest) {
  return element("header", class_of(tone),
                 element("p", "subject", subject) + element("h1", "", verdict) + rest);
}

Markup section(std::string_view heading, const Markup& content) {
  if (content.empty()) return {};
  return element("section", "card", element("h2", "", heading) + content) + "\n";
}

Markup facts(const Facts& facts) {
  Markup list;
  for (const auto& [name, value] : facts)
    list += element("dt", "", name) + element("dd", "", value);
  return list.empty() ? list : element("dl", "facts", list);
}

Markup tiles(const Facts& figures) {
  Markup list;
  for (const auto& [name, value] : figures) {
    list += element("div", "", element("dt", "", name) + element("dd", "", value));
  }
  return element("dl", "tiles", list);
}

Markup table(std::span<const std::string> headings, std::span<const std::vector<Markup>> rows) {
  const auto numeric = [&](std::size_t j) {
    return j < headings.size() && headings[j].starts_with('>');
  };
  Markup head;
  for (std::size_t j = 0; j < headings.size(); ++j) {
    head += element("th", numeric(j) ? "number" : "", headings[j].substr(numeric(j) ? 1 : 0));
  }
  Markup body;
  for (const std::vector<Markup>& row : rows) {
    Markup cells;
    for (std::size_t j = 0; j < row.size(); ++j) {
      cells += element("td", numeric(j) ? "number" : "", row[j]);
    }
    body += element("tr", "", cells) + "\n";
  }
  const Markup parts = element("thead", "", element("tr", "", head)) + element("tbody", "", body);
  return element("div", "scroll", element("table", "", parts));
}

Markup command(std::string_view text) {
  return element("div", "command", element("pre", "", text) + element("button", "", "Copy"));
}

std::string page(std::string_view title, const Markup& body) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{}</title>
<style>
{}</style>
</head>
<body>
<main>
{}
</main>
<script>
{}</script>
</body>
</html>
)",
                     escape(title), page_style, body.source(), page_script);
}

}  // namespace worstcase::html
