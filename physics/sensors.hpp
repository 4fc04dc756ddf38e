// How the rig's sensors respond.
#pragma once

#include "physics/gas/composition.hpp"

namespace knudsen {

/// IEC 60751, in K and Ω.
double pt100_resistance(double temperature);
double pt100_temperature(double resistance);

/// A heated manometer head, which reads high by thermal transpiration.
struct ManometerHead {
  double temperature = 0;         // K
  double tube_diameter = 4.6e-3;  // m

  bool operator==(const ManometerHead&) const = default;
};

/// Chamber pressure over the head's reading (Takaishi and Sensui, Trans. Faraday Soc. 59, 2503),
/// averaged by mole fraction. A gas without constants takes those of N2.
double transpiration_ratio(const Composition& gas, double reading, double t_chamber,
                           const ManometerHead& head);
bool has_transpiration_constants(const Species& gas);

}  // namespace knudsen
