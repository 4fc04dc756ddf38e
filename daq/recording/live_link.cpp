#include "daq/recording/live_link.hpp"

#include <fcntl.h>

#include <utility>

#include "base/json.hpp"

namespace knudsen {

LiveLink::LiveLink(const LiveLock& lock, const CampaignObserver& observer)
    : folder_(lock.folder()),
      observer_(observer),
      request_file_(folder_.requests, O_RDONLY | O_CREAT),
      files_(std::chrono::milliseconds(100), [this] { exchange_files(); }),
      terminal_(std::chrono::milliseconds(100), [this] { serve_observer(); }) {}

void LiveLink::publish(const LiveStatus& status) {
  const std::lock_guard lock(mutex_);
  status_ = status;
  status_.requests_handled = static_cast<int>(bytes_taken_);
}

void LiveLink::tell(Notice notice) {
  constexpr std::size_t most_unread = 10000;
  const std::lock_guard lock(mutex_);
  if (notices_.size() < most_unread) notices_.push_back(std::move(notice));
}

std::vector<Request> LiveLink::take_requests() {
  const std::lock_guard lock(mutex_);
  bytes_taken_ = bytes_read_;
  return std::exchange(requests_, {});
}

bool LiveLink::has_requests() const {
  const std::lock_guard lock(mutex_);
  return !requests_.empty();
}

void LiveLink::exchange_files() {
  try {
    const std::string bytes = request_file_.read(bytes_read_, 256);
    std::unique_lock lock(mutex_);
    for (const char byte : bytes) requests_.push_back(static_cast<Request>(byte));
    bytes_read_ += bytes.size();
    const LiveStatus status = status_;
    lock.unlock();

    // Unlike write_file, this does not wait for the disk: the status need not outlive a power cut.
    SideFile(folder_.next_status, O_WRONLY | O_CREAT | O_TRUNC).write(json_text(live_status_json(status)));
    std::filesystem::rename(folder_.next_status, folder_.status);
  } catch (const std::system_error&) {
    return;  // watchers see the status grow stale; a failing disk is the recorder's to report
  }
}

void LiveLink::serve_observer() {
  const auto typed = observer_.keyboard ? observer_.keyboard() : std::nullopt;
  std::unique_lock lock(mutex_);
  if (typed) requests_.push_back(*typed);
  const std::vector<Notice> notices = std::exchange(notices_, {});
  const LiveStatus status = status_;
  lock.unlock();

  if (observer_.notice) {
    for (const Notice& notice : notices) observer_.notice(notice);
  }
  if (observer_.progress) observer_.progress(status);
}

}  // namespace knudsen
