#include "physics/sensors.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/constants.hpp"

namespace knudsen {
namespace {

// IEC 60751.
constexpr double pt100_r0 = 100;
constexpr double pt100_a = 3.9083e-3;
constexpr double pt100_b = -5.775e-7;
constexpr double pt100_c = -4.183e-12;  // below 0 °C only

/// For pressure in Torr and diameter in mm. Not checked against the paper: see docs/physics/heat-flux.md.
struct TranspirationConstants {
  std::string_view gas;
  double a;
  double b;
  double c;
};

constexpr std::array<TranspirationConstants, 8> transpiration_table{{
    {"N2", 12e5, 1000, 14},  // first, as it stands in for the gases that are missing
    {"He", 1.5e5, 115, 19},
    {"Ne", 2.65e5, 188, 30},
    {"Ar", 10.8e5, 808, 15.6},
    {"Kr", 14.5e5, 1500, 13.7},
    {"Xe", 35e5, 4140, 10},
    {"H2", 1.24e5, 800, 10.6},
    {"O2", 8e5, 1750, 0},
}};

const TranspirationConstants& transpiration_constants(const Species& gas) {
  for (const auto& row : transpiration_table) {
    if (row.gas == gas.name) return row;
  }
  return transpiration_table.front();
}

}  // namespace

double pt100_resistance(double temperature) {
  const double t = temperature - zero_celsius;
  const double cold_term = t < 0 ? pt100_c * (t - 100) * t * t * t : 0;
  return pt100_r0 * (1 + pt100_a * t + pt100_b * t * t + cold_term);
}

double pt100_temperature(double resistance) {
  const double discriminant = pt100_a * pt100_a - 4 * pt100_b * (1 - resistance / pt100_r0);
  double temperature = zero_celsius + (std::sqrt(discriminant) - pt100_a) / (2 * pt100_b);
  // The quadratic is exact from 0 °C up; below, each pass gains a digit on the quartic.
  for (int pass = 0; resistance < pt100_r0 && pass < 12; ++pass) {
    temperature += (resistance - pt100_resistance(temperature)) / (pt100_r0 * pt100_a);
  }
  return temperature;
}

double transpiration_ratio(const Composition& gas, double reading, double t_chamber,
                           const ManometerHead& head) {
  const double x =
      2 * (std::max(reading, 0.0) / torr) * (head.tube_diameter * 1e3) / (t_chamber + head.temperature);
  double ratio = 0;
  for (const auto& [species, fraction] : gas) {
    const auto& constants = transpiration_constants(*species);
    const double f = constants.a * x * x + constants.b * x + constants.c * std::sqrt(x);
    ratio += fraction * (f + std::sqrt(t_chamber / head.temperature)) / (f + 1);
  }
  return ratio;
}

bool has_transpiration_constants(const Species& gas) { return transpiration_constants(gas).gas == gas.name; }

}  // namespace knudsen
