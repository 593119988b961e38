// The writers that live beside their readers. Each returns a file's bytes.
#pragma once

#include <string>

#include <worstcase/array.hpp>

namespace worstcase {

std::string npy_file(const Array& array);
std::string mat_file(const Arrays& arrays);
std::string json_file(const Arrays& arrays);

}  // namespace worstcase
