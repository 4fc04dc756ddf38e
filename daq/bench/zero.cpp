#include "daq/bench/zero.hpp"

#include <fmt/format.h>

#include <cmath>

namespace knudsen {
namespace {

constexpr int most_zero_attempts = 10;
constexpr double zero_tolerance = 1e-5;       // of full scale: a capacitance manometer's resolution
constexpr double largest_zero = 0.01;         // of full scale
constexpr double assumed_gauge_scale = 13.3;  // Pa

}  // namespace

Estimate measure_base_reading(LiveRig& live, const ZeroOptions& options, const Progress& progress) {
  const double scale =
      require_measured(live.rig(), channel::pressure, "zero").full_scale.value_or(assumed_gauge_scale);
  for (int attempt = 0; attempt < most_zero_attempts; ++attempt) {
    const Series series =
        series_of(watch_rig(live, {{channel::pressure}, options.duration}), channel::pressure);
    if (!holds_still(series, zero_tolerance * scale)) {
      progress(fmt::format("The pressure is still changing, at {:.4g} Pa; waiting.", series.value.back()));
      continue;
    }
    const Estimate reading = correlated_mean(series.value);
    if (options.force || std::abs(reading.value) <= largest_zero * scale) return reading;
    throw std::runtime_error(
        fmt::format("the manometer reads {:.4g} Pa, too much for a zero; pump down, or give --force if the "
                    "chamber is empty",
                    reading.value));
  }
  throw std::runtime_error(
      "the pressure does not hold still, so nothing was zeroed; open the pump valve, or pump for longer");
}

ManometerZero zero_manometer(LiveRig& live, Estimate reading) {
  const RigChannel& gauge = require_measured(live.rig(), channel::pressure, "zero");
  const bool in_volts = gauge.signal == RigChannel::Signal::voltage && gauge.full_scale;
  ManometerZero zero{.reading = reading, .offset_unit = in_volts ? "V" : "Pa"};
  zero.zeroed_readout = live.instrument(gauge.instrument).zero(channel_input(gauge));
  if (!zero.zeroed_readout) {
    zero.offset = -gauge.gain * channel_raw(gauge, reading.value);
  } else if (gauge.offset != 0) {
    zero.offset = 0;
  }
  return zero;
}

FlowTare tare_flow(LiveRig& live, const RigGas& gas) {
  FlowControl& control = *live.instrument(gas.instrument).flow_control();
  const double before = control.read_flow(gas.unit).flow;
  return {gas.species, before, control.tare(gas.unit)};
}

}  // namespace knudsen
