// The simulator's ports, through plain system calls.
#include "sim/simulator.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>

#include <array>
#include <set>

#include "base/descriptor.hpp"
#include "base/error.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"

namespace knudsen::sim {
namespace {

class BareTerminal {
 public:
  explicit BareTerminal(const std::string& port)
      : port_(::open(port.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC)) {
    REQUIRE(port_.get() >= 0);
  }

  [[nodiscard]] int number() const { return port_.get(); }
  void send(std::string_view bytes) const {
    REQUIRE(::write(number(), bytes.data(), bytes.size()) == static_cast<ssize_t>(bytes.size()));
  }
  /// All that comes up to and including `end`, or until the port fails.
  [[nodiscard]] std::string until(std::string_view end) const {
    std::string bytes;
    pollfd watched{.fd = number(), .events = POLLIN};
    char byte = 0;
    while (!bytes.ends_with(end) && ::poll(&watched, 1, 30000) > 0 && ::read(number(), &byte, 1) == 1)
      bytes += byte;
    return bytes;
  }

 private:
  Descriptor port_;
};

const std::string idle_helium_frame = "A +014.70 +025.00 +000.00 +000.00 +000.00     He\r";
const std::string idle_argon_frame = "B +014.70 +025.00 +000.00 +000.00 +000.00     Ar\r";

TEST_CASE("two simulated Alicats share a terminal, whose name goes with the simulator", "[sim]") {
  std::filesystem::path name;
  {
    Simulator simulator({.noise = 0});
    name = simulator.port("mixer");
    const BareTerminal port(name);
    port.send("B\rA");
    CHECK(port.until("\r") == idle_argon_frame);
    port.send("\r");
    CHECK(port.until("\r") == idle_helium_frame);
  }
  CHECK_FALSE(std::filesystem::exists(name.parent_path()));
}

TEST_CASE("a late unit is overtaken by its neighbour, and a silent one never answers", "[sim]") {
  Simulator simulator({.noise = 0});
  const BareTerminal port(simulator.port("mixer"));
  simulator.operate("fault late,on=He,share=1,size=0.2");
  port.send("A\rB\r");
  CHECK(port.until("He\r") == idle_argon_frame + idle_helium_frame);

  simulator.operate("repair");
  simulator.operate("fault silence,on=He");
  port.send("AS50\rB\r");
  CHECK(port.until("\r") == idle_argon_frame);
  CHECK(simulator.state().gas_off);
}

TEST_CASE("garbage takes seven forms, and none is a well-formed frame with other numbers", "[sim]") {
  Simulator simulator({.noise = 0, .faults = {parse_fault("garbage,on=He,share=1")}});
  const BareTerminal port(simulator.port("mixer"));
  std::set<std::string> forms;
  for (int i = 0; i < 100; ++i) {
    port.send("A\rB\r");
    const std::string bytes = port.until(idle_argon_frame);
    forms.insert(bytes.substr(0, bytes.size() - idle_argon_frame.size()));
  }
  CHECK(forms.size() == 7);
  for (const std::string& form : forms) CHECK(form.size() != idle_helium_frame.size());
}

TEST_CASE("an unplugged port hangs up, and returns under the same name", "[sim]") {
  Simulator simulator({.noise = 0});
  const std::string name = simulator.port("mixer");
  const BareTerminal before(name);
  simulator.operate("fault unplug,on=mixer,for=1h");
  CHECK_FALSE(std::filesystem::is_symlink(name));
  CHECK(std::filesystem::exists(simulator.port("meter")));
  CHECK(test::eventually([&] { return ::write(before.number(), "A\r", 2) < 0; }));

  simulator.operate("repair");
  const BareTerminal after(name);
  after.send("A\r");
  CHECK(after.until("\r") == idle_helium_frame);
}

TEST_CASE("a timed unplug ends by itself, with no traffic to wake the simulator", "[sim]") {
  Simulator simulator({.speed = 1000, .faults = {parse_fault("unplug")}});
  const std::string name = simulator.port("mixer");
  CHECK(test::eventually([&] { return std::filesystem::exists(name); }));
  CHECK(simulator.state().time >= 120);
}

TEST_CASE("a simulated unit streams unasked", "[sim]") {
  const Simulator simulator({.noise = 0, .mixer = {.streaming = true}});
  const BareTerminal port(simulator.port("mixer"));
  for (int i = 0; i < 3; ++i) CHECK(port.until("\r") == idle_helium_frame.substr(2));
}

TEST_CASE("at the wrong baud rate a simulated instrument gives no text", "[sim]") {
  Simulator simulator;
  const BareTerminal port(simulator.port("mixer"));
  termios settings{};
  ::tcgetattr(port.number(), &settings);
  ::cfsetspeed(&settings, B9600);
  ::tcsetattr(port.number(), TCSANOW, &settings);
  port.send("AS50\r");
  unsigned char byte = 0;
  REQUIRE(::read(port.number(), &byte, 1) == 1);
  CHECK(byte >= 0x80);
  CHECK(simulator.state().gas_off);
}

TEST_CASE("a simulated port's lock goes with its holder, as a real one's does", "[sim]") {
  const Simulator simulator;
  const std::string name = simulator.port("mixer");
  const BareTerminal observer(name);
  {
    const BareTerminal holder(name);
    REQUIRE(::ioctl(holder.number(), TIOCEXCL) == 0);
  }
  CHECK(test::eventually([&] {
    int locked = 0;
    ::ioctl(observer.number(), TIOCGEXCL, &locked);
    return locked == 0;
  }));
}

TEST_CASE("the rig file gives the clock rate and keeps the truth to itself", "[sim]") {
  const std::string text =
      Simulator({.alphas = {{"He", 0.31415}}, .faults = {parse_fault("air-leak")}}).rig_text();
  CHECK_THAT(text, ContainsSubstring("[clock]\nrate = 1\n"));
  CHECK_THAT(text, ContainsSubstring("SIMULATED"));
  for (const char* secret : {"0.314", "alpha", "leak"}) CHECK_THAT(text, !ContainsSubstring(secret));
}

TEST_CASE("the simulator refuses what its rig cannot do", "[sim]") {
  Simulator simulator;
  CHECK_THROWS_WITH(simulator.operate("fault silence,on=bath"), ContainsSubstring("mixer, meter, He, Ar"));
  CHECK_THROWS_WITH(simulator.operate("valve 1 Pa"), ContainsSubstring("--control manual"));
  for (const char* command : {"", "bath 45", "bath", "pump maybe", "repair all", "dance"}) {
    CAPTURE(command);
    CHECK_THROWS_AS(simulator.operate(command), InputError);
  }
}

}  // namespace
}  // namespace knudsen::sim
