#include "drivers/registry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "drivers/wire/protocol.hpp"

namespace knudsen {

// Each is defined in its own file under drivers/instruments/.
using InstrumentMaker = std::unique_ptr<Instrument>(const InstrumentSettings&, InstrumentContext);
InstrumentMaker make_alicat, make_scpi_meter, make_mks_pr4000b, make_mks_946, make_pfeiffer_tpg, make_julabo,
    make_lauda, make_line_instrument;

namespace {

struct DriverRow {
  std::string name;
  InstrumentMaker* make;
  std::vector<std::string> keys;  // besides those of the port
};

const std::vector<DriverRow>& driver_table() {
  static const std::vector<std::string> meter_keys = {"nplc", "remote", "adapter", "gpib"};
  static const std::vector<DriverRow> table = {
      {"alicat", make_alicat, {"flow_unit", "flow_column", "setpoint_column"}},
      {"keysight-34401a", make_scpi_meter, meter_keys},
      {"keysight-34970a", make_scpi_meter, meter_keys},
      {"keithley-2000", make_scpi_meter, meter_keys},
      {"keithley-2700", make_scpi_meter, meter_keys},
      {"scpi", make_scpi_meter, meter_keys},
      {"mks-pr4000b", make_mks_pr4000b, {"address"}},
      {"mks-946", make_mks_946, {"address", "allow_unconfirmed", "recipe"}},
      {"mks-937b", make_mks_946, {"address"}},
      {"pfeiffer-tpg", make_pfeiffer_tpg, {}},
      {"julabo", make_julabo, {"upper_case", "unit"}},
      {"lauda", make_lauda, {}},
      {"line", make_line_instrument, {"query", "field", "fields", "separator", "prefix", "suffix", "unit"}},
  };
  return table;
}

const DriverRow& driver_row(std::string_view name) {
  for (const DriverRow& row : driver_table()) {
    if (row.name == name) return row;
  }
  throw SettingError(
      "driver", fmt::format(R"(unknown driver "{}"; did you mean "{}"? The drivers are {})", printable(name),
                            nearest_name(name, driver_names()), join(driver_names(), ", ")));
}

void check_option_keys(const InstrumentSettings& settings) {
  const auto known = option_keys(settings.driver);
  for (const auto& [key, value] : settings.options) {
    if (std::find(known.begin(), known.end(), key) != known.end()) continue;
    throw SettingError(key, fmt::format(R"(the {} driver has no key "{}"; did you mean "{}"?)",
                                        settings.driver, printable(key), nearest_name(key, known)));
  }
}

void check_outputs(Instrument& instrument) {
  const InstrumentSettings& settings = instrument.settings();
  if (!settings.flow_units.empty() && instrument.flow_control() == nullptr) {
    throw SettingError("unit", instrument.description() + " controls no flow; use alicat or mks-946",
                       settings.flow_units.front().id);
  }
  if (settings.pressure_loop && instrument.pressure_control() == nullptr) {
    throw SettingError("pressure_loop",
                       instrument.description() + " controls no pressure; use mks-pr4000b or mks-946");
  }
}

}  // namespace

std::vector<std::string> driver_names() {
  std::vector<std::string> names;
  for (const DriverRow& row : driver_table()) names.push_back(row.name);
  return names;
}

std::vector<std::string> option_keys(std::string_view driver) {
  std::vector<std::string> keys = protocol_keys();
  const auto& own = driver_row(driver).keys;
  keys.insert(keys.end(), own.begin(), own.end());
  return keys;
}

std::unique_ptr<Instrument> make_instrument(const InstrumentSettings& settings, InstrumentContext context) {
  check_option_keys(settings);
  auto instrument = driver_row(settings.driver).make(settings, std::move(context));
  instrument->set_inputs(settings.inputs);
  check_outputs(*instrument);
  return instrument;
}

}  // namespace knudsen
