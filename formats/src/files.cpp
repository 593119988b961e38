#include <worstcase/formats/files.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>

#include <array>
#include <cstdint>
#include <cstring>

#include <worstcase/error.hpp>
#include <worstcase/formats/descriptor.hpp>

namespace worstcase {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(const fs::path& file, int error) {
  throw JobError(fmt::format("cannot write {}: {}", file.string(), std::strerror(error)));
}

bool is_special(const fs::path& file) {
  std::error_code ignored;
  return fs::is_other(fs::status(file, ignored));
}

/// A hidden file beside its destination, removed unless it is moved there.
class Draft {
 public:
  explicit Draft(const fs::path& file) : file_(file) {
    std::error_code error;
    // A link is followed, so that the file it names is replaced and the link stays.
    destination_ = fs::weakly_canonical(fs::absolute(file, error), error);
    if (error) cannot_write(file, error.value());
    if (!file.has_filename() || fs::is_directory(destination_, error)) cannot_write(file, EISDIR);
    fs::create_directories(destination_.parent_path(), error);
    if (error) cannot_write(file, error.value());
    // Where the file system allows, it has no name until it is whole, so a kill leaves no scrap.
    descriptor_ = Descriptor(
        ::open(destination_.parent_path().c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666));
    if (!descriptor_) create_named();
  }
  Draft(const Draft&) = delete;
  ~Draft() {
    if (!path_.empty()) ::unlink(path_.c_str());
  }

  void commit(std::string_view bytes) {
    fill(bytes);
    const std::string handle = fmt::format("/proc/self/fd/{}", descriptor_.get());
    const auto link = [&](const char* name) {
      return ::linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
    };
    if (path_.empty() && !take_name(link)) {
      create_named();
      fill(bytes);
    }
    if (::rename(path_.c_str(), destination_.c_str()) != 0) cannot_write(file_, errno);
    path_.clear();
  }

 private:
  /// Calls `make` on name after name, for as long as they exist already.
  template <class Make>
  bool take_name(Make make) {
    // Machines that share a folder can share a process number too.
    for (int attempt = 0;; ++attempt) {
      const fs::path name =
          destination_.parent_path() / fmt::format(".draft-{}-{}", ::getpid(), attempt);
      if (make(name.c_str())) path_ = name;
      if (!path_.empty() || errno != EEXIST) return !path_.empty();
    }
  }

  void create_named() {
    const auto create = [&](const char* name) {
      const int number = ::open(name, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
      if (number >= 0) descriptor_ = Descriptor(number);
      return number >= 0;
    };
    if (!take_name(create)) cannot_write(file_, errno);
  }

  void fill(std::string_view bytes) {
    struct stat replaced {};
    if (::stat(destination_.c_str(), &replaced) == 0) {
      ::fchmod(descriptor_.get(), replaced.st_mode & 0777);
    }
    if (!descriptor_.write_all(bytes) || ::fdatasync(descriptor_.get()) != 0) {
      cannot_write(file_, errno);
    }
  }

  fs::path file_;
  fs::path destination_;
  fs::path path_;
  Descriptor descriptor_;
};

}  // namespace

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

void write_file(const fs::path& file, std::string_view bytes) {
  if (!is_special(file)) return Draft(file).commit(bytes);
  const Descriptor descriptor(::open(file.c_str(), O_WRONLY | O_CLOEXEC));
  if (!descriptor || !descriptor.write_all(bytes)) cannot_write(file, errno);
}

void require_writable(const fs::path& file) {
  if (::access(file.c_str(), W_OK) != 0 && errno != ENOENT) cannot_write(file, errno);
  if (is_special(file)) return;
  const Draft trial(file);
}

std::string digest(std::string_view bytes) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return fmt::format("{:016x}", hash);
}

}  // namespace worstcase
