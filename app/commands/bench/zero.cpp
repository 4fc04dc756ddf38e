#include "daq/bench/zero.hpp"

#include <fmt/format.h>

#include "app/cli/rig_access.hpp"
#include "app/output/output.hpp"
#include "base/constants.hpp"

namespace knudsen {
namespace {

std::string describe_zero(const ManometerZero& zero) {
  return fmt::format("The manometer read {} mPa at base pressure{}.",
                     plus_minus(zero.reading.value * 1e3, zero.reading.u * 1e3),
                     zero.zeroed_readout ? ", and its readout is now zeroed" : "");
}

std::string describe_tare(const FlowTare& tare) {
  return fmt::format("The {} controller read {:+.2f} sccm, and {}.", tare.species->name, tare.before / sccm,
                     tare.tared ? "is now tared" : "has no command to tare it");
}

Json zero_json(const std::optional<ManometerZero>& zero, const std::vector<FlowTare>& tares, const Rig& rig) {
  Json gases = Json::object();
  for (const auto& tare : tares)
    gases[std::string(tare.species->name)] = {{"flow_before", tare.before}, {"tared", tare.tared}};
  return {{"pressure_zero", zero ? Json(zero->reading.value) : Json()},
          {"u_pressure_zero", zero ? Json(zero->reading.u) : Json()},
          {"readout_zeroed", zero && zero->zeroed_readout},
          {"offset", zero ? or_null(zero->offset) : Json()},
          {"gases", gases},
          {"simulated", rig.simulated()}};
}

void print_zero(const std::optional<ManometerZero>& zero, const std::vector<FlowTare>& tares) {
  for (const auto& tare : tares) print_line(describe_tare(tare));
  if (!zero) return;
  print_line(describe_zero(*zero));
  if (!zero->offset) return;
  print_line(
      "Every run measures its own zero. For `read` and `monitor` to show zero too, put this in "
      "[channel.pressure]:");
  print_line(fmt::format("offset = \"{:.5g} {}\"", *zero->offset, zero->offset_unit));
}

int run_zero(const Arguments& arguments) {
  ZeroOptions options{.force = arguments.has("--force")};
  options.duration = arguments.positive("--duration", Dimension::time).value_or(options.duration);
  Bench bench(arguments);
  const Rig& rig = bench.live.rig();
  const RigChannel* gauge = rig.find_channel(channel::pressure);
  const bool has_gauge = gauge != nullptr && !gauge->instrument.empty();
  if (!has_gauge && !rig.has_mixer()) {
    throw InputError(rig.file + " has no manometer and no flow controller to zero");
  }
  BenchLog log(arguments, rig);
  require_gas_off(bench.live);

  std::optional<ManometerZero> zero;
  if (has_gauge) {
    print_progress(fmt::format("Averaging the base pressure for {:g} s.", options.duration));
    const Estimate reading = measure_base_reading(bench.live, options, print_progress);
    require_gas_off(bench.live);
    zero = zero_manometer(bench.live, reading);
    log.add("zero", describe_zero(*zero));
  }
  std::vector<FlowTare> tares;
  for (const auto& gas : rig.gases) {
    if (gas.instrument.empty()) continue;
    tares.push_back(tare_flow(bench.live, gas));
    log.add("tare", describe_tare(tares.back()));
  }
  bench.warn_of_events();

  if (arguments.json()) {
    print_json(zero_json(zero, tares, rig));
  } else {
    bench.label_simulated();
    print_zero(zero, tares);
  }
  return 0;
}

}  // namespace

Command zero_command() {
  return {"zero",
          Group::bench,
          "With the gas off, take the manometer's zero and tare the flow controllers",
          "knudsen zero --rig rig.toml",
          bench_options({{"--duration", "TIME", "How long to average (default 30 s)"},
                         {"--force", "", "Accept a zero above 1 % of the gauge's full scale"}}),
          run_zero};
}

}  // namespace knudsen
