#include <algorithm>
#include <csignal>

#include "tests/support/catch.hpp"
#include "tests/support/simulator.hpp"

namespace knudsen {
namespace {

/// A simulated rig, and bench commands run against it.
struct SimulatedBench {
  explicit SimulatedBench(const std::vector<std::string>& flags = {}) : sim(dir, flags), rig(sim.rig()) {}

  [[nodiscard]] std::vector<std::string> words(std::vector<std::string> command) const {
    command.insert(command.end(), {"--rig", rig});
    return command;
  }
  test::Outcome run(const std::vector<std::string>& command) const {
    return test::run_knudsen(dir, words(command));
  }
  nlohmann::json json(std::vector<std::string> command) const {
    command.emplace_back("--json");
    return run(command).json();
  }
  /// Goes on with a rig file in which `from` is replaced.
  void edit_rig(const std::string& from, const std::string& to) {
    std::string text = test::slurp(rig);
    rig = dir.write("edited.toml", text.replace(text.find(from), from.size(), to));
  }
  [[nodiscard]] nlohmann::json query(const std::string& sql) const {
    return test::sql(dir / "knudsen.db", sql);
  }

  test::TempDir dir;
  test::Simulator sim;
  std::string rig;
};

TEST_CASE("init writes a rig and a plan, and overwrites neither", "[bench]") {
  const test::TempDir dir;
  CHECK(test::run_knudsen(dir, {"init", "lab", "--json"}).json().at("written").size() == 2);
  dir.write("lab/rig.toml", "mine");
  CHECK(test::run_knudsen(dir, {"init", "lab"}).exit_code == 2);
  std::filesystem::remove(dir / "lab/plan.toml");
  CHECK(test::run_knudsen(dir, {"init", "lab"}).exit_code == 0);
  CHECK(test::slurp(dir / "lab/rig.toml") == "mine");
  CHECK(test::slurp(dir / "lab/plan.toml") == test::slurp(test::source_path("examples/plan.toml")));
}

TEST_CASE("a missing port is one line with the system's reason", "[bench]") {
  const test::TempDir dir;
  dir.write("rig.toml", "[instrument.mixer]\ndriver = 'alicat'\nport = '" + dir / "absent" +
                            "'\n[gas.He]\ninstrument = 'mixer'\n");
  const std::string command = GENERATE("read", "check", "monitor", "zero");
  CAPTURE(command);
  const auto outcome = test::run_knudsen(dir, {command, "--rig", "rig.toml"});
  CHECK(outcome.exit_code == 3);
  CHECK_THAT(outcome.err, ContainsSubstring("No such file or directory"));
  CHECK(std::count(outcome.err.begin(), outcome.err.end(), '\n') == 1);
  CHECK_FALSE(std::filesystem::exists(dir / "knudsen.db"));
}

TEST_CASE("set leaves the gas on, looking changes nothing, and safe shuts it", "[bench]") {
  SimulatedBench bench;
  REQUIRE(bench.run({"set", "--gas", "He=25%,Ar=75%", "--flow", "50 sccm"}).exit_code == 0);
  CHECK(bench.json({"check"}).at("instruments").at(1).at("latency") > 0);
  CHECK(bench.run({"monitor", "--duration", "3"}).exit_code == 0);
  for (const std::string flow : {"101 sccm", "0.1 sccm", "20"}) {
    CHECK(bench.run({"set", "--gas", "He", "--flow", flow}).exit_code == 2);
  }
  CHECK_THAT(bench.run({"zero"}).err, ContainsSubstring("knudsen safe"));

  const auto reading = bench.json({"read"});
  CHECK(reading.at("gases").at("He").at("setpoint_sccm") == 12.5);
  CHECK(reading.at("gases").at("Ar").at("setpoint_sccm") == 37.5);
  CHECK(reading.at("bath_temperature").get<double>() == Approx(293.15).margin(0.05));
  CHECK(reading.at("simulated") == true);

  CHECK(bench.json({"safe"}).at("safe") == true);
  CHECK(bench.sim.gas_off());
}

TEST_CASE("with one unit missing, the other is read and shut, and the failure is loud", "[bench]") {
  SimulatedBench bench;
  REQUIRE(bench.run({"set", "--gas", "Ar", "--flow", "10 sccm"}).exit_code == 0);
  bench.edit_rig("unit = \"A\"", "unit = \"Q\"");
  bench.edit_rig("baud = 19200", "timeout = 0.25");
  // On a busy machine the healthy unit can miss that timeout too, so a command may need another try.
  const auto fails_and = [&](const std::vector<std::string>& command, const auto& condition) {
    return test::eventually([&] {
      const test::Outcome outcome = bench.run(command);
      REQUIRE(outcome.exit_code == 3);
      return condition(outcome);
    });
  };
  CHECK(fails_and({"check"},
                  [](const test::Outcome& check) { return ContainsSubstring("unit ID").match(check.out); }));
  CHECK(fails_and({"read", "--json"}, [](const test::Outcome& read) {
    return nlohmann::json::parse(read.out)["gases"]["Ar"]["setpoint_sccm"] == 10;
  }));
  CHECK(fails_and({"safe"}, [&](const test::Outcome& safe) {
    CHECK_THAT(safe.err, ContainsSubstring("GAS MAY STILL BE FLOWING"));
    return bench.sim.gas_off();
  }));
}

TEST_CASE("a partial rig can be set while its meter is unplugged", "[bench]") {
  SimulatedBench bench({"--fault", "unplug,on=meter,for=1000h"});
  CHECK(bench.json({"set", "--gas", "He", "--flow", "100 sccm"}).at("gases").at("He").at("setpoint_sccm") ==
        100);
  CHECK(bench.run({"safe"}).exit_code == 0);
}

TEST_CASE("check lists a constant that a run would refuse, and no other", "[bench]") {
  SimulatedBench bench;
  bench.edit_rig("instrument = \"meter\"\ninput = 102", "constant = '1.17 V'");
  bench.edit_rig("instrument = \"meter\"\ninput = 104\nsensor = \"pt100\"", "constant = '20 degC'");
  CHECK_THAT(bench.run({"check"}).out,
             ContainsSubstring("before a run: an instrument for [channel.heater_voltage]\n"));
}

TEST_CASE("an analog set-point source is named", "[bench]") {
  const SimulatedBench bench({"--mixer", "analog"});
  const auto set = bench.run({"set", "--gas", "He", "--flow", "10 sccm"});
  CHECK(set.exit_code == 3);
  CHECK_THAT(set.err, ContainsSubstring("analog"));
  CHECK_THAT(bench.run({"check"}).out, ContainsSubstring("analog"));
}

TEST_CASE("zero is recorded, and its offset makes the gauge read zero", "[bench]") {
  SimulatedBench bench;
  const auto zero = bench.json({"zero"});
  CHECK(zero.at("pressure_zero").get<double>() == Approx(3e-3).margin(1e-3));
  CHECK(bench.query("SELECT kind FROM v_events").size() == 3);
  bench.edit_rig("[channel.pressure]", "[channel.pressure]\noffset = " + zero.at("offset").dump());
  CHECK(bench.json({"read"}).at("pressure").get<double>() == Approx(0).margin(1e-3));
}

TEST_CASE("monitor prints plain lines into a pipe, and records until it is stopped", "[bench]") {
  const SimulatedBench bench;
  test::Process monitor(bench.dir, bench.words({"monitor", "--record"}));
  const auto lines = [](const std::string& text) { return std::count(text.begin(), text.end(), '\n'); };
  REQUIRE(test::eventually([&] { return lines(monitor.out()) > 10; }));
  monitor.signal(SIGINT);
  const auto outcome = monitor.wait();
  CHECK(outcome.exit_code == 130);
  CHECK(outcome.out.find('\x1b') == std::string::npos);
  CHECK(bench.query("SELECT status FROM v_runs").at(0).at("status") == "complete");
  CHECK(bench.query("SELECT count(*) AS n FROM v_samples WHERE channel = 'pressure'").at(0).at("n") ==
        lines(outcome.out) - 2);
}

TEST_CASE("a trace replays as the reading it recorded", "[bench]") {
  SimulatedBench bench;
  const auto original = bench.json({"read", "--trace", "bug.trace"});
  for (int port = 0; port < 2; ++port) bench.edit_rig("port = \"/", "port = \"replay://bug.trace\" # ");
  CHECK(bench.json({"read"}) == original);
}

TEST_CASE("calibrate heater finds the simulated platinum heater", "[bench]") {
  SimulatedBench bench;
  CHECK_THAT(bench.run({"calibrate", "heater"}).err, ContainsSubstring("switch the bridge off"));
  bench.sim.operate("bridge off");
  std::vector<std::string> command{"calibrate", "heater", "--points", "2", "--json"};
  if (GENERATE(false, true)) command.insert(command.end(), {"--ohms-input", "102"});
  test::Process calibration(bench.dir, bench.words(command));
  REQUIRE(test::eventually([&] { return calibration.err().find("Point 2") != std::string::npos; }));
  bench.sim.operate("bath 70 degC");
  const auto points = calibration.wait().json().at("points");
  // IEC 60751 at 20 °C and 70 °C. In vacuum the sensing current adds 0.02 Ω.
  CHECK(points.at(0).at("resistance").get<double>() == Approx(107.7935).margin(0.08));
  CHECK(points.at(1).at("resistance").get<double>() == Approx(127.0751).margin(0.08));
  CHECK(points.at(1).at("temperature").get<double>() == Approx(343.15).margin(0.1));
}

TEST_CASE("leak-check finds the simulated leak", "[bench]") {
  SimulatedBench bench({"--leak", "2e-6", "--speed", "200"});
  bench.dir.write("plan.toml", "compositions = ['He']\npressures = ['1 Pa', '0.5 Pa', '10 mPa']\n");
  bench.sim.operate("pump off");
  const auto leak = bench.json({"leak-check", "--plan", "plan.toml", "--duration", "3 min"});
  // The heated gauge reads up to 4 % high. 2e-6 Pa m³/s over 120 L/s is 0.167 % of 10 mPa.
  CHECK(leak.at("throughput").get<double>() == within(2.06e-6, 0.05));
  CHECK(leak.at("impurity").get<double>() == within(1.72e-3, 0.05));
}

}  // namespace
}  // namespace knudsen
