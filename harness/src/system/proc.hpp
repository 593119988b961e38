// What Linux's /proc tells of a process and its descendants.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace worstcase {

/// Empty if the file cannot be read, as when its process has ended meanwhile.
std::string read_if_there(const std::filesystem::path& file);

/// The number that follows `key` at the start of a line.
std::optional<std::uint64_t> number_after(std::string_view key, const std::string& text,
                                          int base = 10);

/// The folder of each thread.
std::vector<std::filesystem::path> threads_of(int pid);

/// A process, then its descendants.
std::vector<int> process_tree(int pid);

struct SystemCall {
  long number = 0;
  long first_argument = 0;
};

/// Nothing if the thread is running, or /proc does not tell.
std::optional<SystemCall> blocking_call(const std::filesystem::path& thread);

/// Quick to read, but a page counts in full for each process that shares it.
std::int64_t resident_bytes(int pid);

/// The memory of the processes, with a page that they share counted once. Takes milliseconds for
/// each gigabyte.
std::int64_t proportional_bytes(std::span<const int> processes);

/// Whether the machine has no more runnable tasks, at this moment, than this process has cores.
bool every_task_has_a_core();

}  // namespace worstcase
