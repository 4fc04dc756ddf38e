#include <fmt/format.h>

#include "app/cli/rig_access.hpp"
#include "app/output/output.hpp"
#include "base/constants.hpp"
#include "daq/bench/heater_calibration.hpp"

namespace knudsen {
namespace {

constexpr std::int64_t default_calibration_points = 3;
constexpr double default_calibration_duration = 60;  // s

std::string describe_heater_reading(const HeaterReading& reading) {
  return fmt::format("The heater has {} Ω at {} °C.",
                     plus_minus(reading.resistance.value, reading.resistance.u),
                     plus_minus(reading.temperature.value - zero_celsius, reading.temperature.u));
}

Json calibration_json(const std::vector<HeaterReading>& readings, const CalibrationResult& result,
                      const Rig& rig) {
  Json points = Json::array();
  for (const auto& [temperature, resistance, power] : readings) {
    points.push_back({{"temperature", temperature.value},
                      {"u_temperature", temperature.u},
                      {"resistance", resistance.value},
                      {"u_resistance", resistance.u}});
  }
  return {{"points", points},
          {"u_t_hot", result.u_temperature},
          {"rig_lines", calibration_lines(result)},
          {"simulated", rig.simulated()}};
}

void print_calibration(const std::vector<HeaterReading>& readings, const CalibrationResult& result,
                       const Rig& rig) {
  for (const auto& reading : readings) print_line("# " + describe_heater_reading(reading));
  print_line(fmt::format("# For {}{}; it holds for lead_resistance = \"{:g} ohm\".", rig.file,
                         rig.simulated() ? ", a simulated rig" : "", rig.lead_resistance));
  print_line(calibration_lines(result));
}

/// Each reading is recorded as it comes, so that whatever ends the work loses none.
void take_heater_readings(Bench& bench, const Arguments& arguments, std::vector<HeaterReading>& readings) {
  const auto count = arguments.integer("--points").value_or(default_calibration_points);
  if (count < 2) throw InputError("--points: a calibration needs at least 2");
  const double duration =
      arguments.positive("--duration", Dimension::time).value_or(default_calibration_duration);
  BenchLog log(arguments, bench.live.rig());
  HeaterCalibrator calibrator(bench.live, arguments.text("--ohms-input"));
  print_progress(
      fmt::format("Reading the heater {}. Gas in the chamber keeps it at the bath's temperature.",
                  calibrator.uses_ohmmeter() ? "in four-wire ohms" : "as V/I of its sensing current"));
  while (std::ssize(readings) < count) {
    print_progress(fmt::format("Point {} of {}: {}", readings.size() + 1, count,
                               readings.empty()
                                   ? "waiting for the bath to hold still."
                                   : "set the bath to the next temperature; it is taken once steady."));
    readings.push_back(calibrator.next(readings, duration, print_progress));
    print_progress(describe_heater_reading(readings.back()));
    log.add("calibration", describe_heater_reading(readings.back()));
    bench.warn_of_events();
  }
}

int run_calibrate_heater(const Arguments& arguments) {
  Bench bench(arguments);
  const Rig& rig = bench.live.rig();
  std::vector<HeaterReading> readings;
  std::exception_ptr failure;
  try {
    take_heater_readings(bench, arguments, readings);
  } catch (const std::exception&) {
    if (readings.size() < 2) throw;
    failure = std::current_exception();
  }
  const CalibrationResult result = fit_calibration(readings);
  if (arguments.json()) {
    print_json(calibration_json(readings, result, rig));
  } else {
    print_calibration(readings, result, rig);
  }
  if (!rig.uncertainty.t_cold) {
    print_warning(
        "t_hot leaves out the bath thermometer's own error; add it, and state t_cold in [uncertainty]");
  }
  if (failure) std::rethrow_exception(failure);
  return 0;
}

}  // namespace

Command calibrate_heater_command() {
  return {"calibrate heater",
          Group::bench,
          "With the bridge off, record the heater's resistance at several bath temperatures",
          "knudsen calibrate heater --rig rig.toml --points 4",
          bench_options(
              {{"--points", "N", "How many bath temperatures (default 3); Ctrl-C ends with those taken"},
               {"--duration", "TIME", "How long to average each (default 60 s)"},
               {"--ohms-input", "ID", "Read the heater in four-wire ohms on this input of its voltmeter"}}),
          run_calibrate_heater};
}

}  // namespace knudsen
