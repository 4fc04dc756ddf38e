// The collision model of McCormack, Phys. Fluids 16, 2095 (1973). For one gas it is the S-model.
//
// Each species relaxes at a rate γ towards a source made of its low moments, so that those moments decay
// as they do under the Boltzmann operator. Between closed walls no species flows, and the force of thermal
// diffusion only shifts the densities. So neither the velocities nor that force appear here.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "physics/gas/collisions.hpp"
#include "physics/gas/composition.hpp"

namespace knudsen::kinetic {

inline constexpr std::size_t max_species = 2;
template <typename T>
using PerSpecies = std::array<T, max_species>;
/// Indexed by two species.
using PairMatrix = PerSpecies<PerSpecies<double>>;

/// The perturbation's parts along 1, c² − 3/2, c² P₂(μ) and c μ (c² − 5/2), with c the molecule's speed
/// over √(2kT/m) and μ the cosine of its angle to the radius. symmetry.cpp adapts the stress to cylinders.
enum Moment : std::size_t { density, temperature, stress, heat_flow, moment_count };

struct Constituent {
  double fraction;
  double molar_mass;  // kg/mol
};

/// One species or two at one temperature. Rates are per unit of pressure, in 1/(Pa s).
struct ModelGas {
  std::size_t count = 0;
  double temperature = 0;  // K
  PerSpecies<double> fraction{};
  PerSpecies<double> speed{};  // √(2kT/m), m/s
  PerSpecies<double> collision_rate{};
  /// d(moment of a)/dt = −p Σ_b decay[moment][a][b] (moment of b).
  std::array<PairMatrix, moment_count> decay{};
};

ModelGas model_gas(const std::vector<Constituent>& species, const PerSpecies<PerSpecies<Collision>>& pairs,
                   double kelvin);
ModelGas model_gas(const Composition& gas, double kelvin);

/// What the model gives in the continuum, in W/(m K): the first Chapman–Enskog approximation.
double model_conductivity(const ModelGas& gas);

/// Of the matrix's leading `count` rows and columns.
PairMatrix inverse(const PairMatrix& matrix, std::size_t count);

}  // namespace knudsen::kinetic
