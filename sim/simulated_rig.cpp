#include "sim/simulated_rig.hpp"

#include <fmt/format.h>

#include "base/error.hpp"
#include "model/setup/geometry_text.hpp"

namespace knudsen::sim {

std::vector<const Species*> supplied_gases(const SimulatedRig& rig) {
  std::vector<const Species*> gases;
  for (const Species& species : all_species()) {
    if (rig.alphas.contains(species.name)) gases.push_back(&species);
  }
  return gases;
}

double pumping_speed_of(const SimulatedRig& rig, const Species& gas) {
  const auto speed = rig.pumping_speeds.find(gas.name);
  return speed == rig.pumping_speeds.end() ? nominal_pumping_speed : speed->second;
}

void validate(const SimulatedRig& rig) {
  if (!(rig.speed > 0 && rig.speed <= 1e6)) throw InputError("--speed must be above 0 and at most 1e6");
  if (!(rig.noise >= 0 && rig.noise <= 1000)) throw InputError("--noise must be from 0 to 1000");
  require_known_area(rig.geometry);
  if (!(rig.dead_time >= 0)) throw InputError("--dead-time must not be negative");
  double slow_share = 0;
  for (const SlowLag& lag : rig.slow_lags) {
    slow_share += lag.share;
    if (!(lag.share >= 0 && slow_share < 1 && lag.time > 0))
      throw InputError(
          "--slow-lag needs shares from 0 to under 100 % in all and times above 0, as in 5%,120s");
  }
  if (rig.leak < 0) throw InputError("--leak must not be negative");
  if (rig.alphas.empty()) throw InputError("--alpha must name a gas, such as He=0.3");
  for (const auto& [name, alpha] : rig.alphas) {
    if (!(alpha > 0 && alpha <= 1)) {
      throw InputError(fmt::format("--alpha: {} must be above 0 and at most 1, not {}", name, alpha));
    }
    knudsen::validate(Conditions{.gas = {{&species_named(name), 1}},
                                 .t_hot = rig.t_hot,
                                 .t_cold = rig.t_cold,
                                 .geometry = rig.geometry,
                                 .alpha_wall = rig.alpha_wall});
  }
  if (rig.t_cold < 200 || rig.t_hot > 600) {
    throw InputError("--t-cold and --t-hot must lie between 200 K and 600 K; a bare number is in K");
  }
  for (const auto& [name, speed] : rig.pumping_speeds) {
    if (!rig.alphas.contains(name)) {
      throw InputError(fmt::format("--pumping-speed names {}, which --alpha does not", name));
    }
    if (!(speed > 0)) throw InputError(fmt::format("--pumping-speed: {} must be above zero", name));
  }
  if (rig.mixer.mks946 && rig.alphas.size() > 6) throw InputError("--mixer mks-946 takes at most 6 gases");
  if (rig.control == Control::controller && rig.readout != "mks-946" && rig.readout != "mks-pr4000b") {
    throw InputError("--control controller needs --readout mks-946 or mks-pr4000b");
  }
}

}  // namespace knudsen::sim
