#include "daq/rig/event_log.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr int events_per_minute = 20;

}  // namespace

void EventLog::add(const std::string& source, Event event) {
  const auto now = std::chrono::steady_clock::now();
  const std::lock_guard lock(mutex_);
  Allowance& allowance = allowances_[{source, event.kind}];
  if (allowance.used == 0 || now - allowance.since > std::chrono::minutes(1)) {
    allowance.since = now;
    allowance.used = 0;
  }
  if (allowance.used == events_per_minute) {
    ++allowance.left_out;
    return;
  }
  if (allowance.left_out > 0) {
    event.message += fmt::format(" (after {} more of this kind)", std::exchange(allowance.left_out, 0));
  }
  if (++allowance.used == events_per_minute)
    event.message += " (more of this kind are only counted, for a minute)";
  events_.push_back(std::move(event));
}

std::vector<Event> EventLog::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(events_, {});
}

void GapTracker::note(const Snapshot& snapshot, EventLog& events) {
  std::map<std::string, std::vector<std::string>> lost;  // by reason
  std::vector<std::string> back;
  const auto track = [&](const std::string& name, const std::string& problem) {
    if (problem.empty()) {
      if (missing_.erase(name) > 0) back.push_back(name);
    } else if (missing_.insert(name).second) {
      lost[problem].push_back(name);
    }
  };
  for (const auto& reading : snapshot.channels) track(reading.channel, reading.problem);
  for (const auto& gas : snapshot.gases) track(flow_channel(*gas.species), gas.problem);
  for (const auto& [problem, names] : lost) {
    events.add(names.front(), {snapshot.time, "gap", fmt::format("no {}: {}", join(names, ", "), problem)});
  }
  if (!back.empty())
    events.add(back.front(), {snapshot.time, "recovered", "reading " + join(back, ", ") + " again"});
}

}  // namespace knudsen
