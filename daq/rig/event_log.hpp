#pragma once

#include <chrono>
#include <map>
#include <mutex>
#include <set>

#include "daq/rig/snapshot.hpp"
#include "db/notebook.hpp"

namespace knudsen {

/// Events from any thread, waiting to be taken. A noisy line must not fill the store, so each kind from
/// each source is thinned to a few a minute; the next one that passes says how many were left out.
class EventLog {
 public:
  void add(const std::string& source, Event event);
  std::vector<Event> take();

 private:
  struct Allowance {
    std::chrono::steady_clock::time_point since;
    int used = 0;
    int left_out = 0;
  };

  std::mutex mutex_;
  std::vector<Event> events_;
  std::map<std::pair<std::string, std::string>, Allowance> allowances_;
};

/// Logs "gap" when a channel or a flow stops giving values, and "recovered" when it is back.
class GapTracker {
 public:
  void note(const Snapshot& snapshot, EventLog& events);

 private:
  std::set<std::string> missing_;
};

}  // namespace knudsen
