#include "db/spool/live_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>

#include <system_error>
#include <thread>
#include <utility>

namespace knudsen {
namespace {

// The lock file can be deleted. So its holder also has a claim that cannot: a lock on one byte, chosen by
// the name, of the folder that holds the store. Only the lock file is seen from other computers.
struct flock claimed_byte(const LiveFolder& folder, short type) {
  const std::size_t byte = std::hash<std::string>()(folder.path.filename()) >> 2;
  return {.l_type = type, .l_whence = SEEK_SET, .l_start = static_cast<off_t>(byte), .l_len = 1};
}

Descriptor open_parent_folder(const LiveFolder& folder) {
  return Descriptor(open(folder.path.parent_path().c_str(), O_RDONLY | O_CLOEXEC));
}

bool is_claimed(const LiveFolder& folder) {
  auto byte = claimed_byte(folder, F_WRLCK);
  return fcntl(open_parent_folder(folder).get(), F_OFD_GETLK, &byte) == 0 && byte.l_type != F_UNLCK;
}

void remove_passing_files(const LiveFolder& folder) {
  std::error_code ignored;
  for (const auto& file :
       {folder.status, folder.next_status, folder.readouts, folder.requests, folder.reserve}) {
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
    if (auto file = is_claimed(folder) ? std::nullopt : try_live_lock(folder)) return std::move(*file);
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  throw std::runtime_error(fmt::format(
      "another run is recording into {}; let it end, stop it with `knudsen abort`, or choose another --db",
      store.string()));
}

}  // namespace

std::filesystem::path beside_store(const std::filesystem::path& store, std::string_view suffix) {
  std::error_code error;
  const auto real = std::filesystem::weakly_canonical(std::filesystem::absolute(store, error), error);
  return (error ? store : real).string().append(suffix);
}

LiveFolder::LiveFolder(const std::filesystem::path& store) : path(beside_store(store, "-live")) {}

void publish_live_file(const LiveFolder& folder, const std::filesystem::path& file, std::string_view bytes) {
  SideFile(folder.next_status, O_WRONLY | O_CREAT | O_TRUNC).write(bytes);
  std::filesystem::rename(folder.next_status, file);
}

bool is_live(const std::filesystem::path& store) {
  const LiveFolder folder(store);
  try {
    return is_claimed(folder) || !SideFile(folder.lock, O_RDONLY).try_lock(LOCK_SH);
  } catch (const std::system_error&) {
    return false;
  }
}

LiveLock::LiveLock(const std::filesystem::path& store)
    : LiveLock(LiveFolder(store), await_live_lock(LiveFolder(store), store)) {}

LiveLock::LiveLock(LiveFolder folder, SideFile file)
    : folder_(std::move(folder)), file_(std::move(file)), claim_(open_parent_folder(folder_)) {
  auto byte = claimed_byte(folder_, F_RDLCK);
  fcntl(claim_.get(), F_OFD_SETLK, &byte);
  remove_passing_files(folder_);
}

LiveLock::LiveLock(LiveLock&& other) noexcept
    : folder_(std::move(other.folder_)), file_(std::move(other.file_)), claim_(std::move(other.claim_)) {
  other.file_.reset();
}

std::optional<LiveLock> LiveLock::attempt(const std::filesystem::path& store) {
  try {
    const LiveFolder folder(store);
    if (is_claimed(folder)) return std::nullopt;
    if (auto file = try_live_lock(folder)) return LiveLock(folder, std::move(*file));
    return std::nullopt;
  } catch (const std::system_error&) {
    return std::nullopt;
  }
}

void LiveLock::restore() {
  if (!file_ || file_->linked()) return;
  if (auto file = try_live_lock(folder_)) file_ = std::move(file);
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
