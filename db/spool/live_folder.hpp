// STORE-live/ holds the side files of whichever process records into the store, and goes when that ends.
#pragma once

#include <filesystem>
#include <optional>

#include "db/spool/side_file.hpp"

namespace knudsen {

struct LiveFolder {
  explicit LiveFolder(const std::filesystem::path& store);

  std::filesystem::path path;
  std::filesystem::path lock = path / "lock";
  std::filesystem::path status = path / "status.json";
  std::filesystem::path next_status = path / "status.next";
  std::filesystem::path requests = path / "requests";  // one byte each
  std::filesystem::path spool = path / "spool";
  std::filesystem::path reserve = path / "reserve";  // disk space, given back when the disk fills
};

/// Whether a process is recording into the store. If not, a run that it lists as running has died.
bool is_live(const std::filesystem::path& store);

/// The right to record into a store. It is an flock, so it dies with its process.
class LiveLock {
 public:
  /// Throws std::runtime_error if another process is recording, or the folder cannot be made.
  explicit LiveLock(const std::filesystem::path& store);
  /// Neither waits nor throws.
  static std::optional<LiveLock> attempt(const std::filesystem::path& store);

  LiveLock(LiveLock&& other) noexcept;
  LiveLock& operator=(LiveLock&&) = delete;
  /// Removes the folder, unless a spool is left in it.
  ~LiveLock();

  [[nodiscard]] const LiveFolder& folder() const { return folder_; }

 private:
  LiveLock(LiveFolder folder, SideFile file);

  LiveFolder folder_;
  std::optional<SideFile> file_;
};

}  // namespace knudsen
