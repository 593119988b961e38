// Matrix Market, .npy, Octave text and pasted matrices: each is refused, or read to arrays that
// survive being written and read again.
#include <cstdint>
#include <cstdlib>
#include <cstring>

#include <worstcase/error.hpp>
#include <worstcase/formats/matrix_file.hpp>
#include <worstcase/formats/matrix_formats.hpp>

#include "matrices/mat_layout.hpp"
#include "matrices/readers.hpp"

using namespace worstcase;

namespace {

void check_round_trip(const Array& array, const MatrixFormat& format) {
  if (array.data.size() > 64 || format.name == "cpp" || format.name == "mat") return;
  const Array back = parse_matrix_file(format.write({{"A", array}}), "written").at(0).value;
  if (back.data.size() != array.data.size() ||
      std::memcmp(back.data.data(), array.data.data(), sizeof(double) * array.data.size()) != 0) {
    std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  Arrays arrays;
  try {
    // Past our check of its layout, a .mat file is matio's to parse.
    if (is_mat(bytes)) {
      std::map<std::string, std::string> left_out;
      checked_mat(bytes, "fuzz", left_out);
      return 0;
    }
    arrays = parse_matrix_file(bytes, "fuzz");
  } catch (const InputError&) {
    return 0;
  }
  check_round_trip(arrays.at(0).value, matrix_formats()[size % matrix_formats().size()]);
  return 0;
}
