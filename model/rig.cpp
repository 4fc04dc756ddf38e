#include "model/rig.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/instrument_specs.hpp"

namespace knudsen {
namespace {

constexpr double manometer_span_volts = 10;
constexpr double default_turndown = 200;

}  // namespace

double channel_value(const RigChannel& channel, double raw) {
  if (channel.constant) return *channel.constant;
  const double signal = raw * channel.gain + channel.offset;
  if (channel.signal == RigChannel::Signal::pt100) return pt100_temperature(signal);
  if (channel.signal == RigChannel::Signal::direct) return signal;
  if (channel.full_scale) return signal / manometer_span_volts * *channel.full_scale;
  return channel.shunt ? signal / *channel.shunt : signal;
}

double channel_raw(const RigChannel& channel, double value) {
  double signal = value;
  if (channel.signal == RigChannel::Signal::pt100) signal = pt100_resistance(value);
  if (channel.signal == RigChannel::Signal::voltage) {
    if (channel.full_scale) signal = value / *channel.full_scale * manometer_span_volts;
    if (channel.shunt) signal = value * *channel.shunt;
  }
  return (signal - channel.offset) / channel.gain;
}

Dimension channel_dimension(std::string_view name) {
  if (name == channel::pressure) return Dimension::pressure;
  if (name == channel::heater_voltage) return Dimension::voltage;
  return name == channel::heater_current ? Dimension::current : Dimension::temperature;
}

Input channel_input(const RigChannel& channel) {
  Input input{.id = channel.input,
              .dimension = channel_dimension(channel.name),
              .range = channel.range,
              .four_wire = channel.four_wire};
  if (channel.signal == RigChannel::Signal::voltage) input.dimension = Dimension::voltage;
  if (channel.signal == RigChannel::Signal::pt100) input.dimension = Dimension::resistance;
  return input;
}

double RigGas::lowest_flow() const { return min_flow.value_or(full_scale.value_or(0) / default_turndown); }

bool Rig::reads(std::string_view channel) const {
  const RigChannel* wired = find_channel(channel);
  return wired != nullptr && (wired->constant || !wired->instrument.empty());
}

bool Rig::has_mixer() const {
  return std::any_of(gases.begin(), gases.end(), [](const RigGas& gas) { return !gas.instrument.empty(); });
}

const InstrumentSettings* Rig::find_instrument(std::string_view name) const {
  for (const auto& instrument : instruments) {
    if (instrument.name == name) return &instrument;
  }
  return nullptr;
}

const RigChannel* Rig::find_channel(std::string_view name) const {
  for (const auto& channel : channels) {
    if (channel.name == name) return &channel;
  }
  return nullptr;
}

const RigGas* Rig::find_gas(const Species& species) const {
  for (const auto& gas : gases) {
    if (gas.species == &species) return &gas;
  }
  return nullptr;
}

const RigGas& Rig::controller_of(const Species& species) const {
  const RigGas* gas = find_gas(species);
  if (gas != nullptr && !gas->instrument.empty()) return *gas;
  throw InputError(
      fmt::format("{0} has no flow controller for {1}; name one in [gas.{1}]", file, species.name));
}

std::optional<double> Rig::constant_bath() const {
  const RigChannel* bath = find_channel(channel::bath_temperature);
  return bath != nullptr ? bath->constant : std::nullopt;
}

SpeciesValues Rig::pumping_speeds() const {
  SpeciesValues speeds;
  for (const auto& gas : gases) {
    if (gas.pumping_speed) speeds[gas.name()] = *gas.pumping_speed;
  }
  return speeds;
}

std::optional<double> meter_uncertainty(const Rig& rig, std::string_view channel, double value) {
  const RigChannel* wired = rig.find_channel(channel);
  const InstrumentSettings* settings = wired ? rig.find_instrument(wired->instrument) : nullptr;
  if (settings == nullptr) return std::nullopt;
  const double raw = channel_raw(*wired, value);
  const auto u_raw = input_uncertainty(*settings, channel_input(*wired), raw);
  if (!u_raw) return std::nullopt;
  return std::abs(channel_value(*wired, raw + *u_raw) - channel_value(*wired, raw));
}

std::optional<double> input_uncertainty(const InstrumentSettings& meter, const Input& input, double raw) {
  const auto limit = error_limit(meter.driver, input, raw);
  if (!limit) return std::nullopt;
  // A maker's limit is the half-width of a rectangular distribution (GUM 4.3.7).
  return *limit / std::numbers::sqrt3;
}

bool moves_gas(const InstrumentSettings& instrument) {
  return !instrument.flow_units.empty() || instrument.pressure_loop.has_value();
}

std::string flow_channel(const Species& species) {
  return std::string(channel::flow_prefix).append(species.name);
}

}  // namespace knudsen
