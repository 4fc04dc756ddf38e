// The kinetic model as the fit sees it: with a finite ΔT, and interpolated.
#include <cmath>
#include <future>

#include "base/error.hpp"
#include "physics/flux/forward_model.hpp"
#include "physics/gas/chapman_enskog.hpp"
#include "physics/kinetic/kinetic.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

const SpeciesValues dsmc_alphas{{"He", 0.2838}, {"Ne", 0.6}, {"Ar", 0.8492}, {"Xe", 0.95}};

Conditions dsmc_rig(std::string_view gas) {
  return {.gas = parse_composition(gas), .t_hot = 340, .t_cold = 293};
}

double dsmc_rig_flux(const Conditions& conditions, double pressure) {
  return kinetic_flux(conditions, component_alphas(conditions.gas, dsmc_alphas), pressure);
}

TEST_CASE("The kinetic flux matches a particle simulation of the rig", "[kinetic]") {
  // DSMC with variable soft spheres; standard errors of 0.07 to 0.08 W/m².
  CHECK(dsmc_rig_flux(dsmc_rig("Ar"), 1.2025) == within(29.61, 0.01));
  CHECK(dsmc_rig_flux(dsmc_rig("He=0.5,Ar=0.5"), 1.2012) == within(31.92, 0.01));
  CHECK(dsmc_rig_flux(dsmc_rig("He"), 1.2005) == within(33.62, 0.01));
}

TEST_CASE("The kinetic flux matches particle simulations at 3 Pa", "[kinetic]") {
  // q/ΔT by scripts/kinetic-dsmc.cpp at T_H = 176 and 440 K, interpolated to 340 K; standard error 0.15 %.
  const auto [gas, helium, argon, expected] =
      GENERATE(table<const char*, double, double, double>({{"Ar", 0, 0.8492, 1.393},
                                                           {"He=0.3,Ar=0.7", 0.2838, 0.8492, 1.544},
                                                           {"He=0.5,Ar=0.5", 1, 1, 3.632},
                                                           {"He=0.7,Ar=0.3", 0.6, 0.95, 3.006}}));
  Conditions conditions = dsmc_rig(gas);
  conditions.geometry.r_cold = 4 * conditions.geometry.r_hot;
  const auto alphas = component_alphas(conditions.gas, {{"He", helium}, {"Ar", argon}});
  CHECK(kinetic_flux(conditions, alphas, 3) == within(47 * expected, 0.02));
}

TEST_CASE("The kinetic flux tends to the free-molecular formula at any finite temperature step",
          "[kinetic]") {
  Conditions conditions = dsmc_rig(GENERATE("Ar", "He=0.5,Ar=0.5", "Ne=0.1,Xe=0.9"));
  conditions.geometry.r_cold = GENERATE(1.01, 2.0, 10.0) * conditions.geometry.r_hot;
  conditions.t_hot = 450;
  CHECK(dsmc_rig_flux(conditions, 1e-4) == within(free_molecular_flux(conditions, dsmc_alphas, 1e-4), 1e-4));
}

TEST_CASE("The kinetic flux tends to Fourier's law with a temperature jump", "[kinetic]") {
  const auto [name, zeta, alpha] =
      GENERATE(table<const char*, double, double>({{"Ar", 1.954073, 1}, {"He", 9.945770, 0.3}}));
  const Conditions conditions = dsmc_rig(name);
  const Species& gas = species_named(name);
  const double r_hot = conditions.geometry.r_hot;
  const double r_cold = conditions.geometry.r_cold;
  const double pressure = GENERATE(50.0, 1e3, 1e6) / rarefaction(conditions.gas, 293, 1, r_hot);
  const auto jump_per_flux = [&](double t) {
    return viscosity(gas, t) * most_probable_speed(conditions.gas, t) / (pressure * conductivity(gas, t));
  };
  double q = 0;
  for (int pass = 0; pass < 100; ++pass) {
    const double inner = 340 - zeta * q * jump_per_flux(340 - zeta * q * jump_per_flux(340));
    const double outer = 293 + 1.954073 * q * jump_per_flux(293) / 100;
    q = conductivity(gas, (inner + outer) / 2) * (inner - outer) * r_cold / (r_hot * (r_cold - r_hot));
  }
  CHECK(kinetic_flux(conditions, std::array{alpha}, pressure) == within(q, 0.01));
}

