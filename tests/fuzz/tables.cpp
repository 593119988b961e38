// Encodings, numbers and tables: each is refused, or read to a table whose parts agree in size.
#include <cstdint>
#include <cstdlib>

#include <worstcase/error.hpp>
#include <worstcase/formats/table.hpp>

using namespace worstcase;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    const Table table({reinterpret_cast<const char*>(data), size}, "fuzz",
                      {.one_column = size % 4 == 0});
    const auto fits = [](const std::vector<std::string>& names, int count) {
      return count > 0 && (names.empty() || static_cast<int>(names.size()) == count);
    };
    if (!fits(table.header(), table.cols()) || !fits(table.row_names(), table.rows())) std::abort();
    table.number(table.rows() - 1, table.cols() - 1);
    table.matrix();
  } catch (const InputError&) {
    // Refusal is an answer.
  }
  return 0;
}
