#include <fmt/format.h>

#include <algorithm>

#include "app/cli/rig_access.hpp"
#include "app/output/output.hpp"
#include "app/output/pumping_output.hpp"
#include "base/text.hpp"
#include "daq/bench/pumping_calibration.hpp"

namespace knudsen {
namespace {

constexpr double default_pumping_pressure = 1;  // Pa

std::string pumping_lines(const MeasuredSpeeds& speeds) {
  std::string lines;
  double largest = 0;
  for (const auto& [name, speed] : speeds) {
    lines += fmt::format("[gas.{}]\npumping_speed = \"{:.5g} L/s\"\n\n", name, speed.value * 1e3);
    largest = std::max(largest, speed.u / speed.value);
  }
  return lines + fmt::format("[uncertainty]\npumping_speed = \"{:.2g} %\"", 100 * largest);
}

int run_calibrate_pumping(const Arguments& arguments) {
  const auto gases = arguments.species("--gas");
  const auto pressure = arguments.positive("--pressure", Dimension::pressure);
  Bench bench(arguments);
  const Rig& rig = bench.live.rig();
  BenchLog log(arguments, rig);
  const double top = pressure.value_or(std::min(default_pumping_pressure, pressure_ceiling(rig) / 2));
  const PumpingCalibration result =
      calibrate_pumping(bench.live, gases, top, print_progress, arguments.store());
  bench.warn_of_events();

  const std::vector<std::string> sentences = pumping_sentences(result.speeds);
  if (arguments.json()) {
    Json object;
    add_pumping_json(object, result.speeds);
    object["rig_lines"] = pumping_lines(result.speeds);
    object["warnings"] = result.warnings;
    object["simulated"] = rig.simulated();
    print_json(object);
  } else {
    for (const std::string& sentence : sentences) print_line("# " + sentence);
    print_line(fmt::format("# For {}{}; the speeds are only as right as the gauge's scale.", rig.file,
                           rig.simulated() ? ", a simulated rig" : ""));
    print_line(pumping_lines(result.speeds));
  }
  print_warnings(result.warnings);
  log.add("calibration", join(sentences, " "));
  return 0;
}

}  // namespace

Command calibrate_pumping_command() {
  return {"calibrate pumping",
          Group::bench,
          "Let each gas in alone, and measure its pumping speed as flow over pressure",
          "knudsen calibrate pumping --rig rig.toml",
          bench_options({{"--gas", "GASES", "Such as He,Ar (default: each that has a flow controller)"},
                         {"--pressure", "P", "The highest pressure; best that of your plan (default 1 Pa)"}}),
          run_calibrate_pumping};
}

}  // namespace knudsen
