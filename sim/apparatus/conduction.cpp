#include "sim/apparatus/conduction.hpp"

#include <algorithm>
#include <cmath>

#include "physics/flux/forward_model.hpp"

namespace knudsen::sim {
namespace {

constexpr int kinetic_fraction_steps = 10;
constexpr double presolved_pressure = 1.5;         // Pa
constexpr double least_corrected_pressure = 5e-3;  // Pa; below it the two models agree

/// Air that leaks in conducts beside the supplied gas, as nitrogen with α = 0.8.
double leaked_air_flux(Conditions conditions, double pressure) {
  static const SpeciesValues alpha{{"N2", 0.8}};
  static const Species& nitrogen = species_named("N2");
  if (pressure <= 0) return 0;
  conditions.gas = {{&nitrogen, 1}};
  return predict_flux(Model::sherman, conditions, alpha, pressure);
}

}  // namespace

Conduction::Conduction(const SimulatedRig& rig)
    : model_(rig.model),
      alphas_(rig.alphas),
      rig_{.t_hot = rig.t_hot,
           .t_cold = rig.t_cold,
           .geometry = rig.geometry,
           .alpha_wall = rig.alpha_wall,
           .conductivity = rig.conductivity} {
  if (model_ != Model::kinetic) return;
  // All is solved now: a solution in mid-run would hold up the instruments' replies.
  const auto gases = supplied_gases(rig);
  Composition all;
  for (const Species* gas : gases) all.push_back({gas, 1.0 / static_cast<double>(gases.size())});
  require_kinetic_gas(all);
  const int steps = gases.size() == 1 ? 0 : kinetic_fraction_steps;
  for (int step = 0; step <= steps; ++step) {
    const double x = static_cast<double>(step) / kinetic_fraction_steps;
    Conditions nominal = rig_;
    nominal.gas = normalised_composition({{gases.front(), 1 - x}, {gases.back(), x}});
    nodes_.push_back({nominal.gas, KineticSurrogate(nominal, presolved_pressure)});
  }
}

double Conduction::kinetic_correction(const KineticNode& node, Conditions conditions, double pressure) const {
  conditions.gas = node.gas;
  pressure = std::max(pressure, least_corrected_pressure);
  return node.surrogate.flux(conditions, component_alphas(node.gas, alphas_), pressure).q /
         predict_flux(Model::sherman, conditions, alphas_, pressure);
}

// The kinetic flux is within a few percent of the 1/q one, so their ratio takes a parabola in composition.
double Conduction::supplied_flux(const Conditions& conditions, double pressure) const {
  if (nodes_.empty()) return predict_flux(model_, conditions, alphas_, pressure);
  const double sherman = predict_flux(Model::sherman, conditions, alphas_, pressure);
  if (nodes_.size() == 1) return sherman * kinetic_correction(nodes_.front(), conditions, pressure);

  const double position =
      kinetic_fraction_steps * fraction_of(conditions.gas, *nodes_.back().gas.front().species);
  const double middle = std::clamp(std::round(position), 1.0, kinetic_fraction_steps - 1.0);
  const auto at = [&](double step) {
    return kinetic_correction(nodes_[static_cast<std::size_t>(step)], conditions, pressure);
  };
  const double s = position - middle;
  return sherman *
         (at(middle - 1) * s * (s - 1) / 2 + at(middle) * (1 - s * s) + at(middle + 1) * s * (s + 1) / 2);
}

void Conduction::drift(double time, double length, const FaultSchedule& faults) {
  for (auto& [name, alpha] : alphas_) {
    const Fault* fault = faults.active(Fault::Kind::surface_drift, name, time);
    if (fault != nullptr) alpha = std::clamp(alpha * std::exp(fault->size * length / 3600), 1e-3, 1.0);
  }
}

double Conduction::conductance(const GasSystem& gas, double t_hot, double t_cold) const {
  Conditions conditions = rig_;
  conditions.gas = gas.composition();
  conditions.t_cold = t_cold;
  conditions.t_hot = std::max(t_hot, t_cold + 0.1);  // the models need a heater that is the warmer
  double flux = leaked_air_flux(conditions, gas.air_pressure());
  if (!conditions.gas.empty()) flux += supplied_flux(conditions, gas.gas_pressure());
  return flux * rig_.geometry.area / (conditions.t_hot - t_cold);
}

}  // namespace knudsen::sim
