// The linear kinetic problem against conservation laws, limits and published tables.
#include <cmath>

#include "base/constants.hpp"
#include "physics/gas/chapman_enskog.hpp"
#include "physics/kinetic/linear_problem.hpp"
#include "tests/support/catch.hpp"

namespace knudsen::kinetic {
namespace {

ModelGas room_gas(std::string_view composition) { return model_gas(parse_composition(composition), 300); }

Gap sphere_gap(double ratio, double alpha_wall = 1) { return {{.r_hot = 1, .r_cold = ratio}, alpha_wall}; }
Gap wire_gap(double ratio, double alpha_wall = 1) {
  return {{.r_hot = 1, .r_cold = ratio, .shape = Shape::wire}, alpha_wall};
}
Gap plate_gap(double alpha_wall = 1) {
  return {{.r_hot = 0, .r_cold = 1, .shape = Shape::plates}, alpha_wall};
}

/// In the continuum, from the rates at which the stress decays.
double model_viscosity(const ModelGas& gas) {
  const PairMatrix times = inverse(gas.decay[stress], gas.count);
  return gas.fraction[0] * (times[0][0] + times[0][1]) + gas.fraction[1] * (times[1][0] + times[1][1]);
}

/// At which δ = p L/(μ v₀) for L = 1 m, with v₀ of the mean mass.
double pressure_for_delta(const ModelGas& gas, double delta) {
  double slowness = 0;
  for (std::size_t a = 0; a < gas.count; ++a) slowness += gas.fraction[a] / (gas.speed[a] * gas.speed[a]);
  return delta * model_viscosity(gas) / std::sqrt(slowness);
}

double share_of_free_flux(const ModelGas& gas, const Gap& gap, double pressure, double alpha) {
  const double flux = LinearProblem(gas, gap, pressure).solve({alpha, alpha}).total();
  return flux / (pressure * (free_conductance(gas, 0) + free_conductance(gas, 1)));
}

TEST_CASE("Gauss rules integrate the moments that they should", "[kinetic]") {
  double fifth = 0;
  for (const auto& [x, weight] : uniform_rule(3)) fifth += weight * std::pow(x, 5);
  CHECK(fifth == within(1.0 / 6, 1e-13));
  double mean = 0;
  double eighth = 0;
  for (const auto& [c, weight] : maxwell_speed_rule(6, 3)) {
    mean += weight * c;
    eighth += weight * std::pow(c, 8);
  }
  CHECK(mean == within(2 / std::sqrt(M_PI), 1e-12));
  CHECK(eighth == within(945.0 / 16, 1e-12));
}

TEST_CASE("McCormack's collisions conserve mass and energy, and are reciprocal", "[kinetic]") {
  const ModelGas gas = room_gas(GENERATE("He=0.3,Ar=0.7", "Ne=0.9,Xe=0.1"));
  CHECK(gas.decay[density] == PairMatrix{});
  const PairMatrix& heat = gas.decay[temperature];
  CHECK(heat[0][0] > 0);
  CHECK(gas.fraction[0] * heat[0][0] == within(-gas.fraction[1] * heat[1][0], 1e-12));
  CHECK(heat[0][0] == within(-heat[0][1], 1e-12));
  for (const PairMatrix& decay : gas.decay) {
    CHECK(gas.fraction[0] * decay[0][1] == within(gas.fraction[1] * decay[1][0], 1e-12));
  }
}

TEST_CASE("McCormack's collisions give the Chapman-Enskog viscosity and conductivity", "[kinetic]") {
  const auto gas = parse_composition(GENERATE("He", "Ar", "He=0.5,Ar=0.5", "He=0.9,Xe=0.1", "Ne=0.2,Kr=0.8"));
  CHECK(model_viscosity(model_gas(gas, 300)) == within(chapman_enskog_viscosity(gas, 300), 1e-9));
  // The pure gases' measured conductivities lie up to 0.8 % above the first approximation.
  CHECK(model_conductivity(model_gas(gas, 300)) == within(chapman_enskog_conductivity(gas, 300), 0.01));
}

TEST_CASE("One gas has the S-model's collision rate and a Prandtl number of 2/3", "[kinetic]") {
  const Species& argon = species_named("Ar");
  const ModelGas gas = room_gas("Ar");
  CHECK(gas.collision_rate[0] == within(1 / viscosity(argon, 300), 1e-12));
  CHECK(2.5 * gas_constant / argon.molar_mass * viscosity(argon, 300) / model_conductivity(gas) ==
        within(2.0 / 3, 1e-12));
}

TEST_CASE("Parallel plates, and any narrow gap, give the S-model's flux", "[kinetic]") {
  // From an independent discrete-ordinates solution.
  const auto [delta, expected] = GENERATE(table<double, double>({{0.01, 0.993969},
                                                                 {0.1, 0.948504},
                                                                 {0.5, 0.815385},
                                                                 {1, 0.709235},
                                                                 {2, 0.573644},
                                                                 {3, 0.485633},
                                                                 {5, 0.374060},
                                                                 {10, 0.238996}}));
  const ModelGas gas = room_gas("Ar");
  const double pressure = pressure_for_delta(gas, delta);
  CHECK(share_of_free_flux(gas, plate_gap(), pressure, 1) == within(expected, 1e-5));
  CHECK(share_of_free_flux(gas, sphere_gap(1 + 1e-5), 1e5 * pressure, 1) == within(expected, 1e-4));
  CHECK(share_of_free_flux(gas, wire_gap(1 + 1e-5), 1e5 * pressure, 1) == within(expected, 1e-4));
}

TEST_CASE("A mixture between close cylinders is one between plates", "[kinetic]") {
  // Here the stress that the cylinder's equation leaves out is at its largest.
  const ModelGas gas = room_gas(GENERATE("He=0.5,Ar=0.5", "He=0.9,Xe=0.1"));
  const double pressure = pressure_for_delta(gas, GENERATE(0.3, 3.0));
  CHECK(share_of_free_flux(gas, wire_gap(1 + 1e-5), 1e5 * pressure, 1) ==
        within(share_of_free_flux(gas, plate_gap(), pressure, 1), 3e-4));
}

TEST_CASE("A dense gas shows the S-model's temperature jump", "[kinetic]") {
  // At α = 1 from Garcia and Siewert (2010); the others from an independent solution.
  const auto [alpha, zeta] = GENERATE(table<double, double>(
      {{1, 1.954073}, {0.9, 2.355397}, {0.7, 3.476301}, {0.5, 5.443688}, {0.3, 9.945770}}));
  const ModelGas gas = room_gas("Ar");
  const double kappa = model_conductivity(gas);
  const auto flux = [&, both = alpha](const Gap& gap, double delta) {
    return LinearProblem(gas, gap, pressure_for_delta(gas, delta)).solve({both, both}).total();
  };
  SECTION("between plates, from which the coefficient follows") {
    CHECK((kappa / flux(plate_gap(alpha), 50) - 1) * 50 / 2 == within(zeta, 2e-4));
  }
  SECTION("between spheres") {
    constexpr double delta = 100;
    CHECK(flux(sphere_gap(10), delta) == within(kappa / (0.9 + (zeta + 1.954073 / 100) / delta), 0.002));
  }
  SECTION("between cylinders") {
    constexpr double delta = 100;
    CHECK(flux(wire_gap(3), delta) == within(kappa / (std::log(3) + (zeta + 1.954073 / 3) / delta), 0.002));
  }
}

TEST_CASE("The equation reaches free flight and Fourier's law", "[kinetic]") {
  const ModelGas gas = room_gas(GENERATE("Ar", "He=0.5,Ar=0.5"));
  const double ratio = GENERATE(1.1, 10.0);
  CHECK(share_of_free_flux(gas, sphere_gap(ratio), pressure_for_delta(gas, 1e-4), 0.6) == within(0.6, 1e-4));
  CHECK(share_of_free_flux(gas, sphere_gap(ratio, 0.5), pressure_for_delta(gas, 1e-5), 0.6) ==
        within(1 / (1 / 0.6 + 1 / 0.5 - 1), 1e-3));
  const LinearProblem dense(gas, sphere_gap(ratio), pressure_for_delta(gas, 1e5), flux_resolution);
  CHECK(dense.solve({0.3, 0.85}).total() == within(model_conductivity(gas) * ratio / (ratio - 1), 0.002));
}

TEST_CASE("The same heat crosses every surface in the gap", "[kinetic]") {
  const ModelGas gas = room_gas(GENERATE("Ar", "He=0.5,Ar=0.5"));
  const Gap gap = GENERATE(sphere_gap(10), sphere_gap(2, 0.7), wire_gap(5), plate_gap(0.7));
  const double delta = GENERATE(0.001, 0.1, 1.0, 30.0);
  const LinearSolution solution = LinearProblem(gas, gap, pressure_for_delta(gas, delta)).solve({0.5, 0.85});
  double worst = 0;
  for (std::size_t i = 0; i < solution.radii.size(); ++i) {
    worst = std::max(worst, std::abs(std::pow(solution.radii[i], gap.geometry.curvature()) *
                                         solution.profile[i] / solution.total() -
                                     1));
  }
  CHECK(solution.radii.back() == within(gap.geometry.r_cold, 1e-12));
  CHECK(worst < 0.002);
}

TEST_CASE("Two identical species are one gas", "[kinetic]") {
  const Species& argon = species_named("Ar");
  const Collision pair = collision(argon, argon, 300);
  const ModelGas twins =
      model_gas({{0.3, argon.molar_mass}, {0.7, argon.molar_mass}}, {{{pair, pair}, {pair, pair}}}, 300);
  const ModelGas gas = room_gas("Ar");
  const double pressure = pressure_for_delta(gas, GENERATE(0.1, 3.0));
  CHECK(share_of_free_flux(twins, sphere_gap(10, 0.8), pressure, 0.7) ==
        within(share_of_free_flux(gas, sphere_gap(10, 0.8), pressure, 0.7), 1e-8));
}

TEST_CASE("Both resolutions agree with a refined one", "[kinetic]") {
  constexpr Resolution refined{.degree = 6,
                               .wall_element = 0.02,
                               .growth = 4,
                               .widest_element = 0.6,
                               .heater_chords = 20,
                               .passing_chords = 10,
                               .speeds = 14};
  const ModelGas gas = room_gas(GENERATE("Ar", "He=0.5,Ar=0.5"));
  const double pressure = pressure_for_delta(gas, GENERATE(0.001, 0.03, 1.0, 30.0));
  const auto flux = [&](const Resolution& resolution) {
    return LinearProblem(gas, sphere_gap(10), pressure, resolution).solve({0.5, 0.85}).total();
  };
  const double expected = flux(refined);
  CHECK(flux({}) == within(expected, 2e-5));
  CHECK(flux(flux_resolution) == within(expected, 2e-4));
}

}  // namespace
}  // namespace knudsen::kinetic
