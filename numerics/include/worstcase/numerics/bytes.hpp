// Values as bytes, for messages between processes of one build and for checkpoints.
#pragma once

#include <cereal/archives/binary.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/utility.hpp>
#include <cereal/types/vector.hpp>
#include <sstream>
#include <string>

#include <worstcase/array.hpp>

namespace worstcase {

template <class Archive>
void serialize(Archive& archive, Array& array) {
  archive(array.rank, array.rows, array.cols, array.complex, array.data);
}

template <class Archive>
void serialize(Archive& archive, NamedArray& array) {
  archive(array.name, array.value);
}

template <class Value>
std::string to_bytes(const Value& value) {
  std::ostringstream stream;
  cereal::BinaryOutputArchive archive(stream);
  archive(value);
  return std::move(stream).str();
}

template <class Value>
Value from_bytes(const std::string& bytes) {
  std::istringstream stream(bytes);
  cereal::BinaryInputArchive archive(stream);
  Value value{};
  archive(value);
  return value;
}

}  // namespace worstcase
