// STORE-live/ holds the side files of whichever process records into the store, and goes when that ends.
#pragma once

#include <filesystem>
#include <optional>

#include "db/spool/side_file.hpp"

namespace knudsen {

/// The store's path with a suffix. Every spelling of that path gives the same.
std::filesystem::path beside_store(const std::filesystem::path& store, std::string_view suffix);

struct LiveFolder {
  explicit LiveFolder(const std::filesystem::path& store);

  std::filesystem::path path;
  std::filesystem::path lock = path / "lock";
  std::filesystem::path status = path / "status.json";
  std::filesystem::path next_status = path / "status.next";
  std::filesystem::path readouts = path / "readouts.json";  // of `monitor --record`
  std::filesystem::path requests = path / "requests";       // one byte each
  std::filesystem::path spool = path / "spool";
  std::filesystem::path reserve = path / "reserve";       // disk space, given back when the disk fills
  std::filesystem::path cause_of_death = path / "cause";  // left by a guard that ended the run
};

/// Replaces the status or the readouts whole. It does not wait for the disk, as they need not outlive a power
/// cut. Throws std::system_error.
void publish_live_file(const LiveFolder& folder, const std::filesystem::path& file, std::string_view bytes);

/// Whether a process is recording into the store. If not, a run that it lists as running has died.
bool is_live(const std::filesystem::path& store);

/// The right to record into a store. It dies with its process, and outlasts the deletion of the folder.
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
  /// Makes the folder again if it has been deleted. Throws std::system_error.
  void restore();

 private:
  LiveLock(LiveFolder folder, SideFile file);

  LiveFolder folder_;
  std::optional<SideFile> file_;
  Descriptor claim_;
};

}  // namespace knudsen
