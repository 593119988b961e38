// Reports and suite files: each is refused or read, and a report that is read is written again as
// one that reads the same.
#include <fmt/format.h>
#include <sys/mman.h>

#include <cstdint>
#include <cstdlib>

#include <worstcase/error.hpp>
#include <worstcase/formats/descriptor.hpp>
#include <worstcase/reports/report_json.hpp>

#include "suite/suite.hpp"

using namespace worstcase;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  std::string written;
  try {
    if (bytes.starts_with('{') || is_report(bytes)) {
      written = to_json(parse_report(bytes, "fuzz"));
    } else {
      const Descriptor file(::memfd_create("suite", 0));
      if (!file.write_all(bytes)) std::abort();
      read_suite(fmt::format("/proc/self/fd/{}", file.get()), {});
    }
  } catch (const InputError&) {
    // Refusal is an answer.
  }
  if (!written.empty() && to_json(parse_report(written, "written")) != written) std::abort();
  return 0;
}
