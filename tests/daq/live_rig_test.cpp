#include "daq/rig/live_rig.hpp"

#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <iostream>
#include <iterator>
#include <optional>
#include <utility>

#include "base/constants.hpp"
#include "base/text.hpp"
#include "daq/safety/safety.hpp"
#include "sim/simulator.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"

namespace knudsen {
namespace {

/// With long timeouts, so that a busy machine is not taken for a silent instrument.
std::string patient_rig_text(const sim::Simulator& simulator) {
  return replace_all(simulator.rig_text(), "\ndriver =", "\ntimeout = 5\ndriver =");
}

bool reads_everything(LiveRig& live) { return live.poll().problems().empty(); }

/// A process of its own that turns the gas on under a SafeState, and polls until it is asked to stop.
/// It is forked before its simulator starts, since a lock that another thread holds would stay locked in it.
class GasUser {
 public:
  explicit GasUser(
      const sim::SimulatedRig& rig, const std::function<void()>& prepare = [] {}) {
    std::array<int, 2> input{};
    std::array<int, 2> ends{};
    REQUIRE(pipe(input.data()) == 0);
    REQUIRE(pipe2(ends.data(), O_NONBLOCK) == 0);
    std::fflush(nullptr);
    pid_ = fork();
    if (pid_ == 0) {
      setpgid(0, 0);
      dup2(input[0], STDIN_FILENO);
      dup2(ends[1], STDOUT_FILENO);
      closefrom(STDERR_FILENO + 1);
      prepare();
      _exit(use_gas());
    }
    close(ends[1]);
    output_ = ends[0];
    const std::string text = patient_rig_text(simulator_.emplace(rig));
    CHECK(write(input[1], text.data(), text.size()) == std::ssize(text));
    for (const int end : input) close(end);
  }
  GasUser(const GasUser&) = delete;
  GasUser& operator=(const GasUser&) = delete;
  ~GasUser() {
    if (pid_ > 0) kill(pid_, SIGKILL);
    if (pid_ > 0) wait();
    close_output();
  }

  /// It writes '+' whenever it starts to read the whole rig, and '-' when it ceases to.
  [[nodiscard]] bool says(char wanted) const {
    char said = 0;
    return test::eventually([&] { return read(output_, &said, 1) == 1 && said == wanted; });
  }
  sim::Simulator& simulator() { return simulator_.value(); }
  void signal_group(int number) const { kill(-pid_, number); }
  void close_output() {
    if (output_ >= 0) close(std::exchange(output_, -1));
  }
  int wait() {
    int status = 0;
    waitpid(std::exchange(pid_, 0), &status, 0);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
  }

 private:
  static int use_gas() try {
    const StopSignals signals;
    LiveRig live(parse_rig(std::string(std::istreambuf_iterator<char>(std::cin), {})));
    live.connect();
    const SafeState safe(live);
    live.set_flows({{"He", 10 * sccm}, {"Ar", 5 * sccm}});
    for (bool whole = false; !stop_reason(); usleep(5000)) {
      if (reads_everything(live) == whole) continue;
      whole = !whole;
      if (write(STDOUT_FILENO, whole ? "+" : "-", 1) != 1) break;
    }
    return stop_reason() == "SIGTERM" ? 15 : 0;
  } catch (const std::exception&) {
    return 1;
  }

