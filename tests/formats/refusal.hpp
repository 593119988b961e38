#pragma once

#include <functional>
#include <string>
#include <string_view>

#include <worstcase/error.hpp>

namespace worstcase {

/// The message of the error that a call throws, or nothing if it throws none.
template <class Error = InputError>
std::string refusal(const std::function<void()>& call) {
  try {
    call();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

inline bool holds(std::string_view text, std::string_view part) {
  return text.find(part) != std::string_view::npos;
}

}  // namespace worstcase
