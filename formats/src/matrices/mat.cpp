// MATLAB's files of every version, through matio.
#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <cstdlib>
#include <cstring>
#include <filesystem>
#include <memory>

#include <worstcase/error.hpp>
#include <worstcase/formats/files.hpp>
#include <worstcase/formats/literals.hpp>
#include <worstcase/formats/output_files.hpp>
#include <worstcase/formats/text.hpp>

#include "matrices/lazy_matio.hpp"
#include "matrices/mat_layout.hpp"
#include "matrices/readers.hpp"
#include "matrices/writers.hpp"

namespace worstcase {
namespace {

using MatFile = std::unique_ptr<mat_t, int (*)(mat_t*)>;
using Variable = std::unique_ptr<matvar_t, void (*)(matvar_t*)>;

/// matio reads and writes only files that have names.
class ScratchFile {
 public:
  explicit ScratchFile(std::string_view bytes) : path_(write_temporary("worstcase", bytes)) {}
  ScratchFile(const ScratchFile&) = delete;
  ~ScratchFile() { ::unlink(path_.c_str()); }

  const char* path() const { return path_.c_str(); }

 private:
  std::string path_;
};

/// matio tells of much damage only in its log, and returns what it had read.
thread_local std::string first_complaint;

void note_complaint(int level, char* message) {
  if (level <= MATIO_LOG_LEVEL_WARNING && first_complaint.empty()) first_complaint = message;
}

void require_sound(bool sound, std::string_view source) {
  if (sound && first_complaint.empty()) return;
  refuse_damaged_mat(source, first_complaint);
}

template <class T>
double element_of(const void* data, std::size_t k) {
  return static_cast<double>(static_cast<const T*>(data)[k]);
}

double element(const void* data, matio_types type, std::size_t k, std::string_view source) {
  require_sound(data != nullptr, source);
  switch (type) {
    case MAT_T_DOUBLE:
      return element_of<double>(data, k);
    case MAT_T_SINGLE:
      return element_of<float>(data, k);
    case MAT_T_INT8:
      return element_of<std::int8_t>(data, k);
    case MAT_T_UINT8:
      return element_of<std::uint8_t>(data, k);
    case MAT_T_INT16:
      return element_of<std::int16_t>(data, k);
    case MAT_T_UINT16:
      return element_of<std::uint16_t>(data, k);
    case MAT_T_INT32:
      return element_of<std::int32_t>(data, k);
    case MAT_T_UINT32:
      return element_of<std::uint32_t>(data, k);
    case MAT_T_INT64:
      return element_of<std::int64_t>(data, k);
    case MAT_T_UINT64:
      return element_of<std::uint64_t>(data, k);
    default:
      refuse_damaged_mat(source, "unknown type of number");
  }
}

Numeral entry_at(const matvar_t& variable, const void* data, std::size_t k,
                 std::string_view source) {
  if (variable.isComplex == 0) return {element(data, variable.data_type, k, source)};
  require_sound(data != nullptr, source);
  const auto* parts = static_cast<const mat_complex_split_t*>(data);
  return {element(parts->Re, variable.data_type, k, source),
          element(parts->Im, variable.data_type, k, source), true};
}

Array values_of(const matvar_t& variable, std::string_view source) {
  Array array = Array::zeros(static_cast<int>(variable.dims[0]), static_cast<int>(variable.dims[1]),
                             variable.isComplex != 0);
  if (variable.class_type != MAT_C_SPARSE) {
    for (int k = 0; k < array.rows * array.cols; ++k) {
      set_entry(array, k % array.rows, k / array.rows,
                entry_at(variable, variable.data, k, source));
    }
    return array;
  }
  const auto* sparse = static_cast<const mat_sparse_t*>(variable.data);
  require_sound(sparse != nullptr && sparse->njc == variable.dims[1] + 1, source);
  for (int j = 0; j < array.cols; ++j) {
    for (std::size_t k = sparse->jc[j]; k < sparse->jc[j + 1]; ++k) {
      require_sound(k < sparse->nir && k < sparse->ndata && sparse->ir[k] < variable.dims[0],
                    source);
      set_entry(array, static_cast<int>(sparse->ir[k]), j,
                entry_at(variable, sparse->data, k, source));
    }
  }
  return array;
}

void write_variable(mat_t* file, const NamedArray& named) {
  const Array& array = named.value;
  std::array<std::vector<double>, 2> parts;
  for (std::size_t k = 0; k < array.data.size(); ++k)
    parts[k % array.parts()].push_back(array.data[k]);
  mat_complex_split_t both{parts[0].data(), parts[1].data()};
  std::array sizes{static_cast<std::size_t>(array.rows), static_cast<std::size_t>(array.cols)};
  const Variable variable(
      MATIO(Mat_VarCreate)(named.name.c_str(), MAT_C_DOUBLE, MAT_T_DOUBLE, 2, sizes.data(),
                           array.complex ? &both : both.Re, array.complex ? MAT_F_COMPLEX : 0),
      MATIO(Mat_VarFree));
  if (!variable || MATIO(Mat_VarWrite)(file, variable.get(), MAT_COMPRESSION_NONE) != 0) {
    throw JobError(fmt::format("matio cannot write the array {}", excerpt(named.name)));
  }
}

}  // namespace

MatrixFile read_mat(std::string_view bytes, std::string_view source) {
  first_complaint.clear();
  MATIO(Mat_LogInitFunc)("worstcase", note_complaint);
  MatrixFile contents;
  auto& [arrays, left_out] = contents;
  const ScratchFile copy(checked_mat(bytes, source, left_out));
  const MatFile file(MATIO(Mat_Open)(copy.path(), MAT_ACC_RDONLY), MATIO(Mat_Close));
  require_sound(file != nullptr, source);
  while (const Variable variable{MATIO(Mat_VarReadNextInfo)(file.get()), MATIO(Mat_VarFree)}) {
    require_sound(true, source);
    const bool numeric =
        variable->class_type >= MAT_C_SPARSE && variable->class_type <= MAT_C_UINT64;
    // MATLAB keeps what its objects hold in a last variable without a name.
    if (!numeric || variable->name == nullptr || *variable->name == '\0') continue;
    const std::string place = fmt::format("{}: {}", source, excerpt(variable->name));
    require_sound(variable->rank >= 2 && variable->dims != nullptr, place);
    try {
      require_matrix(variable->rank, place, 0);
      require_size(variable->dims[0], variable->dims[1], place, 0);
    } catch (const UnusableArray& error) {
      left_out[variable->name] = error.what();
      continue;
    }
    if (variable->dims[0] * variable->dims[1] == 0) continue;
    require_sound(MATIO(Mat_VarReadDataAll)(file.get(), variable.get()) == 0, place);
    arrays.push_back({variable->name, values_of(*variable, place)});
    require_total_size(arrays, source);
  }
  require_sound(true, source);
  if (arrays.empty() && left_out.empty()) {
    refuse_at(source, 0, "it holds no numeric array outside structures and cells");
  }
  return contents;
}

std::string mat_file(const Arrays& arrays) {
  const ScratchFile scratch("");
  {
    // The default header holds the date, and the same arrays should give the same bytes.
    const MatFile file(
        MATIO(Mat_CreateVer)(scratch.path(), "MATLAB 5.0 MAT-file, written by worstcase",
                             MAT_FT_MAT5),
        MATIO(Mat_Close));
    if (!file) throw JobError(fmt::format("matio cannot write {}", scratch.path()));
    for (const NamedArray& array : with_identifiers(arrays, Language::matlab)) {
      write_variable(file.get(), array);
    }
  }
  std::string bytes = read_file(scratch.path());
  // matio does not notice a full disk.
  std::size_t least = 128;
  for (const NamedArray& array : arrays) least += 56 + sizeof(double) * array.value.data.size();
  if (bytes.size() < least) throw JobError(fmt::format("cannot write all of {}", scratch.path()));
  return bytes;
}

}  // namespace worstcase
