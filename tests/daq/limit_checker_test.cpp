#include "daq/safety/limit_checker.hpp"

#include "base/constants.hpp"
#include "base/error.hpp"
#include "daq/ramp/run_checks.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

struct RigWithLimits {
  Inspection look(double seconds_later = 1) {
    snapshot.time += seconds_later;
    return limit_checker.inspect(snapshot, demand);
  }
  Inspection look_for(int seconds) {
    for (int i = 1; i < seconds; ++i) look();
    return look();
  }
  std::optional<double>& pressure() { return snapshot.channels[0].value; }
  std::optional<double>& bath() { return snapshot.channels[1].value; }

  const Species* helium = &species_named("He");
  Rig rig{
      .gases = {{.species = helium, .instrument = "mixer", .full_scale = 100 * sccm}},
      .limits = {
          .pressure = {2.0}, .heater_temperature = {350.0}, .bath_drift = {0.5, RigLimit::Action::pause}}};
  Demand demand{.flows = {{"He", 10 * sccm}}};
  Snapshot snapshot{.channels = {{"pressure", 0.5}, {"bath_temperature", 293.0}},
                    .gases = {{helium, FlowReading{.flow = 10.1 * sccm}}},
                    .heater_power = 0.015,
                    .heater_temperature = 340};
  LimitChecker limit_checker{rig, {}};
};

TEST_CASE_METHOD(RigWithLimits, "a flow that does not follow spoils the sample, then stops the run",
                 "[limits]") {
  CHECK(look().values);
  const auto [flow, cause] = GENERATE(table<double, std::string>({{2, "empty"}, {20, "stuck open"}}));
  snapshot.gases[0].reading->flow = flow * sccm;
  CHECK_FALSE(look_for(25).values);
  CHECK_THROWS_WITH(look_for(10), ContainsSubstring(cause));
}

TEST_CASE_METHOD(RigWithLimits, "one wrong flow before a stall stops nothing", "[limits]") {
  snapshot.gases[0].reading->flow = 0;
  look();
  CHECK_NOTHROW(look(500));
}

TEST_CASE_METHOD(RigWithLimits, "a missing reading shuts off the gas, then stops the run", "[limits]") {
  snapshot.channels[0] = {.channel = "pressure", .problem = "overload"};
  CHECK(look().missing == "overload");
  CHECK_FALSE(look_for(55).long_outage);
  CHECK(look_for(10).long_outage);
  CHECK_THROWS_AS(look_for(600), InstrumentError);
}

TEST_CASE_METHOD(RigWithLimits, "a heater that has gone cold gives no point", "[limits]") {
  snapshot.heater_temperature = 293.2;
  CHECK_THAT(look().missing, ContainsSubstring("bridge"));
}

TEST_CASE_METHOD(RigWithLimits, "limits act on the second sample beyond them", "[limits]") {
  const bool hot = GENERATE(false, true);
  (hot ? snapshot.heater_temperature : pressure()) = 351;
  const Inspection first = look();
  CHECK_FALSE(first.breach);
  CHECK_FALSE(first.values);
  const Breach breach = look().breach.value_or(Breach{});
  CHECK_THAT(breach.reason, ContainsSubstring(hot ? "heater temperature" : "pressure"));
  CHECK_FALSE(breach.clears_itself);
}

TEST_CASE_METHOD(RigWithLimits, "a bath that has drifted must come well back", "[limits]") {
  look();
  bath() = 292.4;
  CHECK(look_for(2).breach.value_or(Breach{}).action == RigLimit::Action::pause);
  bath() = 292.55;
  CHECK(look().breach);
  bath() = 292.7;
  CHECK(look().values);
}

/// A baseline, points at 0.3 to 1.2 Pa with 9 mW/Pa and 0.12 m³/s, and a baseline.
std::vector<WindowAverage> sound_averages() {
  std::vector<WindowAverage> averages;
  for (const double p : {0.0, 0.3, 0.6, 0.9, 1.2, 0.0}) {
    averages.push_back({.window = {.index = static_cast<int>(averages.size())},
                        .reading = {0.003 + p, 2e-5},
                        .power = {0.011 + 0.009 * p, 3e-7},
                        .t_hot = 340,
                        .t_cold = 293,
                        .flows = {{"He", {0.12 * p, 0}}}});
  }
  return averages;
}

TEST_CASE("a leak raises both baselines, and drift only one", "[limits]") {
  auto averages = sound_averages();
  CHECK_FALSE(leak_between_baselines(averages));
  CHECK_FALSE(large_baseline_drift(averages));

  WindowAverage& closing = averages.back();
  closing.reading.value += 0.007;
  CHECK_FALSE(leak_between_baselines(averages));
  CHECK(large_baseline_drift(averages));

  closing.t_cold -= 1;  // a colder bath draws more power, and is no leak
  closing.power.value *= 48.0 / 47;
  CHECK_FALSE(leak_between_baselines(averages));

  closing.power.value += 90e-6;
  CHECK_THAT(leak_between_baselines(averages).value_or(""), ContainsSubstring("7 mPa"));
}

TEST_CASE("the vacuum power shows a leak that the gauge's zero hides", "[limits]") {
  const WindowAverage baseline = sound_averages().front();
  CHECK_FALSE(poor_vacuum(baseline, {}));
  CHECK(poor_vacuum(baseline, {.base_pressure = 0.002}));
  CHECK_THAT(poor_vacuum(baseline, {.vacuum_power = 0.0108}).value_or(""), ContainsSubstring("11 mW"));
}

TEST_CASE_METHOD(RigWithLimits, "a passing leak shows as pressure without flow", "[limits]") {
  auto averages = sound_averages();
  CHECK_FALSE(pressure_without_flow(averages, rig));
  averages[2].reading.value += 0.028;
  CHECK_THAT(pressure_without_flow(averages, rig).value_or(""), ContainsSubstring("point 2;"));
}

}  // namespace
}  // namespace knudsen
