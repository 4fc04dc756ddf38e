#include "drivers/wire/replay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

namespace knudsen {
namespace {

/// What the drivers of version 1.0 asked less often, and what they never asked. Neither gives a reading.
constexpr std::array<std::string_view, 4> repeated_questions = {"*IDN?", "status", "STATUS", "?RG"};
constexpr std::array<std::string_view, 5> optional_questions = {"in_sp_06", "IN_SP_06", "DIAG:REL:CYCL?",
                                                                "ROUT:CLOS:COUN?", "*CLS"};

std::string_view without_line_end(std::string_view bytes) {
  return bytes.substr(0, bytes.find_last_not_of("\r\n") + 1);
}

}  // namespace

class Replay::ReplayPort final : public Port {
 public:
  explicit ReplayPort(Replay& replay) : replay_(replay) {}

  bool write(std::string_view bytes, double /*wait*/) override {
    replay_.expect_sent(bytes);
    return true;
  }

  std::string read(double wait) override {
    if (!replay_.repeated_reply_.empty()) return std::exchange(replay_.repeated_reply_, {});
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
  if (has_sent(next_, bytes) && take(Trace::Mark::sent) != nullptr) return;
  if (match_ == Match::also_older && answer_added_question(bytes)) return;
  const std::string departure =
      fmt::format("{}, but the driver sent {}", describe_next(), quote_bytes(bytes));
  if (departure_.empty()) departure_ = departure;
  throw PortError(departure, "replay it with the command, the rig file and the version that recorded it");
}

bool Replay::has_sent(std::size_t place, std::string_view bytes) const {
  if (place >= entries_.size() || entries_[place].mark != Trace::Mark::sent) return false;
  const std::string& sent = entries_[place].bytes;
  return match_ == Match::exact ? sent == bytes : without_line_end(sent) == without_line_end(bytes);
}

/// An optional one gets silence, and a repeated one the reply that it last had.
bool Replay::answer_added_question(std::string_view bytes) {
  const auto is_asked = [bytes](std::string_view question) {
    return bytes.find(question) != std::string_view::npos;
  };
  if (std::any_of(optional_questions.begin(), optional_questions.end(), is_asked)) return true;
  if (std::none_of(repeated_questions.begin(), repeated_questions.end(), is_asked)) return false;
  std::size_t reply = next_;
  while (reply > 0 && !has_sent(reply - 1, bytes)) --reply;
  if (reply == 0) return false;
  for (; reply < next_ && entries_[reply].mark == Trace::Mark::received; ++reply)
    repeated_reply_ += entries_[reply].bytes;
  return true;
}

std::string Replay::describe_next() const {
  if (next_ == entries_.size()) return "the trace has ended";
  const TraceEntry& entry = entries_[next_];
  return fmt::format("line {} of the trace has {} {}", entry.line, static_cast<char>(entry.mark),
                     quote_bytes(entry.bytes));
}

}  // namespace knudsen
