#include "daq/recording/live_link.hpp"

#include <fcntl.h>

#include <utility>

#include "base/json.hpp"

namespace knudsen {

LiveLink::LiveLink(LiveLock& lock, ObserverLink& observer)
    : lock_(lock),
      observer_(observer),
      request_file_(lock.folder().requests, O_RDONLY | O_CREAT),
      files_(std::chrono::milliseconds(100), [this] { exchange_files(); }) {}

void LiveLink::publish(const LiveStatus& status) {
  observer_.show(status);
  const std::lock_guard lock(mutex_);
  status_ = status;
  status_.requests_handled = static_cast<int>(bytes_taken_);
}

std::vector<Request> LiveLink::take_requests() {
  const std::vector<Request> typed = observer_.take_typed();
  const std::lock_guard lock(mutex_);
  bytes_taken_ = bytes_read_;
  requests_.insert(requests_.end(), typed.begin(), typed.end());
  return std::exchange(requests_, {});
}

void LiveLink::exchange_files() {
  const LiveFolder& folder = lock_.folder();
  try {
    restore_folder();
    const std::string bytes = request_file_.read(bytes_read_, 256);
    std::unique_lock lock(mutex_);
    for (const char byte : bytes) requests_.push_back(static_cast<Request>(byte));
    bytes_read_ += bytes.size();
    const LiveStatus status = status_;
    lock.unlock();

    publish_live_file(folder, folder.status, json_text(live_status_json(status)));
  } catch (const std::system_error&) {
    return;  // watchers see the status grow stale; a failing disk is the recorder's to report
  }
}

// Someone who tidies up may have deleted it.
void LiveLink::restore_folder() {
  lock_.restore();
  if (request_file_.linked()) return;
  request_file_ = SideFile(lock_.folder().requests, O_RDONLY | O_CREAT);
  tell({Notice::Kind::warning, lock_.folder().path.string() + " was deleted, and has been made again"});
  const std::lock_guard lock(mutex_);
  bytes_read_ = bytes_taken_ = 0;
  status_.requests_handled = 0;
}

}  // namespace knudsen
