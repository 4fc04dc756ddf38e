// Whole files, with errors that give the path and the system's reason.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace knudsen {

/// Throws InputError if it cannot be read or is longer than `limit` bytes.
std::string read_file(const std::filesystem::path& file, std::size_t limit = 16 << 20);

/// With its parents; one that exists is fine. Throws InputError.
void make_folder(const std::filesystem::path& folder);

/// Readers see the old file or the whole new one, never a part.
void write_file(const std::filesystem::path& file, std::string_view bytes);

}  // namespace knudsen
