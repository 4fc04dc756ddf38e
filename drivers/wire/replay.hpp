// Plays an instrument's part from a trace. It never waits: a silence is over at once.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "drivers/trace.hpp"
#include "drivers/wire/port.hpp"

namespace knudsen {

inline constexpr std::string_view replay_scheme = "replay://";

/// Must outlive the ports that it opens. They throw PortError when the driver departs from the trace.
class Replay {
 public:
  /// A user's trace may be from an older driver, which asked less and ended its lines otherwise.
  enum class Match { exact, also_older };

  explicit Replay(std::vector<TraceEntry> entries, Match match = Match::exact)
      : entries_(std::move(entries)), match_(match) {}

  /// Goes on where the last port stopped.
  std::unique_ptr<Port> open();
  [[nodiscard]] bool recorded_over_network() const;
  /// The first departure from the trace, or else its first unused entry; empty if there is neither.
  [[nodiscard]] std::string discrepancy() const;

 private:
  class ReplayPort;

  /// The next entry's bytes if it has this mark, and then it is used up.
  const std::string* take(Trace::Mark mark);
  void fail_if_lost();
  void expect_sent(std::string_view bytes);
  [[nodiscard]] bool has_sent(std::size_t place, std::string_view bytes) const;
  bool answer_added_question(std::string_view bytes);
  [[nodiscard]] std::string describe_next() const;

  std::vector<TraceEntry> entries_;
  Match match_;
  std::size_t next_ = 0;
  std::string repeated_reply_;
  std::string departure_;
};

}  // namespace knudsen
