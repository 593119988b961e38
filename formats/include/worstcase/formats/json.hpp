// JSON under the conventions of a report. Include <nlohmann/json.hpp> to work with the values.
#pragma once

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

#include <worstcase/array.hpp>

namespace worstcase {

using Json = nlohmann::ordered_json;

/// Limits on what parse_json reads.
inline constexpr int most_json_depth = 64;
inline constexpr int most_json_keys = 4096;
inline constexpr int most_json_values = 1 << 25;

/// Parses a file's bytes, in any encoding that decode_text reads, as strict JSON without repeated
/// keys. Throws InputError naming `source`, the line and the cause.
Json parse_json(std::string_view bytes, std::string_view source);

/// Strict JSON ending in a newline: indented, with each list of numbers on one line. A non-finite
/// number becomes its string, and a byte that is not UTF-8 becomes U+FFFD.
std::string write_json(const Json& value);

/// A number, or the string "nan", "inf" or "-inf".
Json number_to_json(double value);

/// A number, a list or a list of rows, by rank. A complex entry is {"re": ..., "im": ...}.
Json array_to_json(const Array& array);

/// An object with a key for each array, in order.
Json arrays_to_json(const Arrays& arrays);

/// The inverses. They throw InputError, with a message that begins with `place`, which should name
/// the file and the field: "report.json: worst.inputs".
double number_from_json(const Json& value, std::string_view place);
Array array_from_json(const Json& value, std::string_view place);
Arrays arrays_from_json(const Json& value, std::string_view place);

}  // namespace worstcase
