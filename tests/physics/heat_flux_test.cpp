#include "base/constants.hpp"
#include "base/error.hpp"
#include "physics/flux/forward_model.hpp"
#include "physics/sensors.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

const SpeciesValues published_alphas{{"He", 0.2838}, {"Ar", 0.8492}};

TEST_CASE("the continuum flux of the three measured sets", "[heat_flux]") {
  CHECK(continuum_flux({parse_composition("Ar"), 339.6, 293.1}) == within(194.5, 5e-4));
  CHECK(continuum_flux({parse_composition("He=0.5,Ar=0.5"), 334.2, 292.1}) == within(564.3, 5e-4));
  CHECK(continuum_flux({parse_composition("He"), 340.0, 293.1}) == within(1704.2, 5e-4));
}

TEST_CASE("each molecule that strikes carries 2kΔT, or 3kΔT with rotation", "[heat_flux]") {
  const auto [name, grams_per_mole, energy] =
      GENERATE(table<const char*, double, double>({{"Ar", 39.948, 2}, {"N2", 28.0135, 3}}));
  const double mass = grams_per_mole * 1.66053907e-27;
  const double strikes_per_pascal = 1 / std::sqrt(2 * std::numbers::pi * mass * boltzmann * 293);
  CHECK(free_molecular_slope({parse_composition(name), 340, 293}) ==
        within(strikes_per_pascal * energy * boltzmann * 47, 2e-3));
}

TEST_CASE("Sherman's flux rises from one limit to the other", "[heat_flux]") {
  const Conditions mixture{parse_composition("He=0.5,Ar=0.5"), 340, 293};
  const auto q = [&](double p) { return predict_flux(Model::sherman, mixture, published_alphas, p); };
  CHECK(q(0) == 0);
  CHECK(q(1e-6) == within(free_molecular_flux(mixture, published_alphas, 1e-6), 1e-6));
  CHECK(q(1e9) == within(continuum_flux(mixture), 1e-6));
  for (int decade = -4; decade < 6; ++decade) CHECK(q(std::pow(10, decade + 1)) > q(std::pow(10, decade)));
}

TEST_CASE("in a free-molecular mixture each gas carries its own flux", "[heat_flux]") {
  const SpeciesValues alphas{{"He", 0.3}, {"N2", 0.8}, {"Xe", 0.95}};
  const auto q = [&](const char* gas, double p) {
    return free_molecular_flux({parse_composition(gas), 340, 293}, alphas, p);
  };
  CHECK(q("He=0.2,N2=0.5,Xe=0.3", 1) == within(q("He", 0.2) + q("N2", 0.5) + q("Xe", 0.3), 1e-12));
}

TEST_CASE("the mixing theory at 50 % helium", "[heat_flux]") {
  CHECK(mixture_alpha(parse_composition("He=0.5,Ar=0.5"), published_alphas, 293) ==
        Approx(0.4197).margin(5e-5));
}

TEST_CASE("the outer wall counts by the ratio of the areas", "[heat_flux]") {
  CHECK(1 / seen_alpha(0.5, wall_resistance(0.25, Geometry{})) == Approx(2.03));
}

TEST_CASE("impossible conditions are refused", "[heat_flux]") {
  const auto helium = parse_composition("He");
  CHECK_THROWS_WITH(validate(Conditions{helium, 293, 293}), ContainsSubstring("--t-hot"));
  CHECK_THROWS_WITH(validate(Conditions{helium, 340, 293, {.r_hot = 0.05, .r_cold = 0.05}}),
                    ContainsSubstring("--r-hot"));
}

TEST_CASE("the Pt100 follows the table of IEC 60751", "[sensors]") {
  const auto [celsius, ohms] =
      GENERATE(table<double, double>({{-100, 60.2558}, {0, 100}, {20, 107.7935}, {100, 138.5055}}));
  CHECK(pt100_resistance(celsius + 273.15) == Approx(ohms).margin(1e-4).epsilon(0));
  CHECK(pt100_temperature(ohms) == Approx(celsius + 273.15).margin(1e-3).epsilon(0));
}

TEST_CASE("a warm manometer head reads high", "[sensors]") {
  const auto ratio = [](const char* gas, double p) {
    return transpiration_ratio(parse_composition(gas), p, 296.15, {318.15});
  };
  CHECK(ratio("He", 0) == within(0.96481, 1e-5));
  CHECK(ratio("He", 1.4) == within(0.97207, 1e-5));
  CHECK(ratio("Ar", 0.1) == within(0.96684, 1e-5));
  CHECK(ratio("Xe", 1.4) == within(0.98111, 1e-5));
  CHECK(ratio("He=0.5,Xe=0.5", 1.4) == within((0.97207 + 0.98111) / 2, 1e-5));
  CHECK(ratio("Ar", 1e4) == within(1, 1e-5));
  CHECK(ratio("CO2", 1.4) == within(0.97417, 1e-5));
  CHECK_FALSE(has_transpiration_constants(species_named("CO2")));
}

}  // namespace
}  // namespace knudsen
