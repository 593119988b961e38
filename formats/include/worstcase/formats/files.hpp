// Whole files, read within a limit and replaced atomically.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace worstcase {

/// No file that we read may be larger.
inline constexpr std::size_t most_file_bytes = std::size_t{256} << 20;

/// The bytes of a file or pipe. Throws InputError if it is missing, unreadable or over the limit.
std::string read_file(const std::filesystem::path& file, std::size_t limit = most_file_bytes);

/// Replaces a file, making its folders, so that it is whole at every moment, even after a kill or
/// on a full disk. A device or pipe is simply written to. Throws JobError.
void write_file(const std::filesystem::path& file, std::string_view bytes);

/// Throws now the JobError that write_file would throw later for want of a place or a permission.
void require_writable(const std::filesystem::path& file);

/// A 64-bit FNV-1a digest in hexadecimal: a name for content, and no defence against forgery.
std::string digest(std::string_view bytes);

}  // namespace worstcase
