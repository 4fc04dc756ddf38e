#include <cmath>

#include "physics/flux/forward_model.hpp"
#include "physics/flux/wire_ends.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

const Geometry plates_10_mm_apart{.r_hot = 0, .r_cold = 0.01, .shape = Shape::plates};
const Geometry platinum_wire{.r_hot = 25e-6,
                             .r_cold = 5e-3,
                             .area = 2 * std::numbers::pi * 25e-6 * 0.22,
                             .shape = Shape::wire,
                             .length = 0.22,
                             .wire_conductivity = 71.6};

TEST_CASE("Plates and a wire give the fluxes that were worked out for them", "[geometry]") {
  const auto [geometry, pressure, q_fm, q_c, q] = GENERATE(table<Geometry, double, double, double, double>(
      {{plates_10_mm_apart, 1, 14.0472, 87.6079, 12.1061}, {platinum_wire, 100, 2518.43, 6614.01, 1823.93}}));
  const Conditions conditions{parse_composition("Ar"), 340, 293, geometry, 0.5};
  const SpeciesValues alpha{{"Ar", 0.8}};
  CHECK(predict_flux(Model::free_molecular, conditions, alpha, pressure) == within(q_fm, 2e-5));
  CHECK(continuum_flux(conditions) == within(q_c, 2e-5));
  CHECK(predict_flux(Model::sherman, conditions, alpha, pressure) == within(q, 2e-5));
}

TEST_CASE("Two like plates show α/(2 − α)", "[geometry]") {
  Geometry like = plates_10_mm_apart;
  like.like_walls = true;
  CHECK(seen_alpha(0.8, wall_resistance(1, like)) == within(0.8 / 1.2, 1e-12));
}

TEST_CASE("A wire's ends take more as gas enters, and that can be taken off", "[geometry]") {
  // Argon with α = 0.85 and a constant κ of 17.84 mW/(m·K), between 323 and 293 K.
  const auto [pressure, power, excess] = GENERATE(table<double, double, double>(
      {{0.1, 0.7045e-3, 0.158}, {1, 1.3086e-3, 0.140}, {10, 6.7954e-3, 0.084}, {100, 43.8211e-3, 0.038}}));
  constexpr double vacuum = 0.6359e-3;
  const double q_fm =
      0.85 * 2 * std::sqrt(8.314463 / (2 * std::numbers::pi * 0.039948 * 293)) * pressure * 30;
  const double q_c = 17.84e-3 * 30 / (25e-6 * std::log(200));
  const double gas = platinum_wire.area / (1 / q_fm + 1 / q_c);

  const WireEnds ends(platinum_wire, 30);
  CHECK(ends.total_with_gas(gas, vacuum) == Approx(power).margin(1e-7).epsilon(1e-5));
  CHECK(ends.gas_power(power, vacuum) == Approx(gas).margin(1e-7).epsilon(1e-5));
  CHECK((ends.total_with_gas(gas, vacuum) - vacuum) / gas - 1 == Approx(excess).margin(6e-4));
}

TEST_CASE("A wire that loses little sideways has a parabolic temperature", "[geometry]") {
  const WireEnds ends(platinum_wire, 30);
  const double conducted = 12 * 71.6 * std::numbers::pi * 25e-6 * 25e-6 * 30 / 0.22;
  CHECK(ends.total_power(0) == within(conducted, 1e-12));
  CHECK(ends.sideways_slope(conducted) == within(1 / 1.2, 1e-6));
  for (const double sideways : {-3e-5, -1e-8, 1e-8, 1e-6, 1e-3, 10.0}) {
    CHECK(ends.sideways_power(ends.total_power(sideways)) == within(sideways, 1e-7));
  }
}

}  // namespace
}  // namespace knudsen
