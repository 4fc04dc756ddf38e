#include "drivers/wire/replay.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace knudsen {

class Replay::ReplayPort final : public Port {
 public:
  explicit ReplayPort(Replay& replay) : replay_(replay) {}

  bool write(std::string_view bytes, double /*wait*/) override {
    replay_.expect_sent(bytes);
    return true;
  }

  std::string read(double wait) override {
    replay_.fail_if_lost();
    if (const std::string* bytes = replay_.take(Trace::Mark::received)) return *bytes;
    if (wait > 0) replay_.take(Trace::Mark::silence);
    return {};
  }

 private:
  Replay& replay_;
};

std::unique_ptr<Port> Replay::open() {
  fail_if_lost();
  take(Trace::Mark::opened);
  return std::make_unique<ReplayPort>(*this);
}

bool Replay::recorded_over_network() const {
  return std::any_of(entries_.begin(), entries_.end(), [](const TraceEntry& entry) {
    return entry.mark == Trace::Mark::opened && entry.bytes.starts_with(tcp_scheme);
  });
}

std::string Replay::discrepancy() const {
  if (!departure_.empty() || next_ == entries_.size()) return departure_;
  return describe_next() + ", which was not reached";
}

const std::string* Replay::take(Trace::Mark mark) {
  if (next_ == entries_.size() || entries_[next_].mark != mark) return nullptr;
  return &entries_[next_++].bytes;
}

void Replay::fail_if_lost() {
  if (const std::string* reason = take(Trace::Mark::lost)) throw PortError(*reason, "as the trace records");
}

void Replay::expect_sent(std::string_view bytes) {
  while (take(Trace::Mark::silence) != nullptr) continue;
  fail_if_lost();
  if (next_ < entries_.size() && entries_[next_].bytes == bytes && take(Trace::Mark::sent) != nullptr) return;
  const std::string departure =
      fmt::format("{}, but the driver sent {}", describe_next(), quote_bytes(bytes));
  if (departure_.empty()) departure_ = departure;
  throw PortError(departure, "replay it with the command and the rig file that recorded it");
}

std::string Replay::describe_next() const {
  if (next_ == entries_.size()) return "the trace has ended";
  const TraceEntry& entry = entries_[next_];
  return fmt::format("line {} of the trace has {} {}", entry.line, static_cast<char>(entry.mark),
                     quote_bytes(entry.bytes));
}

}  // namespace knudsen
