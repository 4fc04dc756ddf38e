#include "sim/apparatus/heater.hpp"

#include <algorithm>

#include "physics/flux/wire_ends.hpp"
#include "physics/sensors.hpp"

namespace knudsen::sim {
namespace {

constexpr double stefan_boltzmann = 5.670374419e-8;  // W/(m² K⁴)
constexpr double heater_emissivity = 0.06;
constexpr double lead_conductance = 1e-4;  // W/K
constexpr double sensing_current = 3e-4;   // A
constexpr double bridge_warm_up = 2;       // s
constexpr double heater_cool_down = 45;    // s

}  // namespace

Heater::Heater(const SimulatedRig& rig)
    : geometry_(rig.geometry),
      held_temperature_(rig.t_hot),
      bridge_(rig.bridge),
      temperature_(bridge_ ? rig.t_hot : rig.t_cold),
      parts_{{1, rig.heater_lag, {}}},
      dead_time_(rig.dead_time),
      ripple_{.deviation = 5e-5 * rig.noise, .correlation_time = 4} {
  const double loss = conductance(rig.t_cold, 0) * (temperature_ - rig.t_cold);
  for (const SlowLag& slow : rig.slow_lags) {
    parts_.front().share -= slow.share;
    parts_.push_back({slow.share, slow.time, {}});
  }
  hold_power(std::max(loss, sensing_power()));
}

void Heater::hold_power(double power) {
  for (PowerPart& part : parts_) part.power = {power, power};
  losses_ = {{time_, power}};
}

double Heater::delayed(double loss) {
  losses_.push_back({time_, loss});
  const double then = time_ - dead_time_;
  while (losses_[1].time < then) losses_.pop_front();
  const double weight = std::max(then - losses_[0].time, 0.0) / (losses_[1].time - losses_[0].time);
  return std::lerp(losses_[0].loss, losses_[1].loss, weight);
}

double Heater::power() const {
  double power = 0;
  for (const PowerPart& part : parts_) power += part.share * part.power.value;
  return power;
}

void Heater::advance(double step, double t_cold, double gas_conductance, Random& random) {
  time_ += step;
  ripple_.advance(step, random);
  const double unheated = t_cold + sensing_power() / conductance(t_cold, gas_conductance);
  if (bridge_ && unheated < held_temperature_) {
    temperature_ = relaxed(temperature_, held_temperature_, step, bridge_warm_up);
    const double loss = conductance(t_cold, gas_conductance) * (held_temperature_ - t_cold);
    const double felt = dead_time_ > 0 ? delayed(loss) : loss;
    for (PowerPart& part : parts_) part.power.follow(felt, step, part.time);
  } else {
    temperature_ = relaxed(temperature_, unheated, step, heater_cool_down);
    hold_power(sensing_power());
  }
}

double Heater::current() const {
  return std::sqrt(power() * (1 + ripple_.value) / pt100_resistance(temperature_));
}

double Heater::voltage() const {
  return current() * (pt100_resistance(temperature_) + heater_lead_resistance);
}

std::optional<double> Heater::passive_resistance() const {
  return bridge_ ? std::nullopt : std::optional(voltage() / current());
}

// The gas, radiation as εσA (T_H⁴ − T_C⁴) / (T_H − T_C), and conduction along a wire or else along the leads.
double Heater::conductance(double t_cold, double gas_conductance) const {
  const double t_hot = temperature_;
  const double sideways = gas_conductance + heater_emissivity * stefan_boltzmann * geometry_.area *
                                                (t_hot + t_cold) * (t_hot * t_hot + t_cold * t_cold);
  return geometry_.wire_conductivity ? WireEnds(geometry_, 1).total_power(sideways)
                                     : sideways + lead_conductance;
}

double Heater::sensing_power() const {
  return sensing_current * sensing_current * pt100_resistance(temperature_);
}

}  // namespace knudsen::sim
