// The rule for the wire, for every driver: whatever is done to a reply, the number that comes out is the
// right one.
#include <deque>
#include <optional>

#include "drivers/wire/framer.hpp"
#include "tests/drivers/stand_ins.hpp"
#include "tests/drivers/transcript.hpp"

namespace knudsen::test {
namespace {

/// A stand-in on a line that can misbehave. It never waits.
class FaultyLine {
 public:
  explicit FaultyLine(const StandIn& played) : played_(played) {
    instrument_ =
        make_instrument(played.settings, {.clock_rate = 1e6,
                                          .on_event = [this](const WireEvent&) { ++events; },
                                          .open_port = [this] { return std::make_unique<End>(*this); }});
  }

  /// Measures, with the first reply to the query replaced by `now`, and `late` arriving after the next
  /// command.
  double measure_through(const std::string& now, const std::string& late = {}) {
    damage_ = {now, late};
    return measure(*instrument_);
  }
  double measure_cleanly() { return measure(*instrument_); }
  void deliver_unasked(const std::string& bytes) { arrivals_.push_back(bytes); }

  int events = 0;
  int queries = 0;
  bool echoes = false;
  bool trickles = false;
  std::optional<std::string> every_reply;

 private:
  struct End final : Port {
    explicit End(FaultyLine& owner) : line(owner) {}

    bool write(std::string_view bytes, double /*wait*/) override {
      line.hear(std::string(bytes));
      return true;
    }
    std::string read(double /*wait*/) override {
      if (line.arrivals_.empty()) return {};
      std::string bytes = line.arrivals_.front();
      line.arrivals_.pop_front();
      return bytes;
    }

    FaultyLine& line;
  };

  void hear(const std::string& bytes) {
    arrive(std::exchange(late_, {}));
    if (echoes) arrive(bytes);
    if (bytes != "\x05") command_ = bytes.substr(0, bytes.size() - played_.command_end.size());
    if (played_.needs_enquiry && bytes != "\x05") return arrive("\x06\r\n");
    const std::string& command = command_;
    if (command != played_.query) return arrive(played_.answer(command));
    ++queries;
    if (!damage_) return arrive(every_reply.value_or(played_.answer(command)));
    arrive(damage_->first);
    late_ = damage_->second;
    damage_.reset();
  }

  void arrive(const std::string& bytes) {
    const std::size_t piece = trickles ? 1 : bytes.size();
    for (std::size_t i = 0; i < bytes.size(); i += piece) arrivals_.push_back(bytes.substr(i, piece));
  }

  const StandIn& played_;
  std::deque<std::string> arrivals_;
  std::optional<std::pair<std::string, std::string>> damage_;
  std::string late_;
  std::string command_;
  std::unique_ptr<Instrument> instrument_;
};

TEST_CASE("Every driver has a stand-in", "[wire]") {
  std::vector<std::string> played;
  for (const StandIn& each : stand_ins()) played.push_back(each.settings.driver);
  CHECK(played == driver_names());
}

TEST_CASE("Nothing but a whole reply to the command just sent becomes a number", "[wire]") {
  const StandIn played = GENERATE(from_range(stand_ins()));
  INFO(played.settings.driver);
  const Approx right = within(played.value, 1e-9);
  const std::string& reply = played.reply();
  const std::string& end = played.reply_end;
  const std::string whole = reply + end;
  const std::string other = played.other_reply + end;
  FaultyLine line(played);
  REQUIRE(line.measure_cleanly() == right);
  line.events = line.queries = 0;

  SECTION("a clean line takes one query and logs nothing, however the bytes are spread") {
    line.trickles = GENERATE(false, true);
    CHECK(line.measure_cleanly() == right);
    CHECK(line.measure_cleanly() == right);
    CHECK(line.queries == 2);
    CHECK(line.events == 0);
  }
  SECTION("non-printing bytes and empty lines between frames are dropped") {
    for (int code = 0; code < 256; ++code) {
      const std::string stray(2, static_cast<char>(code));
      if (is_printing(stray[0])) continue;
      line.queries = 0;
      CHECK(line.measure_through(std::string(stray).append(end).append(stray).append(whole).append(stray)) ==
            right);
      CHECK(line.queries == 1);
    }
    CHECK(line.events > 0);
  }
  SECTION("a non-printing byte within a frame voids it") {
    for (const char stray : {'\0', '\t', '\x1b', '\x7f', '\x80', '\xff'}) {
      for (std::size_t at = 1; at <= reply.size(); ++at) {
        CAPTURE(at);
        line.queries = 0;
        CHECK(line.measure_through(std::string(whole).insert(at, 1, stray)) == right);
        CHECK(line.queries == 2);
      }
    }
  }
  SECTION("no part of a frame is a reading") {
    for (std::size_t cut = 1; cut < reply.size(); ++cut) {
      CAPTURE(cut);
      const std::string head = reply.substr(0, cut);
      const std::string tail = whole.substr(cut);
      CHECK(line.measure_through(head) == right);
      CHECK(line.measure_through(head + end) == right);
      CHECK(line.measure_through(head + whole) == right);
      CHECK(line.measure_through(head, tail) == right);
      CHECK(line.measure_through(tail) == right);
    }
  }
  SECTION("a byte lost or a digit gained changes no reading") {
    for (std::size_t at = 0; at < reply.size(); ++at) {
      CAPTURE(at);
      CHECK(line.measure_through(std::string(whole).erase(at, 1)) == right);
      CHECK(line.measure_through(std::string(whole).insert(at + 1, "1")) == right);
    }
  }
  SECTION("the rest of an unasked frame is not taken for the reply") {
    for (std::size_t cut = 1; cut < other.size(); ++cut) {
      CAPTURE(cut);
      CHECK(line.measure_through(whole + other.substr(0, cut), other.substr(cut)) == right);
      CHECK(line.measure_cleanly() == right);
    }
  }
  SECTION("echoes are skipped") {
    line.echoes = true;
    CHECK(line.measure_cleanly() == right);
    CHECK(line.measure_cleanly() == right);
    CHECK(line.events == 1);
  }
  SECTION("extra lines are skipped") {
    CHECK(line.measure_through("#@! 17" + end + whole) == right);
    CHECK(line.measure_through(other + whole) == right);
    CHECK(line.measure_through(whole + other) == right);
    line.deliver_unasked(other);
    CHECK(line.measure_cleanly() == right);
    CHECK(line.events > 0);
  }
  SECTION("a late reply is not taken for the next") {
    CHECK(line.measure_through("", other) == right);
    CHECK(line.measure_cleanly() == right);
    CHECK(line.events > 0);
  }
  SECTION("an empty reply is never zero, and the instrument is usable afterwards") {
    line.every_reply = GENERATE_COPY(std::string(), end, ' ' + end);
    CHECK_THROWS_AS(line.measure_cleanly(), InstrumentFault);
    line.every_reply.reset();
    CHECK(line.measure_cleanly() == right);
  }
}

TEST_CASE("An endless line is void, and does not fill the memory", "[wire]") {
  Framer framer("\r", false);
  for (int i = 0; i < 100; ++i) {
    framer.feed(std::string(4096, '1'));
    REQUIRE_FALSE(framer.next());
  }
  framer.feed("\r");
  const Frame frame = framer.next().value_or(Frame{});
  CHECK_FALSE(frame.intact);
  CHECK(frame.text.size() < 30000);
}

}  // namespace
}  // namespace knudsen::test
