#include <worstcase/reports/report_json.hpp>

#include <fmt/format.h>

#include <worstcase/error.hpp>
#include <worstcase/formats/files.hpp>
#include <worstcase/formats/json.hpp>
#include <worstcase/reports/report_fields.hpp>
#include <worstcase/reports/report_names.hpp>

#include "json_fields.hpp"

namespace worstcase {
namespace {

using json_fields::Reader;
using json_fields::Writer;

constexpr std::string_view schema_family = report_schema.substr(0, report_schema.find('/') + 1);

}  // namespace

std::string_view name_of(Stop stop) {
  return stop_names[static_cast<std::size_t>(stop)];
}

std::string_view name_of(Status status) {
  return status_names[static_cast<std::size_t>(status)];
}

std::string_view name_of(FindingKind kind) {
  return finding_names[static_cast<std::size_t>(kind)];
}

std::string to_json(const Report& report) {
  Json beginning;
  beginning["schema"] = std::string(report_schema);
  // The list of fields is shared with the reader, and so cannot take a constant.
  Report copy = report;
  return write_json(Writer::encode(copy, std::move(beginning)));
}

bool is_report(std::string_view bytes) {
  // Without its zero bytes, UTF-16 spells the name as ASCII does.
  std::string narrow(bytes);
  std::erase(narrow, '\0');
  return narrow.find(fmt::format("\"{}", schema_family.substr(0, schema_family.size() - 1))) !=
         std::string::npos;
}

Report parse_report(std::string_view bytes, std::string_view source) {
  const Json json = parse_json(bytes, source);
  const bool has_schema = json.is_object() && json.contains("schema") && json["schema"].is_string();
  const std::string schema = has_schema ? json["schema"].get<std::string>() : "";
  if (!schema.starts_with(schema_family)) {
    throw InputError(fmt::format("{} is not a report: its schema is {}, not {}", source,
                                 has_schema ? schema : "missing", report_schema));
  }
  if (schema != report_schema) {
    throw InputError(fmt::format("{} has the schema {}, which is newer than this program's {}",
                                 source, schema, report_schema));
  }
  Report report;
  Reader reader(json, fmt::format("{}: ", source));
  fields(reader, report);
  return report;
}

Report read_report(const std::filesystem::path& file) {
  return parse_report(read_file(file), file.string());
}

void write_report(const Report& report, const std::filesystem::path& file) {
  write_file(file, to_json(report));
}

}  // namespace worstcase
