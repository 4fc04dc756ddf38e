// The live run's side of live_status.hpp, and its line to the terminal. The sampling thread only
// touches memory here: a stalled terminal or network drive holds up a thread of this class instead.
#pragma once

#include "daq/campaign/campaign.hpp"
#include "daq/recording/ticker.hpp"
#include "db/spool/live_folder.hpp"

namespace knudsen {

class LiveLink {
 public:
  LiveLink(const LiveLock& lock, const CampaignObserver& observer);

  /// Also acknowledges the requests taken so far.
  void publish(const LiveStatus& status);
  void tell(Notice notice);
  /// From other processes and the keyboard, oldest first.
  std::vector<Request> take_requests();
  [[nodiscard]] bool has_requests() const;

 private:
  void exchange_files();
  void serve_observer();

  LiveFolder folder_;
  const CampaignObserver& observer_;
  SideFile request_file_;

  mutable std::mutex mutex_;
  LiveStatus status_;
  std::vector<Notice> notices_;
  std::vector<Request> requests_;
  std::size_t bytes_read_ = 0;  // of the request file
  std::size_t bytes_taken_ = 0;

  Ticker files_;
  Ticker terminal_;
};

}  // namespace knudsen