TEST_CASE("A dense mixture conducts by Chapman-Enskog theory", "[kinetic]") {
  const Conditions conditions = dsmc_rig("He=0.5,Ar=0.5");
  const double kappa = chapman_enskog_conductivity(conditions.gas, (340 + 293) / 2.0);
  CHECK(dsmc_rig_flux(conditions, 1e5) == within(kappa * 47 / (0.9 * 4.95e-3), 0.01));
}

TEST_CASE("A trace of a second species leaves the pure gas's flux", "[kinetic]") {
  for (const auto& [mixture, pure] : {std::pair{"He=1e-12,Ar=1", "Ar"}, std::pair{"He=1,Xe=1e-12", "He"}}) {
    const Conditions conditions = dsmc_rig(mixture);
    const double expected = dsmc_rig_flux(dsmc_rig(pure), 3);
    CHECK(dsmc_rig_flux(conditions, 3) == within(expected, 1e-6));
    const auto alphas = component_alphas(conditions.gas, dsmc_alphas);
    CHECK(KineticSurrogate(conditions, 3).flux(conditions, alphas, 3).q == within(expected, 5e-4));
  }
}

TEST_CASE("No gas and no accommodation carry no heat", "[kinetic]") {
  const Conditions conditions = dsmc_rig("He=0.5,Ar=0.5");
  CHECK(dsmc_rig_flux(conditions, 0) == 0);
  CHECK(kinetic_flux(conditions, std::array{0.0, 0.0}, 1) == 0);
  const KineticSurrogate surrogate(conditions, 1);
  const KineticFlux vacuum = surrogate.flux(conditions, std::array{0.5, 0.5}, 0);
  CHECK(vacuum.q == 0);
  CHECK(vacuum.by_pressure == within(0.5 * free_molecular_slope(conditions), 1e-9));
  const KineticFlux mirror = surrogate.flux(conditions, std::array{0.0, 0.0}, 1);
  CHECK(mirror.by_alpha[0] + mirror.by_alpha[1] == within(free_molecular_slope(conditions), 1e-5));
}

TEST_CASE("The kinetic model refuses what it does not cover, and names the cure", "[kinetic]") {
  const Conditions conditions = dsmc_rig(GENERATE("He=0.5,Ne=0.2,Ar=0.3", "He=0.5,N2=0.4,O2=0.1"));
  CHECK_FALSE(kinetic_model_covers(conditions.gas));
  CHECK_THROWS_AS(KineticSurrogate(conditions, 1), InputError);
  CHECK_THROWS_WITH(kinetic_flux(conditions, std::vector(conditions.gas.size(), 0.5), 1),
                    ContainsSubstring("3 components") && ContainsSubstring("--model 1/q"));
}

TEST_CASE("Only a partly specular outer wall draws the kinetic model's warning", "[kinetic]") {
  Conditions conditions = dsmc_rig("Ar");
  CHECK_FALSE(kinetic_warning(conditions));
  conditions.alpha_wall = 0.9;
  CHECK_THAT(kinetic_warning(conditions).value_or(""), ContainsSubstring("0.9"));
  conditions.geometry = {.r_hot = 0, .r_cold = 0.01, .shape = Shape::plates};
  CHECK_FALSE(kinetic_warning(conditions));
}

