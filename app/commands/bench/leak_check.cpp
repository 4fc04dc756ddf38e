#include "daq/bench/leak_check.hpp"

#include <fmt/format.h>

#include "app/cli/rig_access.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"
#include "model/plan.hpp"

namespace knudsen {
namespace {

constexpr double default_leak_duration = 600;         // s
constexpr double lowest_published_pressure = 0.0125;  // Pa

double lowest_planned_pressure(const Arguments& arguments) {
  const auto pressure = arguments.positive("--pressure", Dimension::pressure);
  const auto file = arguments.text("--plan");
  if (!file) return pressure.value_or(lowest_published_pressure);
  if (pressure) throw InputError("--plan and --pressure both give the lowest pressure; keep one");
  return load_plan(*file).pressures.front();
}

std::vector<std::string> describe_leak(const LeakCheck& check, double lowest_pressure) {
  std::vector<std::string> lines{
      fmt::format("Rate of rise: {} mPa/min, from {:.4g} to {:.4g} Pa in {:.0f} s.",
                  plus_minus(check.rise.value * 6e4, check.rise.u * 6e4), check.first_pressure,
                  check.last_pressure, check.duration)};
  if (check.throughput)
    lines.push_back(fmt::format("Leak and outgassing: {:.2g} Pa m³/s.", *check.throughput));
  if (check.partial_pressure && check.impurity) {
    lines.push_back(fmt::format("With the pump on that is {:.2g} Pa: an impurity of {:.2g} % at {:g} Pa.",
                                *check.partial_pressure, 100 * *check.impurity, lowest_pressure));
  }
  return lines;
}

int run_leak_check(const Arguments& arguments) {
  const double duration = arguments.positive("--duration", Dimension::time).value_or(default_leak_duration);
  const double lowest = lowest_planned_pressure(arguments);
  Bench bench(arguments);
  const Rig& rig = bench.live.rig();
  require_measured(rig, channel::pressure, "leak-check");
  BenchLog log(arguments, rig);
  require_gas_off(bench.live);
  print_progress(fmt::format("The pump must be valved off. Watching the pressure for {:g} s.", duration));
  const LeakCheck check = assess_leak(watch_pressure_rise(bench.live, duration), rig, lowest);
  bench.warn_of_events();

  const std::string summary = join(describe_leak(check, lowest), "\n");
  if (arguments.json()) {
    print_json({{"rate_of_rise", check.rise.value},
                {"u_rate_of_rise", check.rise.u},
                {"duration", check.duration},
                {"throughput", or_null(check.throughput)},
                {"partial_pressure", or_null(check.partial_pressure)},
                {"lowest_pressure", lowest},
                {"impurity", or_null(check.impurity)},
                {"warnings", check.warnings},
                {"simulated", rig.simulated()}});
  } else {
    bench.label_simulated();
    print_line(summary);
  }
  print_warnings(check.warnings);
  log.add("leak", replace_all(summary, "\n", " "));
  return 0;
}

}  // namespace

Command leak_check_command() {
  return {"leak-check",
          Group::bench,
          "With the pump valved off, measure the rate of rise and the impurity it implies",
          "knudsen leak-check --rig rig.toml --plan plan.toml --duration \"10 min\"",
          bench_options({{"--plan", "FILE", "Give the impurity at this plan's lowest pressure"},
                         {"--pressure", "P", "Or at this pressure (default 0.0125 Pa)"},
                         {"--duration", "TIME", "How long to watch (default 10 min)"}}),
          run_leak_check};
}

}  // namespace knudsen
