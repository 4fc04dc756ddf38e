#include "db/spool/side_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <system_error>
#include <utility>

namespace knudsen {

SideFile::SideFile(std::filesystem::path path, int flags)
    : path_(std::move(path)), descriptor_(::open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_.get() < 0) fail("open");
}

std::size_t SideFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_.get(), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail("write");
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  return static_cast<std::size_t>(::lseek(descriptor_.get(), 0, SEEK_CUR));
}

void SideFile::sync() {
  if (::fsync(descriptor_.get()) != 0) fail("write");
}

void SideFile::truncate(std::size_t length) {
  if (::ftruncate(descriptor_.get(), static_cast<off_t>(length)) != 0) fail("shorten");
}

std::size_t SideFile::size() const {
  struct stat facts {};
  if (::fstat(descriptor_.get(), &facts) != 0) fail("read");
  return static_cast<std::size_t>(facts.st_size);
}

std::string SideFile::read(std::size_t offset, std::size_t limit) const {
  std::string bytes(limit, '\0');
  const ssize_t count = ::pread(descriptor_.get(), bytes.data(), limit, static_cast<off_t>(offset));
  if (count < 0) fail("read");
  bytes.resize(static_cast<std::size_t>(count));
  return bytes;
}

bool SideFile::try_lock(int operation) {
  if (::flock(descriptor_.get(), operation | LOCK_NB) == 0) return true;
  if (errno != EWOULDBLOCK) fail("lock");
  return false;
}

bool SideFile::linked() const {
  struct stat held {};
  struct stat named {};
  return ::fstat(descriptor_.get(), &held) == 0 && ::stat(path_.c_str(), &named) == 0 &&
         held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

void SideFile::fail(std::string_view action) const {
  const int error = errno;
  throw std::system_error(error, std::generic_category(),
                          fmt::format("cannot {} {}", action, path_.string()));
}

void sync_folder_of(const std::filesystem::path& file) {
  try {
    SideFile(std::filesystem::absolute(file).parent_path(), O_RDONLY | O_DIRECTORY).sync();
  } catch (const std::system_error& error) {
    // Some network drives cannot do it, and a folder may be writable without being readable.
    if (error.code() != std::errc::invalid_argument && error.code() != std::errc::permission_denied) throw;
  }
}

}  // namespace knudsen
