// Real descriptors: pseudo-terminals, and sockets on the loopback interface.
#include <arpa/inet.h>
#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <functional>
#include <mutex>
#include <thread>

#include "base/text.hpp"
#include "drivers/wire/descriptor_port.hpp"
#include "tests/drivers/stand_ins.hpp"
#include "tests/drivers/transcript.hpp"
#include "tests/support/program.hpp"

namespace knudsen::test {
namespace {

/// A stand-in behind a pseudo-terminal or a socket, from construction to destruction.
class Adapter {
 public:
  Adapter(StandIn played, const std::string& link) : played_(std::move(played)), link_(link) {
    termios raw{};
    cfmakeraw(&raw);
    REQUIRE(openpty(&stream_, &spare_, nullptr, &raw, nullptr) == 0);
    std::array<char, 64> name{};
    REQUIRE(ptsname_r(stream_, name.data(), name.size()) == 0);
    std::filesystem::create_symlink(name.data(), link);
    thread_ = std::thread([this] { serve(); });
  }

  struct Greeting {
    std::string bytes;
  };

  explicit Adapter(StandIn played, const Greeting& greeting = {})
      : played_(std::move(played)), greeting_(greeting.bytes), spare_(socket(AF_INET, SOCK_STREAM, 0)) {
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    REQUIRE(bind(spare_, reinterpret_cast<sockaddr*>(&address), size) == 0);
    REQUIRE(listen(spare_, 4) == 0);
    getsockname(spare_, reinterpret_cast<sockaddr*>(&address), &size);
    url_ = "tcp://127.0.0.1:" + std::to_string(ntohs(address.sin_port));
    thread_ = std::thread([this] { serve(); });
  }

  ~Adapter() {
    stop_ = true;
    thread_.join();
    close(stream_);
    close(spare_);
    unlink(link_.c_str());
  }

  /// The timeout is long, so that a busy machine causes no retry.
  [[nodiscard]] InstrumentSettings settings() const {
    InstrumentSettings settings = played_.settings;
    settings.port = url_.empty() ? link_ : url_;
    settings.options["timeout"] = "10 s";
    return settings;
  }

  [[nodiscard]] termios line_settings() const {
    termios settings{};
    tcgetattr(spare_, &settings);
    return settings;
  }

  bool heard(const std::string& command) {
    const std::lock_guard lock(mutex_);
    return std::find(heard_.begin(), heard_.end(), command) != heard_.end();
  }

  void say(std::string_view bytes) const { std::ignore = write(stream_, bytes.data(), bytes.size()); }
  void hang_up() const { shutdown(stream_, SHUT_RDWR); }
  /// Until the next connection.
  void go_deaf() { deaf_ = true; }

 private:
  void serve() {
    std::string pending;
    while (!stop_) {
      if (await_descriptor(stream_ < 0 ? spare_ : stream_, POLLIN, 0.005) == 0) continue;
      if (stream_ < 0) {
        stream_ = accept(spare_, nullptr, nullptr);
        deaf_ = false;
        say(greeting_);
        continue;
      }
      std::array<char, 256> buffer{};
      const ssize_t count = read(stream_, buffer.data(), buffer.size());
      if (count <= 0) {
        close(std::exchange(stream_, -1));
        continue;
      }
      if (deaf_) continue;
      pending.append(buffer.data(), static_cast<std::size_t>(count));
      for (std::size_t end = 0; (end = pending.find(played_.command_end)) != std::string::npos;) {
        const std::lock_guard lock(mutex_);
        heard_.push_back(pending.substr(0, end));
        pending.erase(0, end + played_.command_end.size());
        say(played_.needs_enquiry ? "\x06\r\n" : played_.answer(heard_.back()));
      }
      if (pending != "\x05") continue;
      pending.clear();
      say(played_.answer(heard_.back()));
    }
  }

