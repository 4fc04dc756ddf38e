// Heat flux from a heater to the cold wall around it, in W per m² of the heater.
// After Yamaguchi, Hosoi, Matsuda and Niimi; see docs/physics/heat-flux.md.
#pragma once

#include <string_view>
#include <vector>

#include "physics/flux/geometry.hpp"
#include "physics/gas/composition.hpp"
#include "physics/gas/transport.hpp"

namespace knudsen {

enum class Model { sherman, free_molecular, kinetic };

/// As JSON and the store have it.
std::string_view model_name(Model model);
/// As people read it: "1/q" for "sherman".
std::string_view model_label(std::string_view name);
std::string_view model_label(Model model);
Model parse_model(std::string_view name);

/// All that the flux depends on, apart from the pressure and the heater's α.
struct Conditions {
  Composition gas;
  double t_hot = 0;   // K
  double t_cold = 0;  // K
  Geometry geometry;
  double alpha_wall = 1;  // unless the geometry has like walls
  ConductivityLaw conductivity = ConductivityLaw::published;
};

/// Throws InputError for what no rig can be, such as T_H ≤ T_C.
void validate(const Conditions& conditions);

/// q_FM / (α p) = ΔT/(8 T_C) Σ χ v̄ (γ+1)/(γ−1), in m/s.
double free_molecular_slope(const Conditions& conditions);

/// q_C: Fourier's law across the gap, with κ a power of T.
double continuum_flux(const Conditions& conditions);

/// What an outer wall that accommodates only partly adds to 1/α: (A1/A2)(1/α_C − 1) = fixed + alike/α.
struct WallResistance {
  double fixed = 0;
  double alike = 0;  // where the wall's α is the heater's
};
WallResistance wall_resistance(double alpha_wall, const Geometry& geometry);

// The two templates below serve predictions with plain numbers, and fits with Ceres's Jets.

/// The α that the flux shows: 1/α_seen = 1/α + wall, with the wall's resistance as above.
template <typename T>
T seen_alpha(const T& alpha, const WallResistance& wall) {
  return alpha / (1.0 + wall.alike + alpha * wall.fixed);
}

/// Sherman's interpolation, 1/q = 1/q_FM + 1/q_C, in a form that holds at p = 0 and at 1/q_C = 0.
template <typename T>
T sherman_flux(const T& q_fm, double inverse_q_c) {
  return q_fm / (1.0 + q_fm * inverse_q_c);
}

/// Each component's share of the free-molecular flux at equal α: χ/√m · (γ+1)/(γ−1), normalised.
std::vector<double> mixing_weights(const Composition& gas, double temperature);

/// The α of each component in turn. Throws InputError if one is missing; ignores the others.
std::vector<double> component_alphas(const Composition& gas, const SpeciesValues& alphas);

/// The mixing theory: α_mix = Σ w_i α_i with the weights above.
double mixture_alpha(const Composition& gas, const SpeciesValues& alphas, double temperature);

/// The components' α that one effective α stands for: they are in the ratio of the `pure` gases' values, or
/// equal if any of those is missing, and their α_mix is `effective`. Proportional to `effective`.
std::vector<double> split_effective_alpha(const Conditions& conditions, double effective,
                                          const SpeciesValues& pure = {});

/// v_0 = √(2kT/m_0), with m_0 the mean mass.
double most_probable_speed(const Composition& gas, double temperature);

/// δ = length · p / (μ v_0), with μ by Wilke's rule.
double rarefaction(const Composition& gas, double temperature, double pressure, double length);

/// q* = q T_C / (p v_0 ΔT).
double dimensionless_flux(const Conditions& conditions, double pressure, double q);

}  // namespace knudsen
