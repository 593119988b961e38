#include "system/elf_file.hpp"

#include <fcntl.h>
#include <link.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <array>
#include <cstring>

#include <worstcase/formats/descriptor.hpp>

namespace worstcase {
namespace {

template <class Record>
std::optional<Record> record_at(std::string_view bytes, std::size_t offset) {
  if (offset > bytes.size() || bytes.size() - offset < sizeof(Record)) return std::nullopt;
  Record record;
  std::memcpy(&record, bytes.data() + offset, sizeof record);
  return record;
}

template <class Record>
void append(std::string& bytes, const Record& record) {
  bytes.append(reinterpret_cast<const char*>(&record), sizeof record);
}

/// A section of records, and the strings that they refer to.
struct Table {
  std::size_t offset;
  std::size_t size;
  std::string_view strings;

  const char* string_at(std::size_t index) const {
    return index < strings.size() ? strings.data() + index : "";
  }
};

std::optional<Table> table_of(std::string_view bytes, unsigned type) {
  const auto header = record_at<ElfW(Ehdr)>(bytes, 0);
  if (!header || !is_elf(bytes)) return std::nullopt;
  const auto section = [&](std::size_t index) {
    auto found = record_at<ElfW(Shdr)>(bytes, header->e_shoff + index * sizeof(ElfW(Shdr)));
    const bool within = found && found->sh_offset <= bytes.size() &&
                        found->sh_size <= bytes.size() - found->sh_offset;
    return within ? found : std::nullopt;
  };
  for (std::size_t index = 0; index < header->e_shnum; ++index) {
    const auto records = section(index);
    if (!records || records->sh_type != type) continue;
    const auto names = section(records->sh_link);
    const auto strings = names ? bytes.substr(names->sh_offset, names->sh_size) : "";
    if (strings.ends_with('\0')) return Table{records->sh_offset, records->sh_size, strings};
  }
  return std::nullopt;
}

}  // namespace

MappedFile::MappedFile(const std::filesystem::path& file) {
  const Descriptor descriptor(::open(file.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  struct stat status {};
  if (!descriptor || ::fstat(descriptor.get(), &status) != 0) return;
  const auto size = static_cast<std::size_t>(status.st_size);
  void* const memory = ::mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor.get(), 0);
  if (memory == MAP_FAILED) return;
  data_ = {static_cast<const char*>(memory), [=](const char*) { ::munmap(memory, size); }};
  size_ = size;
}

std::optional<std::vector<DynamicSymbol>> dynamic_symbols(std::string_view bytes) {
  const std::optional<Table> table = table_of(bytes, SHT_DYNSYM);
  if (!table) return std::nullopt;
  std::vector<DynamicSymbol> symbols;
  for (std::size_t at = 0; at + sizeof(ElfW(Sym)) <= table->size; at += sizeof(ElfW(Sym))) {
    const auto symbol = *record_at<ElfW(Sym)>(bytes, table->offset + at);
    const int binding = ELF64_ST_BIND(symbol.st_info);
    const bool defined = symbol.st_shndx != SHN_UNDEF;
    // Versions, and marks such as _end, are neither code nor data.
    const int type = ELF64_ST_TYPE(symbol.st_info);
    const bool mark = symbol.st_shndx == SHN_ABS || type == STT_NOTYPE;
    if (binding == STB_LOCAL || (defined && mark && symbol.st_size == 0)) continue;
    symbols.push_back(
        {table->string_at(symbol.st_name), defined, type != STT_OBJECT, binding != STB_GLOBAL});
  }
  return symbols;
}

void drop_folders_of_needed(std::string& bytes) {
  const std::optional<Table> table = table_of(bytes, SHT_DYNAMIC);
  for (std::size_t at = 0; table && at + sizeof(ElfW(Dyn)) <= table->size;
       at += sizeof(ElfW(Dyn))) {
    auto entry = *record_at<ElfW(Dyn)>(bytes, table->offset + at);
    if (entry.d_tag != DT_NEEDED) continue;
    entry.d_un.d_val += std::string_view(table->string_at(entry.d_un.d_val)).rfind('/') + 1;
    std::memcpy(bytes.data() + table->offset + at, &entry, sizeof entry);
  }
}

std::string library_group(std::span<const std::string> needed, std::string_view folder) {
  std::string strings(1, '\0');
  std::vector<ElfW(Dyn)> dynamic;
  const auto add_string = [&](int tag, std::string_view text) {
    dynamic.push_back({tag, {strings.size()}});
    (strings += text) += '\0';
  };
  for (const std::string& name : needed) add_string(DT_NEEDED, name);
  // Unlike DT_RUNPATH, this comes before LD_LIBRARY_PATH.
  if (!folder.empty()) add_string(DT_RPATH, folder);

  // The file is a header, three segments, the null symbol, the dynamic section and its strings.
  constexpr std::size_t symbols_at = sizeof(ElfW(Ehdr)) + 3 * sizeof(ElfW(Phdr));
  constexpr std::size_t dynamic_at = symbols_at + sizeof(ElfW(Sym));
  const std::size_t dynamic_size = (dynamic.size() + 4) * sizeof(ElfW(Dyn));
  dynamic.insert(dynamic.end(), {{DT_STRTAB, {dynamic_at + dynamic_size}},
                                 {DT_STRSZ, {strings.size()}},
                                 {DT_SYMTAB, {symbols_at}},
                                 {DT_NULL, {0}}});
  const auto segment = [](unsigned type, std::size_t at, std::size_t size, std::size_t alignment) {
    ElfW(Phdr) made{};
    made.p_type = type;
    made.p_flags = PF_R | PF_W;
    made.p_offset = made.p_vaddr = at;
    made.p_filesz = made.p_memsz = size;
    made.p_align = alignment;
    return made;
  };
  // The loader's own header says which machine this is.
  auto header = *reinterpret_cast<const ElfW(Ehdr)*>(_r_debug.r_ldbase);
  header.e_entry = header.e_shoff = header.e_shnum = header.e_shstrndx = 0;
  header.e_phoff = sizeof header;
  header.e_phnum = 3;

  std::string bytes;
  append(bytes, header);
  append(bytes,
         segment(PT_LOAD, 0, dynamic_at + dynamic_size + strings.size(), ::getauxval(AT_PAGESZ)));
  append(bytes, segment(PT_DYNAMIC, dynamic_at, dynamic_size, alignof(ElfW(Dyn))));
  append(bytes, segment(PT_GNU_STACK, 0, 0, 0));
  append(bytes, ElfW(Sym){});
  for (const ElfW(Dyn) & entry : dynamic) append(bytes, entry);
  return bytes + strings;
}

}  // namespace worstcase
