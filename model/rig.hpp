// The rig file: instruments say how to talk, channels say what a number means. See docs/reference/rig.md.
// Reading one opens no port, and any part of it may be missing.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/heater_calibration.hpp"
#include "model/instrument_settings.hpp"
#include "model/measurement.hpp"
#include "physics/flux/heat_flux.hpp"
#include "physics/sensors.hpp"

namespace knudsen {

/// [channel.NAME], where NAME is one of those in model/measurement.hpp.
struct RigChannel {
  /// What the instrument gives: volts, ohms of a Pt100, or the quantity itself in SI.
  enum class Signal { voltage, pt100, direct };

  std::string name;
  std::string instrument;  // empty for a constant, and in a rig that only serves imports
  std::string input;       // "101"; empty for an instrument with one input
  Signal signal = Signal::voltage;
  bool four_wire = true;  // of a Pt100
  double gain = 1;        // reading · gain + offset comes before all other conversions
  double offset = 0;
  std::optional<double> full_scale;  // Pa: the gauge's range, and for a voltage its pressure at 10 V
  std::optional<double> shunt;       // Ω
  std::optional<double> range;       // the meter's, in V or Ω
  std::optional<double> constant;    // SI
};

/// The SI value of a raw reading: the one conversion for live runs, refits and imports.
double channel_value(const RigChannel& channel, double raw);
/// Its inverse.
double channel_raw(const RigChannel& channel, double value);
/// Of the channel's value.
Dimension channel_dimension(std::string_view name);
/// What its instrument is asked to measure.
Input channel_input(const RigChannel& channel);

/// A flow at the very end of a controller's range is within it, whatever the rounding.
inline constexpr double flow_range_slack = 1 + 1e-9;

/// [gas.NAME]: a flow controller. Flows are in Pa m³/s.
struct RigGas {
  const Species* species = nullptr;
  std::string instrument;  // empty where the table only gives a pumping speed
  std::string unit = "A";
  std::optional<double> full_scale;     // if absent, the live rig asks the controller
  std::optional<double> min_flow;       // see lowest_flow
  std::optional<double> pumping_speed;  // m³/s

  [[nodiscard]] std::string name() const { return std::string(species->name); }
  /// min_flow, else 0.5 % of full scale (the control range of older Alicat units), else 0.
  [[nodiscard]] double lowest_flow() const;
};

/// [pressure_control]
struct RigControl {
  enum class Mode { flow, controller, manual };

  Mode mode = Mode::flow;      // the default is flow, or manual in a rig without flow controllers
  std::string instrument;      // the pressure controller
  std::string input;           // its channel
  std::optional<double> flow;  // the mixer's steady total; always given in controller mode
};

struct RigLimit {
  enum class Action { abort, pause };

  std::optional<double> value;
  Action action = Action::abort;
};

/// [limits]
struct RigLimits {
  RigLimit pressure;            // Pa
  RigLimit heater_temperature;  // K
  RigLimit bath_drift;          // K, from the bath's temperature when the run began
};

/// [uncertainty]: standard uncertainties. One that is absent has not been assessed.
struct RigUncertainty {
  // Relative:
  std::optional<double> pressure;       // the manometer's span
  std::optional<double> transpiration;  // of the correction, 1 − p/reading
  std::optional<double> voltage;        // if absent, see meter_uncertainty
  std::optional<double> shunt;
  std::optional<double> area;
  std::optional<double> r_hot;
  std::optional<double> r_cold;
  std::optional<double> gap;
  std::optional<double> length;
  std::optional<double> wire_conductivity;
  std::optional<double> flow;             // of each controller's reading
  std::optional<double> flow_full_scale;  // and, added to that, of its full scale
  std::optional<double> pumping_speed;    // of each gas's
  std::optional<double> conductivity;
  // Absolute:
  std::optional<double> pressure_zero;  // Pa
  std::optional<double> vacuum_power;   // W
  std::optional<double> t_hot;          // K
  std::optional<double> t_cold;         // K
  std::optional<double> alpha_wall;
  std::optional<double> composition;  // of the largest mole fraction
};

struct Rig {
  std::string file;  // its name in messages
  std::string text;  // UTF-8, as a run stores it

  std::optional<double> clock_rate;  // [clock] rate, which marks the rig as simulated

  Geometry geometry;               // from [heater] and [chamber]
  bool reference_geometry = true;  // a size is missing, so the reference rig's stands
  double alpha_wall = 1;
  std::optional<double> volume;         // m³
  std::optional<double> pumping_speed;  // m³/s, roughly, for planning; RigGas has each gas's own

  std::optional<HeaterCalibration> calibration;
  double lead_resistance = 0;         // Ω
  std::optional<ManometerHead> head;  // [channel.pressure] head_temperature and tube_diameter

  std::vector<InstrumentSettings> instruments;  // all in the file's order
  std::vector<RigChannel> channels;
  std::vector<RigGas> gases;
  RigControl control;
  RigLimits limits;
  RigUncertainty uncertainty;
  std::vector<std::pair<std::string, std::string>> uncertainty_text;  // its keys as written, for messages

  [[nodiscard]] bool simulated() const { return clock_rate.has_value(); }
  /// Whether the channel has an instrument or a constant.
  [[nodiscard]] bool reads(std::string_view channel) const;
  /// Whether any gas has a flow controller.
  [[nodiscard]] bool has_mixer() const;
  // Null if the rig has none.
  [[nodiscard]] const InstrumentSettings* find_instrument(std::string_view name) const;
  [[nodiscard]] const RigChannel* find_channel(std::string_view name) const;
  [[nodiscard]] const RigGas* find_gas(const Species& species) const;
  /// Throws InputError if the gas has no flow controller.
  [[nodiscard]] const RigGas& controller_of(const Species& species) const;
  /// The bath's temperature, where the file gives it in place of a sensor.
  [[nodiscard]] std::optional<double> constant_bath() const;
  /// Of the gases that have one.
  [[nodiscard]] SpeciesValues pumping_speeds() const;
};

/// Both throw an InputError that gives the line.
Rig parse_rig(std::string_view text, std::string_view file = "rig file");
Rig load_rig(const std::filesystem::path& file);

/// The standard uncertainty, in SI, that the meter's one-year specification gives a channel at this
/// value. Nothing if the channel's instrument has no specification.
std::optional<double> meter_uncertainty(const Rig& rig, std::string_view channel, double value);
/// The same for a raw reading.
std::optional<double> input_uncertainty(const InstrumentSettings& meter, const Input& input, double raw);

/// Whether the rig uses it to set a flow or a pressure.
bool moves_gas(const InstrumentSettings& instrument);

/// "flow_He"
std::string flow_channel(const Species& species);

}  // namespace knudsen