  std::optional<sim::Simulator> simulator_;
  pid_t pid_ = 0;
  int output_ = -1;
};

TEST_CASE("the live rig sets flows and reads them with the other channels", "[live]") {
  sim::Simulator simulator({.speed = 500});
  LiveRig live(parse_rig(patient_rig_text(simulator)));
  CHECK_THAT(live.connect().at(1).identity, ContainsSubstring("34970A"));
  live.set_flows({{"He", 12.5 * sccm}});
  REQUIRE(test::eventually([&] { return live.poll().value("flow_He") > 12.4 * sccm; }));
  const Snapshot snapshot = live.poll();
  CHECK(snapshot.value("heater_temperature").value_or(0) == Approx(340).margin(0.1));
  CHECK(snapshot.value("flow_Ar").value_or(1) < 0.1 * sccm);
  CHECK_THROWS_AS(live.set_flows({{"Xe", sccm}}), InputError);
  live.set_flows({});
  CHECK(simulator.state().gas_off);
}

TEST_CASE("a silent controller keeps no other gas on, and lets none be raised", "[live][safety]") {
  sim::Simulator simulator({.speed = 500});
  LiveRig live(parse_rig(simulator.rig_text()));
  live.set_flows({{"He", 10 * sccm}, {"Ar", 10 * sccm}});
  simulator.operate("fault silence,on=He");
  const auto argon_setpoint = [&] {
    const RigGas& argon = live.rig().controller_of(species_named("Ar"));
    return live.instrument(argon.instrument).flow_control()->read_flow(argon.unit).setpoint.value_or(-1);
  };
  CHECK_THROWS_AS(live.set_flows({{"Ar", 20 * sccm}}), InstrumentError);
  CHECK(argon_setpoint() == Approx(10 * sccm));
  CHECK_THROWS_AS(live.set_flows({}), InstrumentError);
  CHECK(argon_setpoint() == 0);
}

TEST_CASE("an instrument that vanishes leaves a marked gap, and the others are still read", "[live]") {
  sim::Simulator simulator({.speed = 500});
  LiveRig live(parse_rig(patient_rig_text(simulator)));
  REQUIRE(reads_everything(live));
  simulator.operate("fault unplug,on=meter,for=1000h");
  REQUIRE(test::eventually([&] { return !reads_everything(live); }));
  const Snapshot during = live.poll();
  CHECK_FALSE(during.value("pressure"));
  CHECK(during.value("flow_He"));
  CHECK_THAT(during.problems().at(0), ContainsSubstring("meter"));

  simulator.operate("repair");
  REQUIRE(test::eventually([&] { return reads_everything(live); }));
  std::vector<std::string> kinds;
  for (const auto& event : live.take_events()) {
    if (event.kind == "gap" || event.kind == "recovered") kinds.push_back(event.kind);
  }
  CHECK(kinds == std::vector<std::string>{"gap", "recovered"});
}

TEST_CASE("a flood of noise is not a flood of events", "[live]") {
  const test::TempDir dir;
  std::string trace;
  for (int i = 0; i < 510; ++i) trace += "0 probe > \"T\\r\"\n0 probe < \"\\xff293.15\\r\"\n";
  LiveRig live(
      parse_rig("channel.bath_temperature.instrument = 'probe'\n"
                "[instrument.probe]\ndriver = 'line'\nquery = 'T'\nunit = 'K'\nport = 'replay://" +
                dir.write("noisy.trace", trace) + "'"));
  for (int i = 0; i < 500; ++i) REQUIRE(live.poll().value("bath_temperature") == 293.15);
  const auto events = live.take_events();
  REQUIRE(events.size() == 20);
  CHECK_THAT(events.back().message, ContainsSubstring("only counted"));
}

TEST_CASE("an exception shuts off the gas and the pressure loop", "[live][safety]") {
  sim::Simulator simulator({.speed = 500, .control = sim::Control::controller, .readout = "mks-946"});
  LiveRig live(parse_rig(patient_rig_text(simulator)));
  const auto fail = [&] {
    const SafeState safe(live);
    live.set_flows({{"He", 20 * sccm}});
    live.set_pressure(0.1);
    throw std::runtime_error(simulator.state().gas_off ? "the gas was never on" : "planned");
  };
  CHECK_THROWS_WITH(fail(), "planned");
  CHECK(simulator.state().gas_off);
}

TEST_CASE("a valve that is stuck open is a failure, though its set-point is zero", "[live][safety]") {
  sim::Simulator simulator({.speed = 500});
  LiveRig live(parse_rig(patient_rig_text(simulator)));
  live.set_flows({{"He", 20 * sccm}, {"Ar", 100 * sccm}});
  REQUIRE(test::eventually([&] { return live.poll().value("flow_Ar") > 99 * sccm; }));
  simulator.operate("fault stuck-valve,on=He");
  const auto failures = live.make_safe();
  REQUIRE(failures.size() == 1);
  CHECK_THAT(failures[0], ContainsSubstring("unit A is set to zero and still passes"));
}

TEST_CASE("every request to stop shuts off the gas", "[safety]") {
  const int number = GENERATE(SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE);
  CAPTURE(number);
  GasUser user({.speed = 500}, [] { std::signal(SIGHUP, SIG_DFL); });
  sim::Simulator& simulator = user.simulator();
  REQUIRE(user.says('+'));
  REQUIRE_FALSE(simulator.state().gas_off);
  if (number == SIGPIPE) user.close_output();
  user.signal_group(number);
  user.signal_group(number);
  CHECK(user.wait() == (number == SIGTERM ? 15 : 0));
  CHECK(simulator.state().gas_off);
}

TEST_CASE("under nohup a hang-up is not a reason to stop", "[safety]") {
  GasUser user({.speed = 500}, [] { std::signal(SIGHUP, SIG_IGN); });
  REQUIRE(user.says('+'));
  user.signal_group(SIGHUP);
  user.signal_group(SIGTERM);
  CHECK(user.wait() == 15);
}

TEST_CASE("after kill -9 of the whole group, the guard shuts off the gas and frees the ports", "[safety]") {
  const bool tcp = GENERATE(false, true);
  const bool replugged = GENERATE(false, true);
  CAPTURE(tcp, replugged);
  GasUser user({.speed = 500, .tcp = tcp});
  sim::Simulator& simulator = user.simulator();
  REQUIRE(user.says('+'));
  if (replugged) {
    simulator.operate("fault unplug,on=mixer,for=1000h");
    REQUIRE(user.says('-'));
    simulator.operate("repair");
    REQUIRE(user.says('+'));
  }
  REQUIRE_FALSE(simulator.state().gas_off);
  user.signal_group(SIGKILL);
  CHECK(user.wait() == 128 + SIGKILL);
  CHECK(test::eventually([&] { return simulator.state().gas_off; }));
  LiveRig next(parse_rig(patient_rig_text(simulator)));
  CHECK(test::eventually([&] { return reads_everything(next); }));
}

}  // namespace
}  // namespace knudsen