TEST_CASE("The effective alpha is the mixing theory's in free flight", "[kinetic]") {
  const Conditions conditions = dsmc_rig("He=0.5,Ar=0.5");
  const auto alphas = split_effective_alpha(conditions, 0.36, dsmc_alphas);
  CHECK(alphas[1] / alphas[0] == within(0.8492 / 0.2838, 1e-12));
  CHECK(kinetic_flux(conditions, alphas, 1e-4) ==
        within(0.36 * free_molecular_slope(conditions) * 1e-4, 1e-4));
  CHECK(split_effective_alpha(conditions, 0.4197, dsmc_alphas)[0] == within(0.2838, 2e-4));
  CHECK(split_effective_alpha(conditions, 0.36, {{"He", 0.28}}) == std::vector{0.36, 0.36});
}

TEST_CASE("The kinetic surrogate follows direct solutions", "[kinetic]") {
  Conditions conditions = dsmc_rig(GENERATE("Ar", "He=0.2,Ar=0.8", "He=0.9,Xe=0.1"));
  const auto [ratio, alpha_wall] = GENERATE(table<double, double>({{10, 1}, {1.3, 1}, {10, 0.5}}));
  conditions.geometry.r_cold = ratio * conditions.geometry.r_hot;
  conditions.alpha_wall = alpha_wall;
  const KineticSurrogate surrogate(conditions, 3);
  for (const auto& [pressure, first, second] :
       {std::array{0.011, 0.1, 1.0}, {0.4, 1.3, 0.6}, {2.7, 0.28, 0.85}, {40.0, 1.0, 0.02}}) {
    std::vector<double> alphas{first, second};
    alphas.resize(conditions.gas.size());
    CAPTURE(format_composition(conditions.gas), ratio, alpha_wall, pressure);
    CHECK(surrogate.flux(conditions, alphas, pressure).q ==
          within(kinetic_flux(conditions, alphas, pressure), 1e-3));
  }
}

TEST_CASE("The kinetic surrogate serves conditions near its own, and other compositions", "[kinetic]") {
  const KineticSurrogate surrogate(dsmc_rig("He=0.1,Ar=0.9"), 1.2);
  const auto [gas, tolerance] = GENERATE(table<const char*, double>(
      {{"He=0.1,Ar=0.9", 3e-4}, {"He=0.119,Ar=0.881", 1e-3}, {"He=0.7,Ar=0.3", 1e-3}, {"Ar", 3e-4}}));
  Conditions conditions = dsmc_rig(gas);
  conditions.t_hot = 350;
  conditions.t_cold = 298;
  conditions.geometry.r_hot *= 1.05;
  CHECK(surrogate.flux(conditions, component_alphas(conditions.gas, dsmc_alphas), 1.2).q ==
        within(dsmc_rig_flux(conditions, 1.2), tolerance));
}

TEST_CASE("The kinetic surrogate's derivatives are those of direct solutions", "[kinetic]") {
  const Conditions conditions = dsmc_rig("He=0.5,Ar=0.5");
  const KineticFlux flux = KineticSurrogate(conditions, 3).flux(conditions, std::array{0.3, 0.8}, 2);
  const auto slope = [&](double by_first, double by_second, double by_pressure) {
    const auto at = [&](double step) {
      return kinetic_flux(conditions, std::array{0.3 + step * by_first, 0.8 + step * by_second},
                          2 + step * by_pressure);
    };
    return (at(0.01) - at(-0.01)) / 0.02;
  };
  CHECK(flux.by_alpha[0] == within(slope(1, 0, 0), 5e-4));
  CHECK(flux.by_alpha[1] == within(slope(0, 1, 0), 5e-4));
  CHECK(flux.by_pressure == within(slope(0, 0, 1), 5e-4));
}

TEST_CASE("Threads that reach an unsolved pressure together get the same flux", "[kinetic]") {
  const Conditions conditions = dsmc_rig("Ne=0.37,Ar=0.63");
  const KineticSurrogate surrogate(conditions, 0.01);
  const auto flux = [&] { return surrogate.flux(conditions, std::array{0.6, 0.8492}, 20).q; };
  auto other = std::async(std::launch::async, flux);
  const double own = flux();
  CHECK(own == other.get());
  CHECK(own == within(dsmc_rig_flux(conditions, 20), 3e-4));
}

}  // namespace
}  // namespace knudsen
