#include "sim/setup.hpp"

#include <fmt/core.h>

#include "base/error.hpp"

namespace knudsen::sim {

std::vector<const Species*> supplied_gases(const Setup& setup) {
  std::vector<const Species*> gases;
  for (const Species& species : all_species()) {
    if (setup.alphas.contains(species.name)) gases.push_back(&species);
  }
  return gases;
}

double pumping_speed_of(const Setup& setup, const Species& gas) {
  const auto speed = setup.pumping_speeds.find(gas.name);
  return speed == setup.pumping_speeds.end() ? nominal_pumping_speed : speed->second;
}

void validate(const Setup& setup) {
  if (!(setup.speed > 0 && setup.speed <= 1e6)) throw InputError("--speed must be above 0 and at most 1e6");
  if (!(setup.noise >= 0 && setup.noise <= 1000)) throw InputError("--noise must be from 0 to 1000");
  if (setup.leak < 0) throw InputError("--leak must not be negative");
  if (setup.alphas.empty()) throw InputError("--alpha must name a gas, such as He=0.3");
  for (const auto& [name, alpha] : setup.alphas) {
    if (!(alpha > 0 && alpha <= 1)) {
      throw InputError(fmt::format("--alpha: {} must be above 0 and at most 1, not {}", name, alpha));
    }
    knudsen::validate(Conditions{.gas = {{&species_named(name), 1}},
                                 .t_hot = setup.t_hot,
                                 .t_cold = setup.t_cold,
                                 .geometry = setup.geometry,
                                 .alpha_wall = setup.alpha_wall});
  }
  if (setup.t_cold < 200 || setup.t_hot > 600) {
    throw InputError("--t-cold and --t-hot must lie between 200 K and 600 K; a bare number is in K");
  }
  for (const auto& [name, speed] : setup.pumping_speeds) {
    if (!setup.alphas.contains(name)) {
      throw InputError(fmt::format("--pumping-speed names {}, which --alpha does not", name));
    }
    if (!(speed > 0)) throw InputError(fmt::format("--pumping-speed: {} must be above zero", name));
  }
  if (setup.mixer.mks946 && setup.alphas.size() > 6)
    throw InputError("--mixer mks-946 takes at most 6 gases");
  if (setup.control == Control::controller && setup.readout != "mks-946" && setup.readout != "mks-pr4000b") {
    throw InputError("--control controller needs --readout mks-946 or mks-pr4000b");
  }
}

}  // namespace knudsen::sim
