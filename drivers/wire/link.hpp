// Commands and replies. The rule for the wire is kept here: nothing but a whole, well-formed reply to the
// command just sent reaches a driver. All else is skipped and logged, and the command is tried again.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/clock.hpp"
#include "drivers/wire/connection.hpp"
#include "drivers/wire/framer.hpp"
#include "drivers/wire/protocol.hpp"
#include "drivers/wire/reply_layout.hpp"

namespace knudsen {

struct QueryOptions {
  int tries = 3;
  double working_time = 0;  // s of bench time that the instrument needs on top of the timeout
  /// A write, whose reply is a mere acknowledgement and may be empty. It goes out even on a confused line.
  bool is_write = false;
  /// The reply holds names, which may have any bytes. Those that do not print reach `parse` as \xNN.
  bool free_text = false;
  /// For bare numbers, where a lost or a stray digit leaves a reply well-formed: one that is laid out
  /// differently from the last counts only when that layout comes a second time.
  bool confirm_layout = false;
  /// In its place, where only parts of a reply keep their layout. It sees each well-formed reply once.
  FrameTest layout_is_confirmed;
};

/// `parse` takes a frame and gives an optional value: none unless the frame is a reply to this command.
class Link : public Connection {
 public:
  Link(const InstrumentSettings& settings, InstrumentContext context, const Protocol& protocol);

  /// Opens the port, and does so anew if commands have gone unanswered: a session can stay open and be deaf.
  void revive();

  /// Throws InstrumentFault when the tries are used up.
  template <class Parse>
  auto ask(std::string_view command, Parse parse, const QueryOptions& how = {}) {
    const std::string frame = exchange(command, accepted_by(parse), how);
    return parse(frame).value();  // NOLINT(bugprone-unchecked-optional-access): exchange() has tried it
  }

  /// For what an instrument may not support: none if it refuses or gives no such reply.
  template <class Parse>
  auto try_ask(std::string_view command, Parse parse, const QueryOptions& how = {.tries = 1}) {
    const auto frame = try_exchange(command, accepted_by(parse), how);
    return frame ? parse(*frame) : std::nullopt;
  }

  /// The frame that passed the test.
  std::string exchange(std::string_view command, const FrameTest& accept, const QueryOptions& how = {});
  std::optional<std::string> try_exchange(std::string_view command, const FrameTest& accept,
                                          const QueryOptions& how);
  /// For a name in free form, which noise or a gateway's greeting could pass for: it must come twice alike.
  std::string ask_name(std::string_view command, const FrameTest& accept);
  std::optional<std::string> try_ask_name(std::string_view command, const FrameTest& accept);
  /// A reply of many frames, which ends with `is_last` or with silence. Empty if there is none.
  std::vector<std::string> ask_table(std::string_view command, const FrameTest& accept,
                                     const FrameTest& is_last);
  /// A command that gets no reply.
  void send(std::string_view command);
  /// Discards all that comes until the line has been quiet for a while, but for four times as long at most.
  void await_quiet(double quiet);

  /// The command to send before the port is closed.
  void set_closing_command(std::string_view command, bool is_answered = false);
  void set_marker_query(std::string query) { protocol_.marker_query = std::move(query); }
  /// Goes on from where a dead process left this descriptor, and keeps every wait short from now on.
  void take_over(int descriptor);

 private:
  /// What one command, over all its tries, has met.
  struct Attempts {
    std::string received;
    std::optional<std::string> refusal;  // of the latest try
    bool heard_more_than_echo = false;
  };

  struct Deadline {
    double time = 0;
    bool passed = false;
  };

  template <class Parse>
  static FrameTest accepted_by(Parse& parse) {
    return [&parse](std::string_view frame) { return parse(frame).has_value(); };
  }

  std::optional<std::string> ask_once(std::string_view command, const FrameTest& accept,
                                      const QueryOptions& how, bool last_try);
  std::optional<std::string> await_reply(std::string_view command, const FrameTest& accept, double wait,
                                         double wait_after_noise, const QueryOptions& how);
  bool enquire(std::string_view command);
  std::optional<Frame> next_frame(Deadline& deadline);
  bool passes(Frame& frame, std::string_view command, const FrameTest& accept, const QueryOptions& how);
  bool has_conflicting_reply(const std::string& reply, const FrameTest& accept);
  void begin_session();
  void discard_unasked();
  bool resynchronise();
  void transmit(std::string_view command);
  void report_noise(std::string_view command);
  [[nodiscard]] InstrumentFault failure(std::string_view command, const QueryOptions& how) const;
  [[nodiscard]] std::string likely_cause() const;
  /// Between bytes that belong together. USB adapters hold bytes back for up to 16 ms.
  [[nodiscard]] double longest_gap() const;
  [[nodiscard]] std::string quoted(std::string_view command) const;

  Protocol protocol_;
  bool timeout_is_given_;
  int most_tries_ = 100;
  Framer framer_;
  Clock wall_;

  int seen_opening_ = 0;
  bool in_step_ = true;  // no reply to an earlier command can still be on its way
  int markers_due_ = 0;
  int failures_in_a_row_ = 0;
  bool echo_reported_ = false;
  double slowest_reply_ = 0;
  double quiet_until_ = 0;
  Attempts attempts_;
  std::string noise_;
  std::map<std::string, LayoutMemory> layouts_;  // by command
};

}  // namespace knudsen
