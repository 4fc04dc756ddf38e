#include "drivers/sim/options.hpp"

#include <fmt/core.h>

#include "physics/error.hpp"

namespace knudsen::sim {

std::vector<const Species*> supplied_gases(const Options& options) {
  std::vector<const Species*> gases;
  for (const Species& species : all_species()) {
    if (options.alphas.contains(species.name)) gases.push_back(&species);
  }
  return gases;
}

void validate(const Options& options) {
  if (!(options.speed > 0 && options.speed <= 1e6))
    throw InputError("--speed must be above 0 and at most 1e6");
  if (!(options.noise >= 0 && options.noise <= 1000)) throw InputError("--noise must be from 0 to 1000");
  if (options.leak < 0) throw InputError("--leak must not be negative");
  if (options.alphas.empty()) throw InputError("--alpha must name a gas, such as He=0.3");
  for (const auto& [name, alpha] : options.alphas) {
    if (!(alpha > 0 && alpha <= 1)) {
      throw InputError(fmt::format("--alpha: {} must be above 0 and at most 1, not {}", name, alpha));
    }
    knudsen::validate(Conditions{.gas = {{&species_named(name), 1}},
                                 .t_hot = options.t_hot,
                                 .t_cold = options.t_cold,
                                 .geometry = options.geometry,
                                 .alpha_wall = options.alpha_wall});
  }
  if (options.t_cold < 200 || options.t_hot > 600) {
    throw InputError("--t-cold and --t-hot must lie between 200 K and 600 K; a bare number is in K");
  }
  for (const auto& [name, speed] : options.pumping_speeds) {
    if (!options.alphas.contains(name)) {
      throw InputError(fmt::format("--pumping-speed names {}, which --alpha does not", name));
    }
    if (!(speed > 0)) throw InputError(fmt::format("--pumping-speed: {} must be above zero", name));
  }
  if (options.control == Control::controller && options.readout != "mks-946" &&
      options.readout != "mks-pr4000b") {
    throw InputError("--control controller needs --readout mks-946 or mks-pr4000b");
  }
}

}  // namespace knudsen::sim
