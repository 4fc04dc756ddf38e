// What a rig file says about one instrument, as plain values.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "base/units.hpp"

namespace knudsen {

/// One quantity that an instrument is to measure.
struct Input {
  /// A scanner's channel ("101"), a readout's ("1") or a reply's field; empty for the only or usual one.
  std::string id;
  Dimension dimension = Dimension::voltage;  // one of measured_dimensions()
  std::optional<double> range;               // V, A or Ω; a meter ranges by itself without it
  bool four_wire = true;                     // for a resistance

  bool operator==(const Input&) const = default;
};

/// One flow controller on an instrument's port.
struct FlowUnit {
  std::string id;                    // Alicat's letter, or a 946's channel
  std::optional<double> full_scale;  // Pa m³/s; stands in if the unit does not tell
};

/// Values as text: "9600", "true", "0.5 s", "\r\n" (the characters themselves).
using Options = std::map<std::string, std::string, std::less<>>;

struct InstrumentSettings {
  std::string name;
  std::string driver;
  std::string port;  // a device, tcp://host:port, or replay://trace-file
  Options options;   // any of option_keys(driver)

  // What the rig uses of it. The safe state covers these outputs and leaves any others alone.
  std::vector<Input> inputs;
  std::vector<FlowUnit> flow_units;
  std::optional<std::string> pressure_loop;  // the input whose pressure it is to control
};

/// A setting that the driver cannot use.
struct SettingError : InputError {
  SettingError(std::string bad_key, const std::string& message, std::string bad_id = {})
      : InputError(message), key(std::move(bad_key)), id(std::move(bad_id)) {}

  std::string key;  // "driver", "port", an option's key, "input", "range", "unit" or "pressure_loop"
  std::string id;   // of the input or flow unit at fault
};

}  // namespace knudsen
