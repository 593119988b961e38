// Writing a file: atomically where that can be done, and otherwise as a shell would.
#include <worstcase/formats/output_files.hpp>

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>

#include <cstdio>
#include <cstdlib>
#include <cstring>

#include <worstcase/error.hpp>
#include <worstcase/formats/descriptor.hpp>
#include <worstcase/formats/files.hpp>

namespace worstcase {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void cannot_write(const fs::path& file, int error) {
  throw JobError(fmt::format("cannot write {}: {}", file.string(), std::strerror(error)));
}

/// Where a name leads.
struct Place {
  fs::path name;  ///< As it was given, for messages.
  fs::path path;  ///< With links followed, though the last may name nothing yet.
  bool stream = false;
  int descriptor = -1;  ///< If the stream is open in this process.
};

/// Standard output or error, if it appends to this file.
int appending_descriptor(const struct stat& file) {
  for (const int number : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat open {};
    const bool same =
        ::fstat(number, &open) == 0 && open.st_dev == file.st_dev && open.st_ino == file.st_ino;
    if (same && (::fcntl(number, F_GETFL) & O_APPEND) != 0) return number;
  }
  return -1;
}

Place place_of(const fs::path& name) {
  struct stat file {};
  const bool exists = ::stat(name.c_str(), &file) == 0;
  // This refuses a loop of links, and one that the system forbids us to follow.
  if (!exists && errno != ENOENT) cannot_write(name, errno);
  if (!name.has_filename() || S_ISDIR(file.st_mode)) cannot_write(name, EISDIR);
  std::error_code error;
  fs::path path = fs::absolute(name, error);
  constexpr int most_links = 40;  // As in Linux.
  for (int links = 0; !error && links <= most_links; ++links) {
    const fs::path folder = fs::weakly_canonical(path.parent_path(), error);
    if (error) break;
    path = folder / path.filename();
    // /dev/stdout and /dev/fd/N lead here. The last link would lose the descriptor's position.
    if (folder.string().starts_with("/proc/") && folder.filename() == "fd") {
      if (!exists) cannot_write(name, EBADF);
      const bool own = folder.string().starts_with((fs::canonical("/proc/self") / "").string());
      return {name, path, true, own ? std::stoi(path.filename()) : -1};
    }
    std::error_code no_link;
    const fs::path target = fs::read_symlink(path, no_link);
    if (no_link) {
      const int descriptor = exists ? appending_descriptor(file) : -1;
      return {name, path, descriptor >= 0 || (exists && !S_ISREG(file.st_mode)), descriptor};
    }
    path = folder / target;
  }
  cannot_write(name, error ? error.value() : ELOOP);
}

void write_stream(const Place& place, std::string_view bytes) {
  std::fflush(stdout);
  const Descriptor stream(place.descriptor >= 0
                              ? ::fcntl(place.descriptor, F_DUPFD_CLOEXEC, 0)
                              : ::open(place.path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC));
  if (!stream) cannot_write(place.name, errno);
  while (!bytes.empty()) {
    const ssize_t written = ::write(stream.get(), bytes.data(), bytes.size());
    if (written >= 0) bytes.remove_prefix(static_cast<std::size_t>(written));
    if (written < 0 && errno != EINTR && errno != EAGAIN) cannot_write(place.name, errno);
    // Whoever opened the descriptor may have made it non-blocking.
    pollfd room{stream.get(), POLLOUT, 0};
    if (written < 0) ::poll(&room, 1, -1);
  }
}

/// For a file that cannot be replaced: a mount point, or one in a folder that we may not change.
void overwrite(const Place& place, std::string_view bytes) {
  const Descriptor file(::open(place.path.c_str(), O_WRONLY | O_CLOEXEC));
  if (!file) cannot_write(place.name, errno);
  const auto size = static_cast<off_t>(bytes.size());
  // Taking the room first keeps the old contents whole on a full disk.
  const bool no_room = ::fallocate(file.get(), FALLOC_FL_KEEP_SIZE, 0, size) != 0 &&
                       (errno == ENOSPC || errno == EDQUOT);
  if (no_room || !file.write_all(bytes) || ::ftruncate(file.get(), size) != 0 ||
      ::fdatasync(file.get()) != 0) {
    cannot_write(place.name, errno);
  }
}

bool must_be_overwritten(const fs::path& file) {
  struct statx status {};
  if (::statx(AT_FDCWD, file.c_str(), 0, 0, &status) != 0) return false;
  return (status.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0 ||
         ::access(file.parent_path().c_str(), W_OK) != 0;
}

/// A new name survives a loss of power only once its folder is synced. Not every folder can be.
void sync_folder(const fs::path& folder) {
  const Descriptor descriptor(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (descriptor) ::fsync(descriptor.get());
}

/// A dangling link to a folder stays an error: it is most often a volume that is not mounted.
void make_folder(const fs::path& folder, const fs::path& name) {
  if (::access(folder.c_str(), F_OK) == 0) return;
  make_folder(folder.parent_path(), name);
  if (::mkdir(folder.c_str(), 0777) != 0 && errno != EEXIST) cannot_write(name, errno);
  sync_folder(folder.parent_path());
}

/// A hidden file beside its destination, removed unless it is moved there.
class Draft {
 public:
  explicit Draft(const Place& place) : file_(place.name), destination_(place.path) {
    make_folder(destination_.parent_path(), file_);
    // Where the file system allows, it has no name until it is whole, so a kill leaves no scrap.
    descriptor_ = Descriptor(
        ::open(destination_.parent_path().c_str(), O_WRONLY | O_TMPFILE | O_CLOEXEC, 0666));
    if (!descriptor_) create_named();
  }
  Draft(const Draft&) = delete;
  ~Draft() {
    if (!path_.empty()) ::unlink(path_.c_str());
  }

  /// Returns false if what is there may not be replaced.
  bool commit(std::string_view bytes) {
    fill(bytes);
    const std::string handle = fmt::format("/proc/self/fd/{}", descriptor_.get());
    const auto link = [&](const char* name) {
      return ::linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, name, AT_SYMLINK_FOLLOW) == 0;
    };
    if (path_.empty() && !take_name(link)) {
      create_named();
      fill(bytes);
    }
    if (::rename(path_.c_str(), destination_.c_str()) != 0) {
      if (errno == EBUSY || errno == EXDEV || errno == EPERM || errno == EACCES) return false;
      cannot_write(file_, errno);
    }
    path_.clear();
    sync_folder(destination_.parent_path());
    return true;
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

bool is_stream(const fs::path& file) {
  try {
    return place_of(file).stream;
  } catch (const JobError&) {
    return false;
  }
}

void write_file(const fs::path& file, std::string_view bytes) {
  const Place place = place_of(file);
  if (place.stream) return write_stream(place, bytes);
  if (must_be_overwritten(place.path) || !Draft(place).commit(bytes)) overwrite(place, bytes);
}

void require_writable(const fs::path& file) {
  const Place place = place_of(file);
  if (place.descriptor >= 0) {
    if ((::fcntl(place.descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) cannot_write(file, EBADF);
  } else if (place.stream) {
    // Opening a pipe would wait for its reader, and closing it would end what that reads.
    if (::access(file.c_str(), W_OK) != 0) cannot_write(file, errno);
  } else {
    const Descriptor existing(::open(file.c_str(), O_WRONLY | O_CLOEXEC));
    if (!existing && errno != ENOENT) cannot_write(file, errno);
    if (!must_be_overwritten(place.path)) const Draft trial(place);
  }
}

std::string write_temporary(std::string_view stem, std::string_view bytes) {
  const char* folder = std::getenv("TMPDIR");
  std::string file = fmt::format("{}/{}-XXXXXX", folder != nullptr ? folder : "/tmp", stem);
  const Descriptor descriptor(::mkstemp(file.data()));
  if (descriptor && descriptor.write_all(bytes)) return file;
  const int error = errno;
  if (descriptor) ::unlink(file.c_str());
  cannot_write(file, error);
}

}  // namespace worstcase
