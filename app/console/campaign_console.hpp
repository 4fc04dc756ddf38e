// A campaign in the terminal: progress and prompts on stderr, requests from stdin.
#pragma once

#include "daq/campaign/campaign.hpp"

namespace knudsen {

class CampaignConsole {
 public:
  CampaignConsole();
  CampaignConsole(const CampaignConsole&) = delete;
  CampaignConsole& operator=(const CampaignConsole&) = delete;
  ~CampaignConsole() { erase_progress(); }

  /// Good while this console lasts.
  CampaignObserver observer();

 private:
  void show_progress(const LiveStatus& status);
  void show_notice(const Notice& notice);
  void erase_progress();
  std::optional<Request> read_keyboard(bool manual);

  bool terminal_;
  bool greeted_ = false;
  std::string shown_;  // the progress line on a terminal, and its step elsewhere

  // The keyboard has a thread of its own.
  bool listening_ = true;
  std::string typed_;
};

/// "run 2/33 | point 3 of 10, settling | 4 h 05 min left | α 0.70123 ± 0.00041 | 0.3012 Pa | He=0.1,Ar=0.9"
std::string progress_line(const LiveStatus& status);

/// "45 s", "12 min", "4 h 05 min"
std::string format_duration(double seconds);

}  // namespace knudsen
