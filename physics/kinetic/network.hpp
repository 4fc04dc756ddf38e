// The kinetic solution as a network of thermal resistances.
//
// Each species passes heat through the heater's surface, with the resistance of free flight, and then
// through the gas, which the species share. The linear solution gives the gas's resistance exactly. It is of
// order one and varies slowly, so it is what gets interpolated, and a finite ΔT enters through each part.
// The solution is a monatomic gas's. A polyatomic gas takes that resistance at its own q_FM/q_C.
#pragma once

#include "physics/flux/heat_flux.hpp"
#include "physics/kinetic/linear_problem.hpp"

namespace knudsen::kinetic {

/// The least α that is solved for, and the greatest. The gas's resistance is held constant beyond them.
inline constexpr double least_solved_alpha = 1e-3;
inline constexpr double greatest_solved_alpha = 1.5;

/// With a diffuse outer wall it is in units of the continuum's resistance, and Sherman's formula amounts to
/// a shared part of 1 and nothing else.
struct GasResistance {
  double shared = 0;
  PerSpecies<double> own{};  // in series with each species' surface, times its weight

  void add(double scale, const GasResistance& other) {
    shared += scale * other.shared;
    for (std::size_t a = 0; a < max_species; ++a) own[a] += scale * other.own[a];
  }
};

/// What the network needs of the conditions. Rarefaction, here, is q_FM/q_C with every α = 1.
class Network {
 public:
  /// For a monatomic gas and a vanishing ΔT.
  Network(const ModelGas& gas, const Gap& gap);
  explicit Network(const Conditions& conditions);

  [[nodiscard]] const ModelGas& gas() const { return gas_; }
  [[nodiscard]] const Gap& gap() const { return gap_; }

  /// At which to take the gas's resistance: with the conductivity's mean between the walls, and held
  /// within the range beyond which the resistance no longer changes the flux.
  [[nodiscard]] double rarefaction(double pressure) const;
  /// Of the linear problem with this rarefaction.
  [[nodiscard]] double linear_pressure(double rarefaction) const;

  /// In a solution at that pressure.
  [[nodiscard]] GasResistance resistance(const LinearSolution& solution, const PerSpecies<double>& alphas,
                                         double rarefaction) const;

  /// q/(p ΔT), in m/(s K).
  [[nodiscard]] double conductance(const GasResistance& resistance, const PerSpecies<double>& alphas,
                                   double pressure) const;

 private:
  /// The flux in free flight with every α = 1, and in the continuum.
  struct Limits {
    double free_conductance;          // q/(p ΔT)
    PerSpecies<double> weight;        // each species' share of that
    double rarefaction_per_pressure;  // at T_C
  };

  /// What the heater finds one conduction length away, where the molecules that reach it start.
  struct IncomingGas {
    double local;       // the share of the gas's warming that remains there
    double wall;        // what collisions leave of the cold wall's resistance
    double area_ratio;  // A1/A2, or 0 for a wall whose own temperature jump does not count
  };

  [[nodiscard]] IncomingGas incoming_gas(double rarefaction) const;
  /// The α of the surface's resistance. The cold plate's counts with it where the two are alike.
  [[nodiscard]] double surface_alpha(double alpha) const;
  /// `linear` is the flux for a vanishing ΔT, over that of free flight with every α = 1.
  [[nodiscard]] double warm_gas_factor(double linear, const PerSpecies<double>& alphas,
                                       const IncomingGas& around) const;

  ModelGas gas_;
  Gap gap_;
  double wall_resistance_;  // 1/α_C − 1, or 0 between like walls
  Limits solved_;           // of the monatomic gas
  Limits real_;             // with the molecules' internal energy
  double warming_ = 0;      // ΔT/T_C
  double exponent_ = 0;     // κ ∝ T^ω between the walls
};

}  // namespace knudsen::kinetic
