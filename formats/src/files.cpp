#include <worstcase/formats/files.hpp>

#include <fcntl.h>
#include <fmt/format.h>

#include <array>
#include <cstdint>
#include <cstring>

#include <worstcase/error.hpp>
#include <worstcase/formats/descriptor.hpp>

namespace worstcase {

namespace fs = std::filesystem;

std::string read_file(const fs::path& file, std::size_t limit) {
  const auto refusal = [&](std::string_view why) {
    return InputError(fmt::format("cannot read {}: {}", file.string(), why));
  };
  const auto too_large = [&] {
    return refusal(fmt::format("it is larger than the limit of {} bytes", limit));
  };
  const Descriptor descriptor(::open(file.c_str(), O_RDONLY | O_CLOEXEC));
  if (!descriptor) throw refusal(std::strerror(errno));
  std::error_code no_size;
  if (fs::file_size(file, no_size) > limit && !no_size) throw too_large();
  std::string bytes;
  std::array<char, 65536> buffer;
  for (;;) {
    const ssize_t count = ::read(descriptor.get(), buffer.data(), buffer.size());
    if (count == 0) return bytes;
    if (count < 0 && errno != EINTR) throw refusal(std::strerror(errno));
    if (count > 0) bytes.append(buffer.data(), static_cast<std::size_t>(count));
    if (bytes.size() > limit) throw too_large();
  }
}

std::string digest(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

}  // namespace worstcase
