#include "physics/convection/plate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "physics/gas/vapour.hpp"

namespace knudsen {
namespace {

constexpr double campo_factor = 0.549;
constexpr double campo_exponent = 0.42;
constexpr double churchill_chu_lowest_rayleigh = 0.1;

double campo_nusselt(double grashof, double prandtl) {
  return campo_factor * std::pow(grashof, 0.25) * std::pow(prandtl, campo_exponent);
}

double churchill_chu_nusselt(double grashof, double prandtl) {
  return 0.68 + 0.67 * std::pow(grashof * prandtl, 0.25) /
                    std::pow(1 + std::pow(0.492 / prandtl, 9.0 / 16), 4.0 / 9);
}

PlateTransfer film_transfer(const Plate& plate, double (*nusselt)(double, double), double lowest_rayleigh) {
  const double film = (plate.t_wall + plate.t_gas) / 2;
  const double buoyancy = plate_buoyancy(plate, film);
  const GasProperties gas = gas_properties(plate.gas, film, plate.pressure, plate.mixing);
  const double grashof = gas.grashof(buoyancy, plate.height);
  PlateTransfer transfer = plate_transfer(plate, gas, buoyancy, nusselt(grashof, gas.prandtl()));
  transfer.warnings = temperature_warnings(plate.gas, film);
  append_warnings(transfer.warnings, density_warnings(plate.gas, film, plate.pressure));
  append_warnings(transfer.warnings, laminar_warnings(grashof, gas.prandtl(), lowest_rayleigh));
  if (const Species* species =
          condensing_species(plate.gas, std::min(plate.t_wall, plate.t_gas), plate.pressure)) {
    transfer.warnings.push_back(fmt::format(
        "{} would condense at the colder temperature, and the method leaves out latent heat", species->name));
  }
  return transfer;
}

}  // namespace

PlateTransfer campo_plate(const Plate& plate) {
  PlateTransfer transfer = film_transfer(plate, campo_nusselt, thin_layer_rayleigh);
  append_warnings(transfer.warnings, campo_warnings(transfer.prandtl));
  return transfer;
}

PlateTransfer churchill_chu_plate(const Plate& plate) {
  return film_transfer(plate, churchill_chu_nusselt, churchill_chu_lowest_rayleigh);
}

double campo_h_over_b(const GasProperties& gas) {
  return gas.conductivity * std::sqrt(gas.density / gas.viscosity) * std::pow(gas.prandtl(), campo_exponent);
}

std::vector<std::string> campo_warnings(double prandtl) {
  if (prandtl >= 0.1 && prandtl <= 1) return {};
  return {"the Prandtl number is outside the range of Campo's correlation, 0.1 to 1"};
}

double plate_buoyancy(const Plate& plate, double temperature) {
  // A rounding error's worth, as between "300 K" and "26.85 degC", counts as none.
  if (std::abs(plate.t_wall - plate.t_gas) < 1e-9 * temperature) {
    throw InputError("the wall and the gas are at the same temperature, so nothing flows; make them differ");
  }
  return (plate.t_wall - plate.t_gas) / temperature;
}

PlateTransfer plate_transfer(const Plate& plate, const GasProperties& gas, double buoyancy, double nusselt) {
  const double h = nusselt * gas.conductivity / plate.height;
  const double b = campo_factor * std::pow(standard_gravity * std::abs(buoyancy) / plate.height, 0.25);
  return {h, nusselt, gas.grashof(buoyancy, plate.height), gas.prandtl(), h / b, {}};
}

std::vector<std::string> laminar_warnings(double grashof, double prandtl, double lowest_rayleigh) {
  if (grashof >= 1e9) {
    return {
        "the Grashof number is above the laminar range, which ends at 1e9; turbulence would carry more heat"};
  }
  if (grashof * prandtl < lowest_rayleigh) {
    return {
        fmt::format("the Rayleigh number is below the method's range, which starts at {:g}; the boundary "
                    "layer is not thin",
                    lowest_rayleigh)};
  }
  return {};
}

}  // namespace knudsen
