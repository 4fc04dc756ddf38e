// The values that pass between acquisition, the store and the fit.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "physics/gas/composition.hpp"

namespace knudsen {

namespace channel {
inline constexpr std::string_view pressure = "pressure";  // as the gauge reads: no zero, no transpiration
inline constexpr std::string_view heater_voltage = "heater_voltage";
inline constexpr std::string_view heater_current = "heater_current";
inline constexpr std::string_view bath_temperature = "bath_temperature";
// Logger files may hold these in place of voltage and current.
inline constexpr std::string_view heater_power = "heater_power";
inline constexpr std::string_view heater_temperature = "heater_temperature";
/// W/m², of a logger file that gives q: it then does not depend on the area.
inline constexpr std::string_view heat_flux = "heat_flux";
/// "flow_He", in Pa m³/s.
inline constexpr std::string_view flow_prefix = "flow_";
}  // namespace channel

struct Sample {
  std::string channel;
  double time = 0;   // s since the run began
  double value = 0;  // SI
  /// What the instrument gave (V, Ω, or SI if it converts by itself), so a corrected rig file can be applied.
  double raw = 0;
};

/// One channel's samples, in order of time.
struct Series {
  std::vector<double> time;
  std::vector<double> value;
};
using Channels = std::map<std::string, Series, std::less<>>;

/// A stretch of a run over which the samples are averaged.
struct Window {
  enum class Kind { baseline, point };  // a baseline gives the manometer's zero and the vacuum power

  Kind kind = Kind::point;
  int index = 0;     // of the point within its run, from 1; baselines are numbered apart
  double start = 0;  // s since the run began
  double end = 0;
  double target_pressure = 0;  // Pa; 0 if there was none
  int direction = 0;           // approached from below +1, from above −1
  bool settled = true;
  int segment = 0;  // counts resumptions; a baseline serves only the points of its own segment
};

/// One steady state of the rig. Uncertainties are standard, and independent from point to point.
struct Point {
  int index = 0;  // within its run, from 1
  double p = 0;   // Pa, in the chamber
  double q = 0;   // W/m²
  std::optional<double> u_p;
  std::optional<double> u_q;
  double t_hot = 0;                  // K
  double t_cold = 0;                 // K
  Composition gas;                   // as measured; empty where the run's nominal composition stands
  std::optional<double> u_fraction;  // of the largest mole fraction
  std::optional<double> voltage;     // V
  std::optional<double> current;     // A
  /// The vacuum power already taken off, in W: the heater's power is q·A + baseline.
  std::optional<double> baseline;
  std::optional<double> u_baseline;  // W; shared by the run's points, and not part of u_q
  std::optional<double> u_zero;      // Pa; likewise, and not part of u_p
  double transpiration = 1;          // p over the zeroed reading
  int direction = 0;
  bool settled = true;
  bool excluded = false;

  [[nodiscard]] bool has_uncertainty() const { return u_q.value_or(0) > 0 || u_p.value_or(0) > 0; }
  bool operator==(const Point&) const = default;
};

}  // namespace knudsen
