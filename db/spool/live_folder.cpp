#include "db/spool/live_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>

#include <system_error>
#include <thread>
#include <utility>

namespace knudsen {
namespace {

// Every spelling of a store's path must lead to the same folder.
std::filesystem::path live_folder_path(const std::filesystem::path& store) {
  std::error_code error;
  const auto real = std::filesystem::weakly_canonical(std::filesystem::absolute(store, error), error);
  return (error ? store : real).string() + "-live";
}

void remove_passing_files(const LiveFolder& folder) {
  std::error_code ignored;
  for (const auto& file : {folder.status, folder.next_status, folder.requests, folder.reserve}) {
    std::filesystem::remove(file, ignored);
  }
}

// The last holder may remove the folder at any point of this; the caller then tries again.
std::optional<SideFile> try_live_lock(const LiveFolder& folder) {
  std::error_code error;
  std::filesystem::create_directory(folder.path, error);
  if (error) throw std::system_error(error, "cannot make " + folder.path.string());
  try {
    SideFile file(folder.lock, O_RDWR | O_CREAT);
    if (!file.try_lock(LOCK_EX) || !file.linked()) return std::nullopt;
    return file;
  } catch (const std::system_error& failure) {
    if (failure.code() != std::errc::no_such_file_or_directory) throw;
    return std::nullopt;
  }
}

// Other commands take the lock for a moment, to look or to tidy up.
SideFile await_live_lock(const LiveFolder& folder, const std::filesystem::path& store) {
  for (int attempt = 0; attempt < 40; ++attempt) {
    if (auto file = try_live_lock(folder)) return std::move(*file);
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  throw std::runtime_error(fmt::format(
      "another run is recording into {}; let it end, stop it with `knudsen abort`, or choose another --db",
      store.string()));
}

}  // namespace

LiveFolder::LiveFolder(const std::filesystem::path& store) : path(live_folder_path(store)) {}

bool is_live(const std::filesystem::path& store) {
  try {
    return !SideFile(LiveFolder(store).lock, O_RDONLY).try_lock(LOCK_SH);
  } catch (const std::system_error&) {
    return false;
  }
}

LiveLock::LiveLock(const std::filesystem::path& store)
    : LiveLock(LiveFolder(store), await_live_lock(LiveFolder(store), store)) {}

LiveLock::LiveLock(LiveFolder folder, SideFile file) : folder_(std::move(folder)), file_(std::move(file)) {
  remove_passing_files(folder_);
}

LiveLock::LiveLock(LiveLock&& other) noexcept
    : folder_(std::move(other.folder_)), file_(std::move(other.file_)) {
  other.file_.reset();
}

std::optional<LiveLock> LiveLock::attempt(const std::filesystem::path& store) {
  try {
    const LiveFolder folder(store);
    if (auto file = try_live_lock(folder)) return LiveLock(folder, std::move(*file));
    return std::nullopt;
  } catch (const std::system_error&) {
    return std::nullopt;
  }
}

LiveLock::~LiveLock() {
  if (!file_) return;
  remove_passing_files(folder_);
  std::error_code ignored;
  std::filesystem::remove(folder_.lock, ignored);
  file_.reset();
  std::filesystem::remove(folder_.path, ignored);
}

}  // namespace knudsen
