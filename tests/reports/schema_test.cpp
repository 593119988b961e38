// schemas/report.schema.json takes its fields and their types from report_fields.hpp. After a
// change there, run this test with WORSTCASE_UPDATE_SCHEMA set.
#include <gtest/gtest.h>

#include <cstdlib>
#include <nlohmann/json.hpp>

#include <worstcase/formats/files.hpp>
#include <worstcase/reports/report_fields.hpp>
#include <worstcase/reports/report_names.hpp>

namespace worstcase {
namespace {

using Json = nlohmann::ordered_json;

Json reference(const std::string& name) {
  return {{"$ref", "#/$defs/" + name}};
}

Json dictionary_of(Json values) {
  return {{"type", "object"}, {"additionalProperties", std::move(values)}};
}

/// Brings the properties of one object up to date, and leaves what else is said of it.
class Describer {
 public:
  Describer(Json& schema, std::string pointer) : schema_(schema), pointer_(std::move(pointer)) {}

  void operator()(const char* name, auto& value) { set(name, type_of(name, value)); }
  void required(const char* name, auto& value) { (*this)(name, value); }
  void unless_empty(const char* name, auto& value) { (*this)(name, value); }
  void or_null(const char* name, auto& value) {
    set(name, {{"oneOf", {type_of(name, value), {{"type", "null"}}}}});
  }

 private:
  void set(const char* name, Json type) {
    Json& object = schema_[Json::json_pointer(pointer_)];
    object["type"] = "object";
    // Where a number is promised to be finite, it stays so.
    const bool finite =
        type == reference("number") && object["properties"][name] == Json{{"type", "number"}};
    if (!finite) object["properties"][name] = std::move(type);
  }

  template <class Value>
  Json type_of(const std::string& name, Value& value) {
    if constexpr (std::is_same_v<Value, double>) {
      return reference("number");
    } else if constexpr (std::is_same_v<Value, bool>) {
      return {{"type", "boolean"}};
    } else if constexpr (std::is_integral_v<Value>) {
      return {{"type", "integer"}, {"minimum", 0}};
    } else if constexpr (std::is_same_v<Value, std::string>) {
      return {{"type", "string"}};
    } else if constexpr (std::is_enum_v<Value>) {
      return {{"enum", std::vector<std::string>(names_for(value).begin(), names_for(value).end())}};
    } else if constexpr (std::is_same_v<Value, Arrays>) {
      return reference("arrays");
    } else if constexpr (std::is_same_v<Value, decltype(Shrunk::parameters)>) {
      return reference("parameters");
    } else if constexpr (std::is_same_v<Value, decltype(Report::environment)>) {
      return dictionary_of({{"type", "string"}});
    } else if constexpr (requires { typename Value::value_type; }) {
      return type_of_container(name, value);
    } else {
      Describer part(schema_, "/$defs/" + name);
      fields(part, value);
      return reference(name);
    }
  }

  template <class Container>
  Json type_of_container(const std::string& name, Container& container) {
    typename Container::value_type item{};
    if constexpr (requires { container.has_value(); }) {
      return type_of(name, item);
    } else if constexpr (std::is_same_v<decltype(item), Conditioning>) {
      return dictionary_of(type_of("conditioning", item));
    } else {
      const std::string singular =
          name == "history" ? "improvement" : name.substr(0, name.size() - 1);
      return {{"type", "array"}, {"items", type_of(singular, item)}};
    }
  }

  Json& schema_;
  std::string pointer_;
};

TEST(ReportSchema, HasEveryFieldWithItsType) {
  const std::filesystem::path file = WORSTCASE_SOURCE "/schemas/report.schema.json";
  const Json stored = Json::parse(read_file(file));
  Json schema = stored;
  Describer describer(schema, "");
  Report report;
  fields(describer, report);
  if (std::getenv("WORSTCASE_UPDATE_SCHEMA") != nullptr) write_file(file, schema.dump(2) + "\n");
  EXPECT_EQ(Json::diff(stored, schema).dump(2), "[]");
}

}  // namespace
}  // namespace worstcase
