// Which rig is simulated. The defaults give two Alicats on one port and a 34970A that reads all else.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "base/constants.hpp"
#include "physics/flux/heat_flux.hpp"
#include "sim/fault.hpp"

namespace knudsen::sim {

/// What sets the chamber's pressure.
enum class Control {
  flow,        // the mixer's whole flow enters the chamber
  controller,  // the readout works a valve that admits part of the flow
  manual,      // a person works that valve
};

enum class Firmware { v10, v5, gp };

struct SimulatedMixer {
  Firmware firmware = Firmware::v10;
  bool totalizer = false;
  bool streaming = false;  // the first unit starts out streaming
  bool analog_setpoint = false;
  bool locked = false;  // the front panels
  bool mks946 = false;  // in place of the Alicats
  bool ramp = false;    // the set-points move at a limited rate
};

/// A share of the heater's power that follows its loss slowly, as leads and foil would make it.
struct SlowLag {
  double share = 0;
  double time = 0;  // s
};

struct SimulatedRig {
  double speed = 1;
  std::uint64_t seed = 1;
  double noise = 1;  // scales all random noise

  SpeciesValues alphas{{"He", 0.3}, {"Ar", 0.85}};  // the truth; each gas gets a flow controller
  Model model = Model::sherman;
  Geometry geometry;
  double alpha_wall = 1;
  ConductivityLaw conductivity = ConductivityLaw::published;
  double t_hot = 340;                 // K
  double t_cold = zero_celsius + 20;  // K
  double heater_lag = 15;             // s, of the bridge's power behind the heater's loss
  std::vector<SlowLag> slow_lags;
  double dead_time = 0;  // s before the power begins to follow

  SpeciesValues pumping_speeds;  // m³/s, where it is not `nominal_pumping_speed`
  double leak = 1e-7;            // Pa m³/s of air
  bool pump = true;
  bool bridge = true;

  Control control = Control::flow;
  SimulatedMixer mixer;
  std::string meter = "keysight-34970a";
  std::string readout;  // reads the manometer in place of the meter
  std::string bath;     // reads the bath in place of the meter
  bool tcp = false;
  bool prologix = false;  // the meters share a GPIB adapter

  std::vector<Fault> faults;
};

// The rig's fixed parts.
inline constexpr double nominal_pumping_speed = 0.12;  // m³/s
inline constexpr double chamber_volume = 2e-3;         // m³, with its pipes
inline constexpr double controller_full_scale = 100 * sccm;
inline constexpr double manometer_full_scale = 0.1 * torr;
inline constexpr double manometer_head_temperature = zero_celsius + 45;
inline constexpr double heater_lead_resistance = 0.05;  // Ω
inline constexpr double shunt_resistance = 10;          // Ω

/// The gases that have a true α, in the order of the species table.
std::vector<const Species*> supplied_gases(const SimulatedRig& rig);
double pumping_speed_of(const SimulatedRig& rig, const Species& gas);

/// Throws InputError for a rig that cannot be.
void validate(const SimulatedRig& rig);

}  // namespace knudsen::sim
