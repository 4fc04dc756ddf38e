#include "model/rig_wiring.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "model/instrument_specs.hpp"

namespace knudsen {
namespace {

InstrumentSettings read_rig_instrument(const TomlNode& table, const std::vector<InstrumentSettings>& others) {
  if (table.kind != TomlNode::Kind::table) table.fail("an instrument needs a name, as in [instrument.meter]");
  if (table.key.empty() || printable(table.key) != table.key) table.fail("give the instrument a plain name");
  InstrumentSettings settings{.name = table.key,
                              .driver = table.require("driver").as_text(),
                              .port = table.require("port").as_text()};
  for (const auto& entry : table.children) {
    const bool single_value = entry.kind != TomlNode::Kind::table && entry.kind != TomlNode::Kind::list;
    if (single_value && entry.key != "driver" && entry.key != "port")
      settings.options[entry.key] = entry.as_text();
  }
  for (const auto& other : others) {
    if (other.port != settings.port || settings.port.starts_with("replay://")) continue;
    if (other.options.contains("gpib") && settings.options.contains("gpib")) {
      if (parse_number(other.options.at("gpib")) != parse_number(settings.options.at("gpib"))) continue;
      fail_at_key(table, "gpib",
                  fmt::format("[instrument.{}] has this address already; give each its own", other.name));
    }
    fail_at_key(table, "port",
                fmt::format("[instrument.{}] has this port already; one table serves all the "
                            "units and inputs on a port",
                            other.name));
  }
  return settings;
}

InstrumentSettings& instrument_named_by(const TomlNode& node, Rig& rig) {
  const std::string name = node.as_text();
  std::vector<std::string> names;
  for (auto& instrument : rig.instruments) {
    if (instrument.name == name) return instrument;
    names.push_back(instrument.name);
  }
  node.fail(fmt::format("there is no [instrument.{}]{}", name,
                        names.empty() ? "" : "; did you mean \"" + nearest_name(name, names) + "\"?"));
}

std::vector<std::string> keys_of_channel(std::string_view name) {
  std::vector<std::string> keys{"instrument", "input", "constant", "gain", "offset", "range", "sensor"};
  if (name == channel::pressure) keys.insert(keys.end(), {"full_scale", "head_temperature", "tube_diameter"});
  if (name == channel::heater_current) keys.emplace_back("shunt");
  if (name == channel::bath_temperature) keys.emplace_back("wires");
  return keys;
}

/// Volts are never taken for pascals, amperes or kelvins unless the file says how.
RigChannel::Signal read_signal(const TomlNode& table, const RigChannel& channel,
                               const std::vector<Dimension>& measures) {
  const Dimension dimension = channel_dimension(channel.name);
  if (table.find("sensor")) {
    std::vector<std::string> sensors{"voltage", "direct"};
    if (dimension == Dimension::temperature) sensors.emplace_back("pt100");
    const std::string sensor = table.choice("sensor", sensors);
    if (sensor == "pt100") return RigChannel::Signal::pt100;
    if (sensor == "direct") {
      if (channel.shunt) fail_at_key(table, "shunt", "a current that is read directly has no shunt");
      return RigChannel::Signal::direct;
    }
  } else if (!channel.shunt && !measures.empty() && measures.front() == dimension) {
    return dimension == Dimension::voltage ? RigChannel::Signal::voltage : RigChannel::Signal::direct;
  }
  if (dimension == Dimension::voltage || channel.shunt || channel.full_scale)
    return RigChannel::Signal::voltage;
  if (measures.empty() && !table.find("sensor")) return RigChannel::Signal::direct;
  if (table.find("gain")) return RigChannel::Signal::voltage;
  table.fail(fmt::format("say what the reading means: give {}, or a gain for a voltage",
                         dimension == Dimension::pressure  ? "full_scale, the pressure at 10 V"
                         : dimension == Dimension::current ? "shunt, or sensor = \"direct\" for an ammeter"
                                                           : "sensor = \"pt100\""));
}

/// The offset is added to the signal if a conversion follows, and otherwise to the value.
Dimension offset_dimension(const RigChannel& channel) {
  const Dimension dimension = channel_dimension(channel.name);
  if (channel.signal == RigChannel::Signal::pt100) return Dimension::resistance;
  if (channel.signal == RigChannel::Signal::voltage)
    return channel.shunt || channel.full_scale ? Dimension::voltage : dimension;
  return dimension == Dimension::temperature ? Dimension::temperature_difference : dimension;
}

void read_constant_channel(const TomlNode& table, RigChannel& channel) {
  for (const char* key : {"instrument", "input", "gain", "offset", "range", "sensor", "shunt", "wires"}) {
    if (table.find(key)) fail_at_key(table, key, "has no meaning beside \"constant\"; remove one of the two");
  }
  channel.signal = RigChannel::Signal::direct;
  channel.constant = table.positive("constant", channel_dimension(channel.name));
}

void attach_channel(const TomlNode& table, const RigChannel& channel, Rig& rig) {
  const Input input = channel_input(channel);
  InstrumentSettings& instrument = instrument_named_by(table.require("instrument"), rig);
  const auto measures = measured_dimensions(instrument);
  if (measures && std::find(measures->begin(), measures->end(), input.dimension) == measures->end()) {
    fail_at_key(table, "instrument",
                fmt::format("{} ({}) cannot measure {}", instrument.name, instrument.driver,
                            dimension_name(input.dimension)));
  }
  for (const auto& other : rig.channels) {
    if (other.instrument != channel.instrument || other.input != channel.input) continue;
    fail_at_key(table, "input",
                fmt::format("[channel.{}] reads the same input of {}; give each its own", other.name,
                            instrument.name));
  }
  instrument.inputs.push_back(input);
}

RigChannel read_rig_channel(const TomlNode& table, Rig& rig) {
  table.allow_only(keys_of_channel(table.key));
  RigChannel channel{.name = table.key};
  channel.full_scale = table.positive("full_scale", Dimension::pressure);
  if (table.find("constant")) {
    read_constant_channel(table, channel);
    return channel;
  }
  std::vector<Dimension> measures;
  if (const TomlNode* node = table.find("instrument")) {
    const InstrumentSettings& instrument = instrument_named_by(*node, rig);
    channel.instrument = instrument.name;
    measures = measured_dimensions(instrument).value_or(std::vector<Dimension>{});
  }
  channel.input = table.text("input").value_or("");
  channel.shunt = table.positive("shunt", Dimension::resistance);
  channel.signal = read_signal(table, channel, measures);
  channel.four_wire = table.choice("wires", {"4", "2"}) == "4";
  channel.gain = table.quantity("gain", Dimension::ratio).value_or(1);
  if (channel.gain == 0) fail_at_key(table, "gain", "must not be zero");
  channel.offset = table.quantity("offset", offset_dimension(channel)).value_or(0);
  channel.range = table.positive("range", channel_input(channel).dimension);
  if (!channel.instrument.empty()) attach_channel(table, channel, rig);
  return channel;
}

void attach_gas(const TomlNode& table, RigGas& gas, Rig& rig) {
  InstrumentSettings& instrument = instrument_named_by(table.require("instrument"), rig);
  gas.instrument = instrument.name;
  for (const auto& other : rig.gases) {
    if (other.instrument != gas.instrument || !equal_ignoring_case(other.unit, gas.unit)) continue;
    fail_at_key(table, "unit",
                fmt::format("[gas.{}] has unit {} of {} already; give each gas its own", other.name(),
                            gas.unit, instrument.name));
  }
  instrument.flow_units.push_back({gas.unit, gas.full_scale});
}

RigGas read_rig_gas(const TomlNode& table, Rig& rig) {
  if (table.kind != TomlNode::Kind::table) table.fail("a gas needs a name, as in [gas.He]");
  table.allow_only({"instrument", "unit", "full_scale", "min_flow", "pumping_speed"});
  RigGas gas;
  try {
    gas.species = &species_named(table.key);
  } catch (const InputError& error) {
    table.fail(error.what());
  }
  if (rig.find_gas(*gas.species)) table.fail(fmt::format("{} has a table already", gas.name()));
  gas.unit = table.text("unit").value_or(gas.unit);
  gas.full_scale = table.positive("full_scale", Dimension::flow);
  gas.min_flow = table.non_negative("min_flow", Dimension::flow);
  gas.pumping_speed = table.positive("pumping_speed", Dimension::pumping_speed);
  if (gas.min_flow && gas.full_scale && *gas.min_flow >= *gas.full_scale) {
    fail_at_key(table, "min_flow",
                "must be below full_scale; a bare number is in Pa m³/s, so write \"0.5 sccm\"");
  }
  if (table.find("instrument")) attach_gas(table, gas, rig);
  return gas;
}

void read_pressure_controller(const TomlNode& table, Rig& rig) {
  RigControl& control = rig.control;
  InstrumentSettings& instrument = instrument_named_by(table.require("instrument"), rig);
  control.instrument = instrument.name;
  const RigChannel* gauge = rig.find_channel(channel::pressure);
  control.input =
      table.text("input").value_or(gauge && gauge->instrument == instrument.name ? gauge->input : "");
  control.flow = table.require("flow").as_positive(Dimension::flow);
  instrument.pressure_loop = control.input;
}

void read_pressure_control(const TomlNode& table, Rig& rig) {
  table.allow_only({"mode", "instrument", "input", "flow"});
  std::string mode = table.find("instrument") ? "controller" : rig.has_mixer() ? "flow" : "manual";
  if (table.find("mode")) mode = table.choice("mode", {"flow", "controller", "manual"});
  if (mode == "controller") {
    rig.control.mode = RigControl::Mode::controller;
    read_pressure_controller(table, rig);
    return;
  }
  rig.control.mode = mode == "flow" ? RigControl::Mode::flow : RigControl::Mode::manual;
  rig.control.flow = table.positive("flow", Dimension::flow);
}

}  // namespace

void fail_at_key(const TomlNode& table, std::string_view key, std::string_view problem) {
  const TomlNode* node = table.find(key);
  (node ? *node : table).fail(problem);
}

std::vector<InstrumentSettings> read_instruments(const TomlNode& root) {
  const TomlNode tables = root.table("instrument");
  std::vector<InstrumentSettings> instruments;
  instruments.reserve(tables.children.size());
  for (const auto& table : tables.children) instruments.push_back(read_rig_instrument(table, instruments));
  return instruments;
}

void read_wiring(const TomlNode& root, Rig& rig) {
  rig.instruments = read_instruments(root);

  const TomlNode channels = root.table("channel");
  channels.allow_only({std::string(channel::pressure), std::string(channel::heater_voltage),
                       std::string(channel::heater_current), std::string(channel::bath_temperature)});
  for (const auto& table : channels.children) rig.channels.push_back(read_rig_channel(table, rig));

  const TomlNode gases = root.table("gas");
  for (const auto& table : gases.children) rig.gases.push_back(read_rig_gas(table, rig));

  read_pressure_control(root.table("pressure_control"), rig);
}

}  // namespace knudsen
