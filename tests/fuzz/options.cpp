// The values of options and the answers of programs: each is refused or read, and what we ask of a
// program reads back to the same bits.
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include <worstcase/error.hpp>

#include "model/settings.hpp"
#include "target/exec/protocol.hpp"

using namespace worstcase;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text(reinterpret_cast<const char*>(data), size);
  Arrays outputs;
  if (const auto value = parse_answer(text, &outputs); value && !std::isnan(*value)) {
    std::string line;
    write_question({&*value, 1}, line);
    const double back = parse_answer(line, nullptr).value();
    if (std::memcmp(&back, &*value, sizeof back) != 0) std::abort();
  }
  try {
    parse_exec_input(text);
  } catch (const InputError&) {
    // Refusal is an answer.
  }
  try {
    // The first byte chooses the option.
    const Setting& setting = hunt_settings()[(size > 0 ? data[0] : 0) % hunt_settings().size()];
    HuntOptions options;
    setting.apply(options, setting.name, text.substr(size > 0));
  } catch (const InputError&) {
    // So is this one.
  }
  return 0;
}
