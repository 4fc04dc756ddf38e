#include "daq/rig/checked_rig.hpp"

#include <string>
#include <utility>
#include <vector>

#include "base/encoding.hpp"
#include "drivers/registry.hpp"
#include "model/rig_wiring.hpp"

namespace knudsen {
namespace {

/// The table in which the setting at fault was written.
TomlNode table_of_setting(const TomlNode& root, const Rig& rig, const std::string& instrument,
                          const SettingError& error) {
  if (error.key == "pressure_loop") return root.table("pressure_control");
  for (const auto& channel : rig.channels) {
    if (channel.instrument == instrument && channel.input == error.id &&
        (error.key == "input" || error.key == "range")) {
      return root.table("channel").table(channel.name);
    }
  }
  const TomlNode gases = root.table("gas");
  for (std::size_t i = 0; i < rig.gases.size(); ++i) {  // both are in the file's order
    const RigGas& gas = rig.gases[i];
    if (gas.instrument == instrument && gas.unit == error.id && error.key == "unit")
      return gases.children.at(i);
  }
  return root.table("instrument").table(instrument);
}

void check_instrument_keys(const TomlNode& table) {
  if (table.kind != TomlNode::Kind::table) return;  // read_instruments says what is wrong
  // A misspelt "driver" is reported as such, not as a missing one.
  std::vector<std::string> keys{"driver", "port"};
  const auto driver = table.text("driver");
  try {
    for (const auto& name : driver ? std::vector{*driver} : driver_names()) {
      for (auto& key : option_keys(name)) keys.push_back(std::move(key));
    }
  } catch (const SettingError& error) {
    fail_at_key(table, error.key, error.what());
  }
  table.allow_only(keys);
  for (const auto& entry : table.children) static_cast<void>(entry.as_text());  // refuses a list or a table
}

void let_drivers_check(const TomlNode& root, const Rig& rig) {
  for (const auto& settings : rig.instruments) {
    try {
      make_instrument(settings);
    } catch (const SettingError& error) {
      fail_at_key(table_of_setting(root, rig, settings.name, error), error.key, error.what());
    }
  }
}

}  // namespace

Rig parse_checked_rig(std::string_view text, std::string_view file) {
  // The instruments come first and alone, so that a fault in one is not blamed on a channel that uses it.
  const TomlNode root = parse_toml(text, file);
  const TomlNode instruments = root.table("instrument");
  for (const auto& table : instruments.children) check_instrument_keys(table);
  Rig unwired;
  unwired.instruments = read_instruments(root);
  let_drivers_check(root, unwired);

  Rig rig = parse_rig(text, file);
  let_drivers_check(root, rig);
  return rig;
}

Rig load_checked_rig(const std::filesystem::path& file) {
  return parse_checked_rig(read_text_file(file), file.string());
}

std::vector<std::string_view> channels_lacking_for_a_run(const Rig& rig) {
  std::vector<std::string_view> lacking;
  for (const std::string_view name :
       {channel::pressure, channel::heater_voltage, channel::heater_current, channel::bath_temperature}) {
    const bool may_be_constant = name == channel::bath_temperature || name == channel::heater_current;
    if (!rig.reads(name) || (rig.find_channel(name)->constant && !may_be_constant)) lacking.push_back(name);
  }
  return lacking;
}

}  // namespace knudsen
