#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "base/descriptor.hpp"

namespace knudsen {

/// An open file that no child process inherits. Failures throw std::system_error.
class SideFile {
 public:
  /// `flags` are those of open(2).
  SideFile(std::filesystem::path path, int flags);

  /// Gives the offset just past the bytes.
  std::size_t write(std::string_view bytes);
  void sync();
  void truncate(std::size_t length);
  [[nodiscard]] std::size_t size() const;
  /// Fewer bytes than `limit` at the end of the file.
  [[nodiscard]] std::string read(std::size_t offset, std::size_t limit) const;

  /// flock(2) without waiting; false if another process stands in the way.
  bool try_lock(int operation);
  /// Whether its path still leads to this file.
  [[nodiscard]] bool linked() const;

 private:
  [[noreturn]] void fail(std::string_view action) const;

  std::filesystem::path path_;
  Descriptor descriptor_;
};

/// Makes a file's name outlast a power cut, as sync() does its bytes.
void sync_folder_of(const std::filesystem::path& file);

}  // namespace knudsen
