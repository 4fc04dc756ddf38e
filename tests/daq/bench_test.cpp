#include <cmath>

#include "base/constants.hpp"
#include "daq/bench/checkup.hpp"
#include "daq/bench/heater_calibration.hpp"
#include "daq/bench/leak_check.hpp"
#include "daq/bench/monitor.hpp"
#include "daq/bench/set_gas.hpp"
#include "daq/rig/event_log.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace knudsen {
namespace {

Rig bench_example_rig() { return load_rig(test::source_path("examples/rig.toml")); }

Series bench_series(int count, const std::function<double(double)>& value) {
  Series series;
  for (int i = 0; i < count; ++i) {
    series.time.push_back(i);
    series.value.push_back(value(i));
  }
  return series;
}

/// The example rig at 1 Pa with its heater at 45 °C, and 10 sccm of helium.
Snapshot healthy_snapshot() {
  return {.channels = {{"pressure", 1.0},
                       {"heater_voltage", 1.1752},
                       {"heater_current", 0.01},
                       {"bath_temperature", 293.15}},
          .gases = {{&species_named("He"), FlowReading{10 * sccm, 10 * sccm, "He", {"LCK"}}}}};
}

std::string doubts_about(Snapshot snapshot) {
  const Rig rig = bench_example_rig();
  derive_heater(snapshot, rig);
  std::string doubts;
  for (const auto& check : judge_snapshot(snapshot, rig)) {
    if (check.verdict != Verdict::ok) doubts += check.channel + ": " + check.remark;
  }
  return doubts;
}

TEST_CASE("a snapshot gives the heater's state net of its leads", "[bench]") {
  Snapshot snapshot = healthy_snapshot();
  derive_heater(snapshot, bench_example_rig());
  CHECK(snapshot.value("heater_power").value_or(0) == within(0.011747, 1e-9));
  CHECK(snapshot.value("heater_temperature").value_or(0) == within(318.15, 1e-7));
  CHECK(snapshot.samples(3).back().channel == "flow_He");

  snapshot.gases[0].problem = "over range";
  snapshot.channels[0].value.reset();
  CHECK(snapshot.samples(3).size() == 3);
}

TEST_CASE("each value that makes no sense gets its likely cause", "[bench]") {
  CHECK(doubts_about(healthy_snapshot()).empty());
  const auto with_channel = [](std::size_t index, double value) {
    Snapshot snapshot = healthy_snapshot();
    snapshot.channels[index].value = value;
    return doubts_about(snapshot);
  };
  CHECK_THAT(with_channel(0, 15), ContainsSubstring("full scale"));
  CHECK_THAT(with_channel(0, -1), ContainsSubstring("swap its leads"));
  CHECK_THAT(with_channel(1, 1.0784), ContainsSubstring("bridge is off"));
  CHECK_THAT(with_channel(1, 1.3), ContainsSubstring("outside the calibration"));
  CHECK_THAT(with_channel(2, 0), ContainsSubstring("no current"));
  CHECK_THAT(with_channel(3, 20), ContainsSubstring("not a bath's"));

  const auto with_flow = [](const FlowReading& reading) {
    Snapshot snapshot = healthy_snapshot();
    snapshot.gases[0].reading = reading;
    return doubts_about(snapshot);
  };
  CHECK_THAT(with_flow({0, 10 * sccm, "He"}), ContainsSubstring("cylinder is empty"));
  CHECK_THAT(with_flow({5 * sccm, 0, "He"}), ContainsSubstring("stuck"));
  CHECK_THAT(with_flow({0, 0, "Ar"}), ContainsSubstring("unit ID"));
  CHECK_THAT(with_flow({0, 5 * sccm, "He", {"HLD"}}), ContainsSubstring("held"));
  CHECK_THAT(with_flow({5 * sccm, 0, "He", {"HLD"}}), ContainsSubstring("held"));
  CHECK_THAT(with_flow({0, 0, "He", {"HLD"}}), !ContainsSubstring("held"));
}

TEST_CASE("only a value that cannot be right stops a run", "[bench]") {
  const auto stops_at = [](double current, double bath = 293.15) {
    const Rig rig = bench_example_rig();
    Snapshot snapshot = healthy_snapshot();
    snapshot.channels[2].value = current;
    snapshot.channels[3].value = bath;
    derive_heater(snapshot, rig);
    const auto checks = judge_snapshot(snapshot, rig);
    return std::any_of(checks.begin(), checks.end(),
                       [](const ValueCheck& check) { return check.stops_a_run; });
  };
  CHECK(stops_at(0.001));
  CHECK(stops_at(0.1));
  CHECK_FALSE(stops_at(0.01));
  CHECK_FALSE(stops_at(0.005));     // 630 K: far from the calibration, but a heater may be that hot
  CHECK_FALSE(stops_at(0.01, 77));  // liquid nitrogen
}

TEST_CASE("controllers are swapped only if each has another's gas", "[bench]") {
  const auto labelled = [](const std::string& helium, const std::string& argon) {
    Snapshot snapshot = healthy_snapshot();
    snapshot.gases = {{&species_named("He"), FlowReading{0, 0, helium}},
                      {&species_named("Ar"), FlowReading{0, 0, argon}}};
    return doubts_about(snapshot);
  };
  CHECK_THAT(labelled("Ar", "He"), ContainsSubstring("swapped"));
  CHECK_THAT(labelled("Ar", "Ar"), !ContainsSubstring("swapped"));
  CHECK_THAT(labelled("N2", "Air"), !ContainsSubstring("swapped"));
  CHECK(labelled("", "").empty());
}

TEST_CASE("a flow is shared out only within the controllers' ranges", "[bench]") {
  const Rig rig = bench_example_rig();
  const Composition lean = parse_composition("He=0.1,Ar=0.9");
  CHECK(split_flow(rig, lean, 20 * sccm).at("He") == within(2 * sccm, 1e-12));
  CHECK(split_flow(rig, lean, 5 * sccm).at("He") == within(0.5 * sccm, 1e-12));
  CHECK(split_flow(rig, lean, 0).at("Ar") == 0);
  CHECK_THROWS_WITH(split_flow(rig, lean, 4 * sccm), ContainsSubstring("total of 5 to 111.1 sccm"));
  CHECK_THROWS_WITH(split_flow(rig, lean, 112 * sccm), ContainsSubstring("100.8 sccm of Ar"));
  CHECK_THROWS_WITH(split_flow(rig, parse_composition("He=0.001,Ar=0.999"), 50 * sccm),
                    ContainsSubstring("no total"));
  CHECK_THROWS_WITH(split_flow(rig, parse_composition("Xe"), sccm), ContainsSubstring("[gas.Xe]"));
}

TEST_CASE("a rate of rise gives the leak and the impurity", "[bench]") {
  const Rig rig = bench_example_rig();
  // 0.01 Pa/s in 0.6 L is 6e-6 Pa m³/s, which 120 L/s holds at 5e-5 Pa: 0.4 % of 0.0125 Pa.
  const Series line = bench_series(100, [](double t) { return 0.003 + 0.01 * t; });
  const LeakCheck leak = assess_leak(line, rig, 0.0125);
  CHECK(leak.throughput.value_or(0) == within(6e-6, 1e-9));
  CHECK(leak.impurity.value_or(0) == within(0.004, 1e-9));
  CHECK(leak.warnings.empty());
  CHECK_THAT(assess_leak(line, rig, 0.001).warnings.at(0), ContainsSubstring("below 0.005 Pa"));
  CHECK_THAT(assess_leak(line, parse_rig(""), 1).warnings.at(0), ContainsSubstring("volume"));
  CHECK_THAT(
      assess_leak(bench_series(100, [](double t) { return 0.01 * std::sqrt(t); }), rig, 1).warnings.at(0),
      ContainsSubstring("outgassing"));

  const LeakCheck pumped =
      assess_leak(bench_series(100, [](double t) { return 1e-4 * std::sin(t); }), rig, 1);
  CHECK_FALSE(pumped.impurity);
  CHECK_THAT(pumped.warnings.at(0), ContainsSubstring("valved off"));
}

TEST_CASE("noise holds still, and a decay does not", "[bench]") {
  CHECK(holds_still(bench_series(60, [](double t) { return std::sin(t * t); }), 0));
  CHECK_FALSE(holds_still(bench_series(60, [](double t) { return std::exp(-t / 10); }), 0.01));
  CHECK_FALSE(holds_still(bench_series(10, [](double t) { return t; }), 0));
}

TEST_CASE("a calibration's lines are a rig file", "[bench]") {
  const auto result = fit_calibration({{{343.15, 0.03}, {120, 0.016}}, {{293.15, 0.03}, {100, 0.001}}});
  CHECK(result.u_temperature == within(0.05, 1e-9));  // 0.016 Ω at 2.5 K/Ω, with 0.03 K
  const Rig rig = parse_rig(calibration_lines(result));
  CHECK(rig.calibration.value_or(HeaterCalibration({{1, 1}, {2, 2}})).temperature(110) ==
        within(318.15, 1e-9));
  CHECK(rig.uncertainty.t_hot == 0.05);
}

TEST_CASE("a drift is the slope of the last minute", "[bench]") {
  Drifts drifts;
  for (int t = 0; t < 200; ++t) drifts.add("p", t, t < 100 ? 200 : 2.0 * t);
  CHECK(drifts.of("p").value_or(0) == within(2, 1e-9));
  drifts.add("p", 200, std::nullopt);
  CHECK_FALSE(drifts.of("p"));
}

TEST_CASE("a flood of events is thinned without hiding others", "[bench]") {
  EventLog log;
  for (int i = 0; i < 1000; ++i) log.add("meter", {.kind = "noise"});
  log.add("meter", {.kind = "gap"});
  const auto events = log.take();
  CHECK(events.size() == 21);
  CHECK(events.back().kind == "gap");
  CHECK(log.take().empty());
}

}  // namespace
}  // namespace knudsen
