#pragma once

namespace knudsen {

// Exact in the SI of 2019.
inline constexpr double boltzmann = 1.380649e-23;             // J/K
inline constexpr double avogadro = 6.02214076e23;             // 1/mol
inline constexpr double gas_constant = boltzmann * avogadro;  // J/(mol K)

// Exact by convention.
inline constexpr double standard_gravity = 9.80665;  // m/s²
inline constexpr double atmosphere = 101325.0;       // Pa
inline constexpr double torr = atmosphere / 760.0;   // Pa
inline constexpr double zero_celsius = 273.15;       // K

/// Gas flow is a throughput, Pa m³/s, at the controllers' standard temperature.
inline constexpr double sccm = atmosphere * 1e-6 / 60.0;

}  // namespace knudsen
