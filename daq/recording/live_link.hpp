// The live run's side of live_status.hpp. The sampling thread only touches memory here: a stalled network
// drive holds up the thread of this class instead.
#pragma once

#include "daq/recording/observer_link.hpp"
#include "db/spool/live_folder.hpp"

namespace knudsen {

class LiveLink {
 public:
  LiveLink(LiveLock& lock, ObserverLink& observer);

  /// Also acknowledges the requests taken so far.
  void publish(const LiveStatus& status);
  void tell(Notice notice) { observer_.tell(std::move(notice)); }
  void notify(Notification notification) { observer_.notify(std::move(notification)); }
  /// From other processes and the keyboard, oldest first.
  std::vector<Request> take_requests();

 private:
  void exchange_files();
  void restore_folder();

  LiveLock& lock_;
  ObserverLink& observer_;
  SideFile request_file_;

  std::mutex mutex_;
  LiveStatus status_;
  std::vector<Request> requests_;
  std::size_t bytes_read_ = 0;  // of the request file
  std::size_t bytes_taken_ = 0;

  Ticker files_;
};

}  // namespace knudsen