  StandIn played_;
  std::string greeting_;
  std::string link_;
  std::string url_;
  int stream_ = -1;
  int spare_ = -1;  // the terminal's other end, or the listening socket
  std::atomic<bool> stop_ = false;
  std::atomic<bool> deaf_ = false;
  std::mutex mutex_;
  std::vector<std::string> heard_;
  std::thread thread_;
};

std::ptrdiff_t open_descriptors() {
  return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {});
}

TEST_CASE("Every driver works on a terminal and over TCP, and can open its port again", "[ports]") {
  const StandIn played = GENERATE(from_range(stand_ins()));
  INFO(played.settings.driver);
  const TempDir dir;
  const auto adapter = GENERATE(false, true) ? std::make_unique<Adapter>(played)
                                             : std::make_unique<Adapter>(played, dir / "port");
  for (int i = 0; i < 2; ++i) {
    const auto instrument = make_instrument(adapter->settings());
    CHECK(measure(*instrument) == Approx(played.value));
    CHECK((fcntl(instrument->descriptor(), F_GETFD) & FD_CLOEXEC) != 0);
  }
}

TEST_CASE("The line settings reach the terminal, and a damaged byte is not silently dropped", "[ports]") {
  const TempDir dir;
  const Adapter adapter(stand_in("keysight-34401a"), dir / "port");
  InstrumentSettings settings = adapter.settings();
  settings.options.insert(
      {{"baud", "2400"}, {"handshake", "rts-cts"}, {"parity", "even"}, {"data_bits", "7"}});
  const auto meter = make_instrument(settings);
  meter->connect();
  const termios line = adapter.line_settings();
  CHECK(cfgetospeed(&line) == B2400);
  CHECK((line.c_cflag & (CSTOPB | CRTSCTS)) == (CSTOPB | CRTSCTS));
  CHECK((line.c_iflag & (INPCK | IGNPAR | ICRNL)) == INPCK);
  CHECK((line.c_lflag & (ECHO | ICANON)) == 0);
}

TEST_CASE("An unplugged meter is survived, identified again and put back in remote mode", "[ports]") {
  const TempDir dir;
  StandIn played = stand_in("keysight-34401a");
  auto adapter = std::make_unique<Adapter>(played, dir / "port");
  std::vector<std::string> events;
  const auto meter = make_instrument(
      adapter->settings(), {.on_event = [&](const WireEvent& event) { events.push_back(event.kind); }});
  meter->connect();
  const auto descriptors = open_descriptors();
  for (int cycle = 0; cycle < 20; ++cycle) {
    events.clear();
    adapter.reset();
    CHECK_THAT(fault_of([&] { meter->read(); }).likely_cause, ContainsSubstring("unplugged"));
    CHECK_THAT(fault_of([&] { meter->read(); }).symptom, ContainsSubstring("No such file or directory"));
    adapter = std::make_unique<Adapter>(played, dir / "port");
    CHECK(measure(*meter) == played.value);
    CHECK(adapter->heard("SYST:REM"));
    CHECK(join(events, " ") == "lost reconnected");
  }
  CHECK(open_descriptors() == descriptors);

  adapter.reset();
  CHECK_THROWS_AS(meter->read(), InstrumentFault);
  played.replies["*IDN?"] = "HEWLETT-PACKARD,34401A,0,10-5-2";
  adapter = std::make_unique<Adapter>(played, dir / "port");
  CHECK(fault_of([&] { meter->read(); }).kind == InstrumentFault::Kind::replaced);
  CHECK(fault_of([&] { meter->read(); }).kind == InstrumentFault::Kind::replaced);
}

TEST_CASE("Any instrument can be destroyed after an unplug that it has not noticed", "[ports]") {
  const StandIn played = GENERATE(from_range(stand_ins()));
  const TempDir dir;
  const auto descriptors = open_descriptors();
  auto adapter = std::make_unique<Adapter>(played, dir / "port");
  auto instrument = make_instrument(adapter->settings());
  measure(*instrument);
  adapter.reset();
  instrument.reset();
  CHECK(open_descriptors() == descriptors);
}

TEST_CASE("Gas is shut off through an adapter that was plugged in again unnoticed", "[ports][safe]") {
  const TempDir dir;
  auto adapter = std::make_unique<Adapter>(stand_in("alicat"), dir / "port");
  const auto mixer = make_instrument(adapter->settings());
  measure(*mixer);
  adapter.reset();
  adapter = std::make_unique<Adapter>(stand_in("alicat"), dir / "port");
  CHECK(mixer->make_safe().empty());
  CHECK(adapter->heard("AS0"));
}

TEST_CASE("A port has one holder, whoever asks, and a refusal disturbs nothing", "[ports]") {
  const TempDir dir;
  const StandIn& played = stand_in("lauda");
  const bool over_tcp = GENERATE(false, true);
  const auto adapter =
      over_tcp ? std::make_unique<Adapter>(played) : std::make_unique<Adapter>(played, dir / "port");
  const auto first = make_instrument(adapter->settings());
  InstrumentSettings settings = adapter->settings();
  settings.options["baud"] = "300";
  const auto second = make_instrument(settings);
  first->connect();
  CHECK_THAT(fault_of([&] { second->connect(); }).what(),
             ContainsSubstring("busy") && ContainsSubstring("in use"));
  if (!over_tcp) {
    int exclusive = 0;
    ioctl(first->descriptor(), TIOCGEXCL, &exclusive);
    CHECK(exclusive == 1);
    const termios line = adapter->line_settings();
    CHECK(cfgetospeed(&line) == B9600);
  }
  CHECK(measure(*first) == Approx(played.value));
  first->disconnect();
  CHECK(measure(*second) == Approx(played.value));
}

TEST_CASE("A port that cannot be opened gives the system's reason", "[ports]") {
  const TempDir dir;
  const auto reason = [](const std::string& port) {
    const auto bath = make_instrument({.name = "bath", .driver = "lauda", .port = port});
    return std::string(fault_of([&] { bath->connect(); }).what());
  };
  CHECK_THAT(reason(dir / "absent"),
             ContainsSubstring("No such file or directory") && ContainsSubstring("plugged in"));
  CHECK_THAT(reason(dir.write("notes.txt", "kept")), ContainsSubstring("not a serial port"));
  CHECK(slurp(dir / "notes.txt") == "kept");
  CHECK_THAT(reason(dir.path()), ContainsSubstring("Is a directory"));

  // Bound but not listening, so the number is ours and nothing answers.
  const Descriptor deaf(socket(AF_INET, SOCK_STREAM, 0));
  sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  REQUIRE(bind(deaf.get(), reinterpret_cast<sockaddr*>(&address), size) == 0);
  getsockname(deaf.get(), reinterpret_cast<sockaddr*>(&address), &size);
  CHECK_THAT(reason("tcp://127.0.0.1:" + std::to_string(ntohs(address.sin_port))),
             ContainsSubstring("refused"));

  if (geteuid() != 0) {
    const Adapter adapter(stand_in("lauda"), dir / "port");
    std::filesystem::permissions(dir / "port", std::filesystem::perms::none);
    CHECK_THAT(reason(dir / "port"), ContainsSubstring("Permission denied") && ContainsSubstring("dialout"));
  }
}

TEST_CASE("A connection that the instrument closed is made again", "[ports]") {
  const StandIn& played = stand_in("keysight-34970a");
  Adapter adapter(played);
  const auto meter = make_instrument(adapter.settings());
  meter->connect();
  adapter.hang_up();
  CHECK(fault_of([&] { meter->read(); }).kind == InstrumentFault::Kind::unavailable);
  CHECK(measure(*meter) == played.value);
  CHECK_FALSE(adapter.heard("SYST:REM"));
}

TEST_CASE("No driver takes a gateway's greeting for a reply", "[ports]") {
  const StandIn played = GENERATE(from_range(stand_ins()));
  INFO(played.settings.driver);
  const Adapter adapter(played, Adapter::Greeting{"gateway port 4001,ttyS0,9600,8N1" + played.reply_end});
  const auto instrument = make_instrument(adapter.settings(), {.clock_rate = 1000});
  CHECK_THAT(instrument->identity(), !ContainsSubstring("gateway"));
  instrument->disconnect();
  CHECK(measure(*instrument) == Approx(played.value));
}

TEST_CASE("A session that stays open but goes deaf is opened again", "[ports][safe]") {
  const StandIn& played = stand_in(GENERATE("alicat", "mks-946", "pfeiffer-tpg"));
  Adapter adapter(played);
  InstrumentSettings settings = adapter.settings();
  settings.options["timeout"] = "20 ms";
  const auto instrument = make_instrument(settings, {.clock_rate = 1000});
  const auto is_read = [&] {
    try {
      return measure(*instrument) == Approx(played.value);
    } catch (const InstrumentFault&) {
      return false;
    }
  };
  REQUIRE(eventually(is_read));
  adapter.go_deaf();
  CHECK(eventually(std::not_fn(is_read)));  // the reply to a retry may still be on its way
  CHECK(eventually(is_read));
}

TEST_CASE("Noise that looks like XOFF does not stop the line for good", "[ports]") {
  const TempDir dir;
  const StandIn& played = stand_in("keysight-34970a");
  const Adapter adapter(played, dir / "port");
  InstrumentSettings settings = adapter.settings();
  settings.options["timeout"] = "0.5 s";
  const auto meter = make_instrument(settings, {.clock_rate = 1000});
  meter->connect();
  adapter.say("\x13");
  REQUIRE(eventually([&] {
    return await_descriptor(meter->descriptor(), POLLOUT, 0) == 0 || write(meter->descriptor(), "\n", 1) < 0;
  }));
  CHECK(measure(*meter) == played.value);
}

TEST_CASE("A line that babbles without end still fails in time", "[ports]") {
  const TempDir dir;
  StandIn played = stand_in("line");
  played.replies.clear();
  const Adapter adapter(played, dir / "port");
  InstrumentSettings settings = adapter.settings();
  settings.options["timeout"] = "20 ms";
  const auto gauge = make_instrument(settings);
  const std::jthread babble([&adapter](const std::stop_token& stop) {
    for (; !stop.stop_requested(); std::this_thread::sleep_for(std::chrono::milliseconds(2)))
      adapter.say("1x\r");
  });
  CHECK_THROWS_AS(gauge->read(), InstrumentFault);
}

TEST_CASE("A guard shuts the gas off through the descriptor of a killed process, and frees the port",
          "[ports][safe]") {
  const TempDir dir;
  Adapter adapter(stand_in("alicat"), dir / "port");
  // All that a killed holder leaves behind is a copy of its descriptor, with both locks on.
  const int inherited = open((dir / "port").c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK);
  REQUIRE(flock(inherited, LOCK_EX) == 0);
  REQUIRE(ioctl(inherited, TIOCEXCL) == 0);
  const Descriptor another_copy(dup(inherited));

  const auto rescues = [&](int descriptor) {
    const auto instrument = make_instrument(adapter.settings());
    instrument->take_over(descriptor);
    return instrument->make_safe().empty();
  };
  CHECK(make_instrument(adapter.settings())->port_in_use());
  CHECK(rescues(inherited));
  CHECK_FALSE(make_instrument(adapter.settings())->port_in_use());
  CHECK(adapter.heard("AS0"));
  CHECK(measure(*make_instrument(adapter.settings())) == Approx(stand_in("alicat").value));
  CHECK(rescues(-1));
}

TEST_CASE("A trace of a real port replays to the same readings and the same failure", "[ports][trace]") {
  const StandIn played = GENERATE(from_range(stand_ins()));
  INFO(played.settings.driver);
  const TempDir dir;
  auto adapter = GENERATE(false, true) ? std::make_unique<Adapter>(played)
                                       : std::make_unique<Adapter>(played, dir / "port");
  InstrumentSettings settings = adapter->settings();
  settings.name = "my \"device\"";
  const auto session = [&](Instrument& instrument) {
    CHECK(measure(instrument) == Approx(played.value));
    adapter.reset();
    CHECK_THAT(fault_of([&] { measure(instrument); }).symptom,
               ContainsSubstring("lost the port") && !ContainsSubstring("trace has"));
  };
  session(*make_instrument(settings, {.trace = std::make_shared<Trace>(dir / "bug.trace")}));
  settings.port = "replay://" + dir / "bug.trace";
  session(*make_instrument(settings));
}

}  // namespace
}  // namespace knudsen::test
