// A campaign's line to people: the terminal, the keyboard and the program of --notify. Each has a thread of
// its own, so that a stalled one holds up neither the others nor the caller, who only touches memory.
#pragma once

#include <functional>

#include "daq/recording/live_status.hpp"
#include "daq/recording/ticker.hpp"
#include "guard/notification.hpp"

namespace knudsen {

struct Notice {
  enum class Kind { news, prompt, warning, unsafe };

  Kind kind;
  std::string text;
};

/// Each may be empty. They are called off the sampling thread, and `progress` and `notice`, which are called
/// one at a time, may block.
struct CampaignObserver {
  std::function<void(const LiveStatus&)> progress;  // some ten times a second
  std::function<void(const Notice&)> notice;
  /// Polled; gives what has been typed, if anything.
  std::function<std::optional<Request>(const LiveStatus&)> keyboard;
  std::string notify_program;
};

/// Its destructor waits for the terminal, so let it outlive the ports and the locks.
class ObserverLink {
 public:
  ObserverLink(const CampaignObserver& observer, std::filesystem::path store);

  [[nodiscard]] const std::string& notify_program() const { return observer_.notify_program; }

  void show(const LiveStatus& status);
  void tell(Notice notice);
  void notify(Notification notification);
  std::vector<Request> take_typed();

 private:
  void write_terminal();
  void read_keyboard();
  void run_notify_program();

  const CampaignObserver& observer_;
  std::filesystem::path store_;
  std::vector<pid_t> notifying_;  // the notifier's own

  std::mutex mutex_;
  std::optional<LiveStatus> status_;
  std::vector<Notice> notices_;
  std::vector<Notification> notifications_;
  std::vector<Request> typed_;

  Ticker terminal_;  // first, so that it is the last to go
  Ticker keyboard_;
  Ticker notifier_;
};

}  // namespace knudsen
