#include "physics/convection/van_der_waals.hpp"

#include <boost/math/quadrature/gauss_kronrod.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "physics/gas/vapour.hpp"

namespace knudsen {
namespace {

constexpr double simplified_tolerance = 0.02;

WaalsNumbers pure_waals_numbers(const Species& gas, double temperature, double pressure) {
  if (gas.name == "C2H4") {
    // The constants, per unit mass, of the method's worked example. The critical point gives 0.4 % less.
    const double rt = 296.4 * temperature;
    return {588.3 * pressure / (rt * rt), 0.002079 * pressure / rt};
  }
  const double t = temperature / gas.critical.temperature;
  const double p = pressure / gas.critical.pressure;
  return {27 * p / (64 * t * t), p / (8 * t)};
}

/// The same gas at the same pressure, `ratio` times as hot.
WaalsNumbers heated_by(WaalsNumbers numbers, double ratio) {
  return {numbers.a / (ratio * ratio), numbers.b / ratio};
}

/// Of z³ + c2 z² + c1 z + c0, by the formulas of Cardano and Viète.
double largest_cubic_root(double c2, double c1, double c0) {
  const double q = (c2 * c2 - 3 * c1) / 9;
  const double r = (9 * c2 * c1 - 2 * c2 * c2 * c2 - 27 * c0) / 54;
  const double discriminant = r * r - q * q * q;
  if (discriminant >= 0) {
    return std::cbrt(r + std::sqrt(discriminant)) + std::cbrt(r - std::sqrt(discriminant)) - c2 / 3;
  }
  return 2 * std::sqrt(q) * std::cos(std::acos(std::min(1.0, r / std::sqrt(q * q * q))) / 3) - c2 / 3;
}

/// The model's own liquid lies below its critical temperature, 8a/27Rb, and above its critical density, 1/3b.
void refuse_liquid(const Plate& plate) {
  const double coldest = std::min(plate.t_wall, plate.t_gas);
  const WaalsNumbers numbers = waals_numbers(plate.gas, coldest, plate.pressure);
  const bool model_liquid =
      8 * numbers.a > 27 * numbers.b && waals_compressibility(numbers, StateEquation::cubic) < 3 * numbers.b;
  if (!model_liquid && condensing_species(plate.gas, coldest, plate.pressure) == nullptr) return;
  throw InputError(
      fmt::format("{} forms a liquid at {:.5g} K and {:.6g} Pa, and the method is for a gas; lower the "
                  "pressure or raise the {} temperature",
                  format_composition(plate.gas), coldest, plate.pressure,
                  plate.t_wall < plate.t_gas ? "wall's" : "gas's"));
}

std::vector<std::string> waals_warnings(const Plate& plate, const WaalsTransfer& result, double cubic_ratio) {
  std::vector<std::string> warnings = temperature_warnings(plate.gas, plate.t_gas);
  append_warnings(warnings, density_warnings(plate.gas, plate.t_gas, plate.pressure));
  append_warnings(warnings, laminar_warnings(result.mean.grashof, result.mean.prandtl, thin_layer_rayleigh));
  if (std::max(std::abs(result.z_cubic / result.z - 1), std::abs(result.nusselt_ratio / cubic_ratio - 1)) >
      simplified_tolerance) {
    warnings.push_back(fmt::format(
        "the simplified equation of state departs from the cubic by more than {:.0f} %; use --eos cubic",
        100 * simplified_tolerance));
  }
  if (result.mean.prandtl < 0.6) {
    warnings.emplace_back(
        "the Prandtl number is below 0.6, where the inertia that the method leaves out lowers h greatly");
  }
  return warnings;
}

}  // namespace

WaalsNumbers waals_numbers(const Composition& gas, double temperature, double pressure) {
  double root_a = 0;
  double b = 0;
  for (const auto& [species, fraction] : gas) {
    const WaalsNumbers pure = pure_waals_numbers(*species, temperature, pressure);
    root_a += fraction * std::sqrt(pure.a);
    b += fraction * pure.b;
  }
  return {root_a * root_a, b};
}

double waals_compressibility(WaalsNumbers numbers, StateEquation equation) {
  if (equation == StateEquation::simplified) return 1 / (1 + numbers.a - numbers.b);
  return largest_cubic_root(-1 - numbers.b, numbers.a, -numbers.a * numbers.b);
}

double waals_nusselt_ratio(WaalsNumbers numbers, StateEquation equation, double buoyancy) {
  const double z = waals_compressibility(numbers, equation);
  // The mean of the U that solves U″ = −s with U(0) = U(1) = 0 is the integral of s η(1 − η)/2.
  const auto weighted_lightness = [&](double eta) {
    const double ratio = 1 + buoyancy * (1 - eta) * (1 - eta);
    const double density = z / (ratio * waals_compressibility(heated_by(numbers, ratio), equation));
    return (1 - density) / buoyancy * eta * (1 - eta) / 2;
  };
  const double mean =
      boost::math::quadrature::gauss_kronrod<double, 15>::integrate(weighted_lightness, 0.0, 1.0, 8, 1e-7);
  return std::pow(40 * mean, 0.25);
}

WaalsTransfer van_der_waals_plate(const Plate& plate, StateEquation equation) {
  const double buoyancy = plate_buoyancy(plate, plate.t_gas);
  refuse_liquid(plate);
  WaalsTransfer result{};
  result.numbers = waals_numbers(plate.gas, plate.t_gas, plate.pressure);
  result.z = waals_compressibility(result.numbers, equation);
  result.z_cubic = waals_compressibility(result.numbers, StateEquation::cubic);
  result.nusselt_ratio = waals_nusselt_ratio(result.numbers, equation, buoyancy);
  if (result.z <= 0 || std::isnan(result.nusselt_ratio)) {
    throw InputError("the simplified equation of state fails at this density; use --eos cubic");
  }

  GasProperties gas = ideal_gas_properties(plate.gas, plate.t_gas, plate.pressure, plate.mixing);
  gas.density /= result.z;
  result.density = gas.density;
  const double rayleigh = gas.grashof(buoyancy, plate.height) * gas.prandtl();
  result.thickness = plate.height * std::pow(320 / rayleigh, 0.25) / result.nusselt_ratio;
  result.h_local = 2 * gas.conductivity / result.thickness;
  // h falls as x^−¼ along the plate.
  result.mean =
      plate_transfer(plate, gas, buoyancy, 4.0 / 3 * result.h_local * plate.height / gas.conductivity);
  result.mean.warnings =
      waals_warnings(plate, result, waals_nusselt_ratio(result.numbers, StateEquation::cubic, buoyancy));
  return result;
}

}  // namespace knudsen
