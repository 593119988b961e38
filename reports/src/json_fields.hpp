// Writes and reads any value that lists its fields, as in report_fields.hpp. An enumeration gives
// its names through an overload of `names_for`.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <span>

#include <worstcase/error.hpp>
#include <worstcase/formats/json.hpp>
#include <worstcase/reports/report_fields.hpp>
#include <worstcase/reports/report_names.hpp>

namespace worstcase::json_fields {

using Names = std::span<const std::string_view>;
template <class Value>
using Dictionary = std::vector<std::pair<std::string, Value>>;

class Writer {
 public:
  template <class Value>
  void required(const char* name, Value& value) {
    object_[name] = encode(value);
  }
  template <class Value>
  void operator()(const char* name, Value& value) {
    required(name, value);
  }
  template <class Value>
  void operator()(const char* name, std::optional<Value>& value) {
    if (value) required(name, *value);
  }
  template <class Value>
  void or_null(const char* name, std::optional<Value>& value) {
    object_[name] = value ? encode(*value) : Json();
  }
  template <class Value>
  void unless_empty(const char* name, Value& value) {
    if (!value.empty()) required(name, value);
  }

  template <class Value>
  static Json encode(Value& value, Json beginning = Json::object()) {
    if constexpr (std::is_same_v<Value, double>) {
      return number_to_json(value);
    } else if constexpr (std::is_integral_v<Value> || std::is_same_v<Value, std::string>) {
      return value;
    } else if constexpr (std::is_enum_v<Value>) {
      return std::string(names_for(value)[static_cast<std::size_t>(value)]);
    } else {
      Writer writer;
      writer.object_ = std::move(beginning);
      fields(writer, value);
      return std::move(writer.object_);
    }
  }

 private:
  static Json encode(Arrays& arrays) { return arrays_to_json(arrays); }
  static Json encode(ParameterValue& value) {
    return std::visit([](auto& held) { return encode(held); }, value);
  }
  static Json encode(std::vector<Conditioning>& details) {
    Json object = Json::object();
    for (Conditioning& one : details) object[one.input] = encode(one);
    return object;
  }
  template <class Value>
  static Json encode(Dictionary<Value>& dictionary) {
    Json object = Json::object();
    for (auto& [name, value] : dictionary) object[name] = encode(value);
    return object;
  }
  template <class Value>
  static Json encode(std::vector<Value>& values) {
    Json list = Json::array();
    for (Value& value : values) list.push_back(encode(value));
    return list;
  }

  Json object_;
};

class Reader {
 public:
  /// `place` begins each message, and ends so that a field's name can follow it.
  Reader(const Json& object, std::string place) : object_(object), place_(std::move(place)) {}

  template <class Value>
  void required(const char* name, Value& value) {
    expect(object_.contains(name), place_ + name, "is missing");
    decode(object_[name], place_ + name, value);
  }
  template <class Value>
  void operator()(const char* name, Value& value) {
    if (object_.contains(name)) required(name, value);
  }
  template <class Value>
  void operator()(const char* name, std::optional<Value>& value) {
    if (!object_.contains(name) || object_[name].is_null()) return;
    value = Value{};
    required(name, *value);
  }
  template <class Value>
  void or_null(const char* name, Value& value) {
    (*this)(name, value);
  }
  template <class Value>
  void unless_empty(const char* name, Value& value) {
    (*this)(name, value);
  }

 private:
  static void expect(bool holds, const std::string& place, std::string_view complaint) {
    if (!holds) throw InputError(fmt::format("{} {}", place, complaint));
  }

  template <class Value>
  static void decode(const Json& json, const std::string& place, Value& value) {
    if constexpr (std::is_same_v<Value, double>) {
      value = number_from_json(json, place);
    } else if constexpr (std::is_same_v<Value, bool>) {
      expect(json.is_boolean(), place, "must be true or false");
      value = json.get<bool>();
    } else if constexpr (std::is_integral_v<Value>) {
      expect(json.is_number_unsigned(), place, "must be a whole number, and not negative");
      value = json.get<Value>();
    } else if constexpr (std::is_same_v<Value, std::string>) {
      expect(json.is_string(), place, "must be a string");
      value = json.get<std::string>();
    } else if constexpr (std::is_enum_v<Value>) {
      std::string name;
      decode(json, place, name);
      const Names names = names_for(value);
      const auto found = std::find(names.begin(), names.end(), name);
      expect(found != names.end(), place, fmt::format("must be one of {}", fmt::join(names, ", ")));
      value = static_cast<Value>(found - names.begin());
    } else {
      expect(json.is_object(), place, "must be an object");
      Reader reader(json, place + ".");
      fields(reader, value);
    }
  }
  static void decode(const Json& json, const std::string& place, Arrays& arrays) {
    arrays = arrays_from_json(json, place);
  }
  static void decode(const Json& json, const std::string& place, ParameterValue& value) {
    expect(json.is_number() || json.is_string(), place, "must be a number or a string");
    if (json.is_string()) value = json.get<std::string>();
    if (json.is_number_integer()) value = json.get<std::int64_t>();
    if (json.is_number_float()) value = json.get<double>();
  }
  static void decode(const Json& json, const std::string& place, std::vector<Conditioning>& all) {
    Dictionary<Conditioning> dictionary;
    decode(json, place, dictionary);
    for (auto& [name, details] : dictionary) all.emplace_back(details).input = name;
  }
  template <class Value>
  static void decode(const Json& json, const std::string& place, Dictionary<Value>& dictionary) {
    expect(json.is_object(), place, "must be an object");
    for (auto item = json.begin(); item != json.end(); ++item) {
      decode(*item, place + "." + item.key(), dictionary.emplace_back(item.key(), Value{}).second);
    }
  }
  template <class Value>
  static void decode(const Json& json, const std::string& place, std::vector<Value>& values) {
    expect(json.is_array(), place, "must be a list");
    for (const Json& item : json) {
      const std::string item_place = fmt::format("{}[{}]", place, values.size());
      decode(item, item_place, values.emplace_back());
    }
  }

  const Json& object_;
  std::string place_;
};

}  // namespace worstcase::json_fields
