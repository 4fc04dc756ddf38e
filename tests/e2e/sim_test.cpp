#include <csignal>

#include "base/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/simulator.hpp"

namespace knudsen {
namespace {

std::vector<std::string> sim_flags(std::string_view text) {
  const auto words = split_words(text);
  return {words.begin(), words.end()};
}

TEST_CASE("every simulated rig reads its true state through the real drivers", "[sim]") {
  const std::string flags =
      GENERATE("", "--tcp --meter scpi --mixer 5v,totalizer,locked",
               "--meter keysight-34401a --bath julabo --mixer gp",
               "--meter keithley-2000 --readout mks-pr4000b --mixer streaming",
               "--meter keithley-2700 --readout pdr2000", "--readout mks-946 --bath lauda --mixer mks-946",
               "--tcp --readout mks-937b --mixer totalizer");
  CAPTURE(flags);
  const test::TempDir dir;
  test::Simulator rig(dir, sim_flags("--speed 5000 " + flags));
  const auto set = test::run_knudsen(dir, {"set", "--rig", rig.rig(), "--gas", "He", "--flow", "50 sccm"});
  CAPTURE(set.err);
  REQUIRE(set.exit_code == 0);
  const double settled = rig.status()["time"].get<double>() + 300;
  REQUIRE(test::eventually([&] { return rig.status()["time"] > settled; }));

  const auto read = test::run_knudsen(dir, {"read", "--rig", rig.rig(), "--json"}).json();
  // 50 sccm into 120 L/s, seen through a head at 45 °C with its zero offset.
  CHECK(read["pressure"].get<double>() == within(0.7036 / 0.9655 + 0.003, 0.004));
  CHECK(read["heater_voltage"].get<double>() * read["heater_current"].get<double>() ==
        within(rig.status()["heater_power"], 0.002));
  CHECK(read["bath_temperature"].get<double>() == Approx(293.15).margin(0.03));
  CHECK(read["gases"]["He"]["flow_sccm"].get<double>() == Approx(50).margin(0.05));
}

TEST_CASE("sim outlives its input, and a signal stops it cleanly", "[sim]") {
  const int number = GENERATE(SIGINT, SIGTERM);
  const test::TempDir dir;
  test::Simulator rig(dir, {"--json"});
  rig.process().close_input();
  CHECK(test::run_knudsen(dir, {"read", "--rig", rig.rig()}).exit_code == 0);

  rig.process().signal(number);
  CHECK(rig.process().wait().json()["simulated"] == true);
  CHECK(test::run_knudsen(dir, {"read", "--rig", rig.rig()}).exit_code == 3);
}

TEST_CASE("a rig file that outlives its simulator says so", "[sim]") {
  const test::TempDir dir;
  test::Simulator rig(dir);
  rig.process().signal(SIGTERM);
  CHECK_THAT(rig.process().wait().err,
             ContainsSubstring("0.85 for Ar, 0.3 for He") && ContainsSubstring("with --model 1/q"));
  CHECK_THAT(test::run_knudsen(dir, {"read", "--rig", rig.rig()}).err,
             ContainsSubstring("is not running") && ContainsSubstring("knudsen sim --rig-out " + rig.rig()) &&
                 !ContainsSubstring("adapter"));
  const auto run =
      test::run_knudsen(dir, {"run", test::source_path("examples/plan.toml"), "--rig", rig.rig()});
  CHECK(run.exit_code == 3);
  CHECK_THAT(run.err, ContainsSubstring("is not running") && !ContainsSubstring("GAS MAY"));
}

TEST_CASE("sim keeps a rig file that is not its own", "[sim]") {
  const test::TempDir dir;
  const std::string file = dir.write("rig.toml", "# calibrated with care\n");
  test::Process sim(dir, {"sim", "--rig-out", file});
  REQUIRE(test::eventually([&] { return test::slurp(file).starts_with("# A SIMULATED rig"); }));
  sim.signal(SIGTERM);
  CHECK_THAT(sim.wait().err, ContainsSubstring("rig.toml.bak"));
  CHECK(test::slurp(file + ".bak") == "# calibrated with care\n");
}

TEST_CASE("sim refuses a bad flag by name and writes no rig file", "[sim]") {
  const auto [flags, complaint] = GENERATE(table<std::string, std::string>({
      {"--speed 0", "--speed"},
      {"--alpha He=1.5", "--alpha"},
      {"--fault gremlins", "--fault"},
      {"--fault silence,on=Xe", "--fault"},
      {"--meter fluke", "--meter"},
      {"--mixer 3v", "--mixer"},
      {"--pumping-speed Xe=1", "--pumping-speed"},
      {"--control controller --readout pdr2000", "--readout"},
      {"--model kinetic --alpha N2=0.8,He=0.3,Ar=0.8", "1/q"},
  }));
  CAPTURE(flags);
  const test::TempDir dir;
  const auto outcome = test::run_knudsen(dir, sim_flags("sim --rig-out rig.toml " + flags));
  CHECK(outcome.exit_code == 2);
  CHECK_THAT(outcome.err, ContainsSubstring(complaint));
  CHECK_FALSE(std::filesystem::exists(dir / "rig.toml"));
}

}  // namespace
}  // namespace knudsen
