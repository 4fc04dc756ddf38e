#include "app/output/snapshot_output.hpp"

#include <fmt/format.h>

#include <cmath>

#include "app/output/output.hpp"
#include "base/constants.hpp"
#include "base/error.hpp"

namespace knudsen {
namespace {

std::vector<Display> channel_displays() {
  const Unit milli{1e-3};
  const Unit celsius{1, zero_celsius};
  return {{std::string(channel::pressure), "pressure", "p", "Pa", {}, 5},
          {std::string(channel::heater_voltage), "heater voltage", "V", "V", {}, 6},
          {std::string(channel::heater_current), "heater current", "I", "mA", milli, 5},
          {std::string(channel::heater_power), "heater power", "P", "mW", milli, 4},
          {std::string(channel::heater_temperature), "heater temperature", "T_H", "°C", celsius, 3},
          {std::string(channel::bath_temperature), "bath temperature", "T_C", "°C", celsius, 3}};
}

Display flow_display(const Species& species) {
  const std::string name(species.name);
  return {flow_channel(species), name + " flow", name, "sccm", {sccm}, 2};
}

}  // namespace

std::string Display::number(std::optional<double> value) const {
  if (!value) return "-";
  const double shown = scale.from_si(*value);
  const bool rounds_to_zero = std::abs(shown) < 0.5 * std::pow(10.0, -decimals);
  return fmt::format("{:.{}f}", rounds_to_zero ? 0.0 : shown, decimals);
}

std::vector<Display> rig_displays(const Rig& rig) {
  const bool heater = rig.reads(channel::heater_voltage) && rig.reads(channel::heater_current);
  auto displays = channel_displays();
  std::erase_if(displays, [&](const Display& display) {
    if (display.channel == channel::heater_power) return !heater;
    if (display.channel == channel::heater_temperature) return !heater || !rig.calibration;
    return !rig.reads(display.channel);
  });
  for (const auto& gas : rig.gases) {
    if (!gas.instrument.empty()) displays.push_back(flow_display(*gas.species));
  }
  return displays;
}

std::vector<Display> readable_displays(const Rig& rig) {
  auto displays = rig_displays(rig);
  if (displays.empty())
    throw InputError(rig.file + " has nothing to read; add a [channel.NAME] or [gas.NAME] table");
  return displays;
}

void print_snapshot(const Snapshot& snapshot, const std::vector<Display>& displays) {
  if (snapshot.samples(0).empty()) return;
  TextTable rows{{"quantity", "value", "unit", ""}};
  for (const auto& display : displays) {
    rows.push_back({display.label, display.number(snapshot.value(display.channel)), display.unit,
                    controller_remark(snapshot, display)});
  }
  print_table(rows);
}

void print_readings(const std::map<std::string, double, std::less<>>& readings) {
  auto displays = channel_displays();
  for (const auto& [name, value] : readings) {
    if (const Species* gas = find_species(name.substr(name.find('_') + 1)))
      displays.push_back(flow_display(*gas));
  }
  TextTable rows{{"quantity", "value", "unit"}};
  for (const auto& display : displays) {
    const auto reading = readings.find(display.channel);
    if (reading != readings.end())
      rows.push_back({display.label, display.number(reading->second), display.unit});
  }
  if (rows.size() > 1) print_table(rows);
}

Json gases_json(const std::vector<GasReading>& gases) {
  // Dividing back must give the digits that the controller sent, not 12.500000000000002.
  const auto in_sccm = [](const std::optional<double>& flow) {
    return flow ? Json(std::round(*flow / sccm * 1e9) / 1e9) : Json();
  };
  Json all = Json::object();
  for (const auto& gas : gases) {
    all[std::string(gas.species->name)] = {
        {"flow_sccm", in_sccm(gas.flow())},
        {"setpoint_sccm", gas.reading && gas.reading->setpoint ? in_sccm(*gas.reading->setpoint) : Json()},
        {"flags", gas.reading ? Json(gas.reading->flags) : Json::array()},
        {"flow", or_null(gas.flow())},
        {"setpoint", gas.reading && gas.reading->setpoint ? Json(*gas.reading->setpoint) : Json()},
        {"selected_gas", gas.reading && !gas.reading->gas.empty() ? Json(gas.reading->gas) : Json()}};
  }
  return all;
}

Json snapshot_json(const Snapshot& snapshot, const Rig& rig) {
  Json object;
  for (const auto name : {channel::pressure, channel::heater_voltage, channel::heater_current,
                          channel::bath_temperature, channel::heater_power, channel::heater_temperature}) {
    object[std::string(name)] = or_null(snapshot.value(name));
  }
  object["heater_resistance"] = or_null(snapshot.heater_resistance);
  object["gases"] = gases_json(snapshot.gases);
  object["problems"] = snapshot.problems();
  object["simulated"] = rig.simulated();
  return object;
}

std::string controller_remark(const FlowReading& reading) {
  std::string remark = reading.setpoint ? fmt::format("set to {:.2f} sccm", *reading.setpoint / sccm)
                                        : "it does not tell its set-point";
  if (reading.ramping) remark += ", and ramping there";
  for (const auto& flag : reading.flags) remark += ", " + flag;
  return remark;
}

std::string controller_remark(const Snapshot& snapshot, const Display& display) {
  for (const auto& gas : snapshot.gases) {
    if (gas.reading && flow_channel(*gas.species) == display.channel) return controller_remark(*gas.reading);
  }
  return {};
}

}  // namespace knudsen
