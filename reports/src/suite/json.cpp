// Summaries and records as JSON.
#include <bit>
#include <charconv>

#include <worstcase/formats/files.hpp>
#include <worstcase/formats/text.hpp>
#include <worstcase/numerics/random.hpp>
#include <worstcase/reports/report_json.hpp>

#include "json_fields.hpp"
#include "suite/fields.hpp"

namespace worstcase {
namespace {

constexpr std::string_view summary_schema = "worstcase-suite/1";
constexpr std::string_view entry_schema = "worstcase-entry/1";
constexpr std::string_view night_schema = "worstcase-night/1";
constexpr std::string_view journal_schema = "worstcase-journal/1";
constexpr std::string_view checkpoint_schema = "worstcase-checkpoint/1";

/// `heading` holds fields that follow the schema, and that are not read back into the value.
template <class Value>
Json encode(Value value, std::string_view schema, const NamedTexts& heading = {}) {
  Json beginning;
  beginning["schema"] = std::string(schema);
  for (const auto& [name, text] : heading) beginning[name] = text;
  return json_fields::Writer::encode(value, std::move(beginning));
}

std::string text_at(const Json& json, const char* name) {
  const bool present = json.is_object() && json.contains(name) && json[name].is_string();
  return present ? json[name].get<std::string>() : "";
}

template <class Value>
Value decode(const Json& json, std::string_view schema, std::string_view source) {
  const std::string found = text_at(json, "schema");
  if (found != schema) {
    const bool newer = found.starts_with(schema.substr(0, schema.find('/') + 1));
    refuse_at(source, 0,
              fmt::format("its schema is {}, {} {}", found.empty() ? "missing" : excerpt(found),
                          newer ? "which is newer than this program's" : "not", schema));
  }
  Value value;
  json_fields::Reader reader(json, fmt::format("{}: ", source));
  fields(reader, value);
  return value;
}

/// Git takes a removed file and an added one for a rename if half of their lines, or of the 64-byte
/// pieces of long lines, are the same, and two branches that rename one file conflict. An input and
/// the neighbour that replaces it are that alike. So a file of a corpus is a single line, in which
/// the content decides which separators are followed by a space, and no two have pieces in common.
std::string unlike_any_other(const Json& json) {
  const std::string compact = json.dump(-1, ' ', false, Json::error_handler_t::replace);
  Random random(std::stoull(digest(compact), nullptr, 16));
  std::string text;
  bool quoted = false;
  for (std::size_t i = 0; i < compact.size(); ++i) {
    const char c = compact[i];
    text += c;
    if (c == '\\') text += compact[++i];
    if (c == '"') quoted = !quoted;
    if (!quoted && (c == ',' || c == ':') && random.sign() > 0) text += ' ';
  }
  return text + "\n";
}

std::string in_hexadecimal(std::string_view bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  for (const unsigned char byte : bytes) {
    text += digits[byte >> 4];
    text += digits[byte & 15];
  }
  return text;
}

std::string from_hexadecimal(std::string_view text) {
  std::string bytes;
  for (std::size_t i = 0; i + 1 < text.size(); i += 2) {
    unsigned char byte = 0;
    std::from_chars(&text[i], &text[i] + 2, byte, 16);
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  return names_for(verdict)[static_cast<std::size_t>(verdict)];
}

std::string digest_of(const Arrays& inputs) {
  std::string bytes;
  for (const auto& [name, array] : inputs) {
    bytes += fmt::format("{}:{}x{}:", name, array.rows, array.cols);
    for (const double entry : array.data) {
      const auto bits = std::bit_cast<std::uint64_t>(entry);
      for (int shift = 0; shift < 64; shift += 8) bytes += static_cast<char>(bits >> shift);
    }
  }
  return digest(bytes);
}

std::string to_json(const SuiteSummary& summary) {
  const Verdict verdict = gravest(summary);
  return write_json(encode(
      summary, summary_schema,
      {{"status", is_red(verdict) ? "red" : "green"}, {"verdict", std::string(name_of(verdict))}}));
}

std::string to_json(const Entry& entry) {
  return unlike_any_other(encode(entry, entry_schema, {{"id", digest_of(entry.inputs)}}));
}

std::string to_json(const Night& night) {
  return unlike_any_other(encode(night, night_schema));
}

std::string to_json(const Journal& journal) {
  return write_json(encode(journal, journal_schema));
}

std::string to_json(const SavedSearch& search) {
  const SavedSearch spelt{search.version, search.arguments, search.fingerprint,
                          in_hexadecimal(search.state)};
  return write_json(encode(spelt, checkpoint_schema, {{"digest", digest(search.state)}}));
}

SuiteSummary parse_summary(std::string_view bytes, std::string_view source) {
  return decode<SuiteSummary>(parse_json(bytes, source), summary_schema, source);
}

Entry parse_entry(std::string_view bytes, std::string_view source) {
  if (is_report(bytes)) {
    Report report = parse_report(bytes, source);
    if (!report.findings.empty()) return {std::move(report.findings.front().inputs)};
    if (!report.worst) refuse_at(source, 0, "the report holds no input");
    return {std::move(report.worst->inputs)};
  }
  const Json json = parse_json(bytes, source);
  auto entry = decode<Entry>(json, entry_schema, source);
  if (json.contains("id") && text_at(json, "id") != digest_of(entry.inputs)) {
    refuse_at(source, 0, "its inputs are not those that its id stands for");
  }
  return entry;
}

Night parse_night(std::string_view bytes, std::string_view source) {
  auto night = decode<Night>(parse_json(bytes, source), night_schema, source);
  if (night.number < 1 || night.number > INT32_MAX) refuse_at(source, 0, "its number is absurd");
  night.run.baseline = night.expected.baseline;
  return night;
}

Journal parse_journal(std::string_view bytes, std::string_view source) {
  return decode<Journal>(parse_json(bytes, source), journal_schema, source);
}

SavedSearch parse_saved_search(std::string_view bytes, std::string_view source) {
  const Json json = parse_json(bytes, source);
  auto search = decode<SavedSearch>(json, checkpoint_schema, source);
  search.state = from_hexadecimal(search.state);
  if (text_at(json, "digest") != digest(search.state)) {
    refuse_at(source, 0, "the checkpoint is damaged: its state does not match its digest");
  }
  return search;
}

}  // namespace worstcase
