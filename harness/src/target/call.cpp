#include "target/call.hpp"

#include <algorithm>
#include <cstring>

namespace worstcase {
namespace {

void record_output(wc_call* call, const char* name, int rank, int rows, int cols, int is_complex,
                   const double* data) {
  if (name == nullptr || rows < 0 || cols < 0) return;
  Array array = Array::zeros(rows, cols, is_complex != 0);
  if (rank == WC_VECTOR && cols == 1) array.rank = Rank::vector;
  if (rank == WC_SCALAR && rows == 1 && cols == 1) array.rank = Rank::scalar;
  std::copy_n(data, array.data.size(), array.data.begin());
  Arrays& outputs = *static_cast<Call*>(call)->outputs;
  std::erase_if(outputs, [&](const NamedArray& earlier) { return earlier.name == name; });
  outputs.push_back({name, std::move(array)});
}

void record_failure(wc_call* call, int kind, const char* message) {
  constexpr std::size_t longest_message = 2000;
  if (message == nullptr) message = "";
  if (kind == WC_REFUSED) static_cast<Call*>(call)->refusal = message;
  static_cast<Call*>(call)->failure =
      Failure{kind == WC_OUT_OF_MEMORY ? FindingKind::memory : FindingKind::exception,
              std::string(message, ::strnlen(message, longest_message))};
}

void record_result(wc_call* raw_call, int rank, int rows, int cols, const wc_number* data) {
  Call& call = *static_cast<Call*>(raw_call);
  call.shape = {static_cast<Rank>(rank), rows, cols};
  call.numbers.clear();
  for (int k = 0; k < rows * cols; ++k) call.numbers.push_back(Number::adopt(data[k]));
}

}  // namespace

Call::Call(const double* values, Arrays* recorded)
    : wc_call{sizeof(wc_call), values, recorded != nullptr ? record_output : nullptr,
              record_failure, record_result},
      outputs(recorded) {}

}  // namespace worstcase
