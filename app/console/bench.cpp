#include "app/console/bench.hpp"

#include <fmt/core.h>

#include <cmath>

#include "app/cli/store_access.hpp"
#include "app/output/output.hpp"
#include "base/constants.hpp"
#include "daq/rig/checked_rig.hpp"

namespace knudsen {

std::vector<Option> bench_options(std::vector<Option> own) {
  own.insert(own.begin(), {"--rig", "FILE", "The rig file", true});
  own.push_back({"--trace", "FILE", "Record the traffic on every port, for a bug report"});
  return own;
}

Bench::Bench(const Arguments& arguments)
    : live(load_checked_rig(arguments.text("--rig").value_or("")), arguments.text("--trace")) {}

void Bench::warn_of_events() {
  for (const auto& event : live.take_events()) {
    if (event.kind == "noise" || event.kind == "notice") print_warning(event.message);
  }
}

void Bench::label_simulated() const {
  if (live.rig().simulated()) print_line("Simulated rig.");
}

BenchLog::BenchLog(const Arguments& arguments, const Rig& rig)
    : file_(arguments.store()), simulated_(rig.simulated()) {
  std::error_code ignored;
  const auto folder = std::filesystem::absolute(file_).parent_path();
  if (std::filesystem::exists(file_, ignored) || !std::filesystem::is_directory(folder, ignored)) {
    db_ = open_notebook(arguments, IfMissing::create);
  }
}

void BenchLog::add(const std::string& kind, const std::string& message) {
  if (!db_) db_ = open_store(file_, IfMissing::create);
  add_event(*db_, std::nullopt,
            {.kind = kind, .message = simulated_ ? "Simulated rig. " + message : message});
}

std::string Display::number(std::optional<double> value) const {
  if (!value) return "-";
  const double shown = scale.from_si(*value);
  const bool rounds_to_zero = std::abs(shown) < 0.5 * std::pow(10.0, -decimals);
  return fmt::format("{:.{}f}", rounds_to_zero ? 0.0 : shown, decimals);
}

std::vector<Display> rig_displays(const Rig& rig) {
  const Unit milli{1e-3};
  const Unit celsius{1, zero_celsius};
  const bool heater = rig.reads(channel::heater_voltage) && rig.reads(channel::heater_current);
  std::vector<Display> displays;
  const auto add = [&](bool present, Display display) {
    if (present) displays.push_back(std::move(display));
  };
  const auto add_wired = [&](const Display& display) { add(rig.reads(display.channel), display); };
  add_wired({std::string(channel::pressure), "pressure", "p", "Pa", {}, 5});
  add_wired({std::string(channel::heater_voltage), "heater voltage", "V", "V", {}, 6});
  add_wired({std::string(channel::heater_current), "heater current", "I", "mA", milli, 5});
  add(heater, {std::string(channel::heater_power), "heater power", "P", "mW", milli, 4});
  add(heater && rig.calibration,
      {std::string(channel::heater_temperature), "heater temperature", "T_H", "°C", celsius, 3});
  add_wired({std::string(channel::bath_temperature), "bath temperature", "T_C", "°C", celsius, 3});
  for (const auto& gas : rig.gases) {
    add(!gas.instrument.empty(),
        {flow_channel(*gas.species), gas.name() + " flow", gas.name(), "sccm", {sccm}, 2});
  }
  return displays;
}

std::vector<Display> readable_displays(const Rig& rig) {
  auto displays = rig_displays(rig);
  if (displays.empty())
    throw InputError(rig.file + " has nothing to read; add a [channel.NAME] or [gas.NAME] table");
  return displays;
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
  for (const auto& flag : reading.flags) remark += ", " + flag;
  return remark;
}

std::string controller_remark(const Snapshot& snapshot, const Display& display) {
  for (const auto& gas : snapshot.gases) {
    if (gas.reading && flow_channel(*gas.species) == display.channel) return controller_remark(*gas.reading);
  }
  return {};
}

void require_whole(const Snapshot& snapshot) {
  const auto problems = snapshot.problems();
  if (problems.empty()) return;
  if (problems.size() == 1) throw InstrumentError(problems.front());
  throw InstrumentError(
      fmt::format("{} (and {} more, which `knudsen check` lists)", problems.front(), problems.size() - 1));
}

}  // namespace knudsen
