// As much of the ELF format as it takes to load a plugin the way that its author linked it.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace worstcase {

/// A file's bytes, mapped for reading; empty if that cannot be done.
class MappedFile {
 public:
  explicit MappedFile(const std::filesystem::path& file);
  std::string_view bytes() const { return {data_.get(), size_}; }

 private:
  std::shared_ptr<const char> data_;
  std::size_t size_ = 0;
};

inline bool is_elf(std::string_view bytes) {
  return bytes.starts_with("\177ELF");
}

struct DynamicSymbol {
  std::string_view name;  ///< Within the file's bytes, and followed there by a null.
  bool defined;
  bool function;
  bool weak;  ///< As inline functions and templates are, of which any copy will do.
};

/// What a shared library exports and imports; nothing if its tables cannot be read.
std::optional<std::vector<DynamicSymbol>> dynamic_symbols(std::string_view bytes);

/// Has a library ask by name for those that it asks for by path, so that copies can stand in.
void drop_folders_of_needed(std::string& bytes);

/// A shared library with no code, which only needs the given ones. Loading it loads them, and has
/// symbols looked up in them in this order. It looks for them first in `folder`, if there is one.
std::string library_group(std::span<const std::string> needed, std::string_view folder = {});

}  // namespace worstcase
