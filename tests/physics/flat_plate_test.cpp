// The kinetic model of a flat heater, against values that owe nothing to its table.
#include "physics/kinetic/flat_plate.hpp"

#include <cmath>
#include <numbers>

#include "base/text.hpp"
#include "physics/flux/forward_model.hpp"
#include "physics/kinetic/kinetic.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

/// Edges in mm, in a chamber of `ratio` radii of the sphere of equal area.
Geometry flat_heater(const Edges& mm, double ratio = 10) {
  const double area = 2e-6 * (mm[0] * mm[1] + mm[1] * mm[2] + mm[2] * mm[0]);
  const double radius = std::sqrt(area / (4 * std::numbers::pi));
  return {.r_hot = radius,
          .r_cold = ratio * radius,
          .area = area,
          .shape = Shape::flat,
          .size = {1e-3 * mm[0], 1e-3 * mm[1], 1e-3 * mm[2]}};
}

constexpr Edges reference_plate{11.8, 12, 0.4};

Conditions flat_rig(std::string_view gas, const Geometry& geometry) {
  return {.gas = parse_composition(gas), .t_hot = 340, .t_cold = 293, .geometry = geometry};
}

TEST_CASE("The flat heater matches a particle simulation of the reference rig", "[kinetic][flat]") {
  // By a separate program, which SPARTA bears out. The sphere is 2 to 6 % above these.
  const auto [gas, pressure, q, tolerance] = GENERATE(table<const char*, double, double, double>(
      {{"Ar", 1.2017, 28.22, 0.01}, {"He=0.5,Ar=0.5", 1.2007, 31.36, 0.01}, {"Ar", 3.0081, 59.4, 0.03}}));
  const Conditions conditions = flat_rig(gas, flat_heater(reference_plate));
  const auto alphas = component_alphas(conditions.gas, {{"He", 0.2838}, {"Ar", 0.8492}});
  CHECK(kinetic_flux(conditions, alphas, pressure) == within(q, tolerance));
  CHECK(KineticSurrogate(conditions, pressure).flux(conditions, alphas, pressure).q == within(q, tolerance));
}

TEST_CASE("The flat heater matches particle simulations of other plates", "[kinetic][flat]") {
  // Those of physics/kinetic/README.md, with standard errors of 0.2 to 0.4 %.
  const auto [mm, ratio, gas, helium, argon, pressure, q] =
      GENERATE(table<Edges, double, const char*, double, double, double, double>({
          {Edges{12, 12, 0.2}, 5, "Ar", 1, 1, 1.4, 37.38},
          {Edges{48, 9.6, 1.8}, 5.22, "Ar", 1, 0.6, 0.7016, 12.244},
          {Edges{10.5, 10.5, 2.1}, 5, "He=0.2,Ar=0.8", 0.3, 0.9, 1.4, 36.52},
          {Edges{12, 12, 0.2}, 5, "Ar", 1, 1, 3, 67.02},
          {Edges{18, 7, 0.5}, 5, "He", 0.4, 1, 3, 114.5},
          {Edges{25, 5, 0.2}, 5, "He=0.5,Ar=0.5", 1, 1, 3, 164.4},
      }));
  const Conditions conditions = flat_rig(gas, flat_heater(mm, ratio));
  const auto alphas = component_alphas(conditions.gas, {{"He", helium}, {"Ar", argon}});
  CHECK(kinetic_flux(conditions, alphas, pressure) == within(q, pressure < 2 ? 0.01 : 0.03));
}

TEST_CASE("In free flight only a plate's area matters", "[kinetic][flat]") {
  Conditions conditions = flat_rig("Ar", flat_heater({25, 5, 0.1}));
  const SpeciesValues alpha{{"Ar", 0.9}};
  CHECK(predict_flux(Model::kinetic, conditions, alpha, 1e-4) ==
        within(free_molecular_flux(conditions, alpha, 1e-4), 1e-4));

  conditions.alpha_wall = 0.5;
  const double flat = predict_flux(Model::kinetic, conditions, alpha, 1e-4);
  conditions.geometry.shape = Shape::sphere;
  CHECK(flat == within(predict_flux(Model::kinetic, conditions, alpha, 1e-4), 1e-4));
}

TEST_CASE("In the continuum a plate conducts by its capacitance", "[kinetic][flat]") {
  // A thin square has that of a sphere whose radius is 0.36679 of its side.
  const double ratio = GENERATE(5.0, 10.0, 100.0);
  const Geometry square = flat_heater({10, 10, 1e-6}, ratio);
  const double plate = 1 / 3.6679e-3 - 1 / square.r_cold;
  const double sphere = 1 / square.r_hot - 1 / square.r_cold;
  CHECK(flat_plate_factor(square, 1e6) == within(plate / sphere, 0.002));
  CHECK(1 / flat_plate_factor(flat_heater(reference_plate), 1e6) == within(0.934, 0.003));
}

TEST_CASE("The plate's factor falls steadily with rarefaction, however its edges are ordered",
          "[kinetic][flat]") {
  const Edges mm = GENERATE(Edges{10, 10, 0.01}, Edges{17, 10, 0.6}, Edges{35, 10, 1.5}, Edges{50, 10, 2});
  double before = INFINITY;
  for (int power = -9; power < 12; ++power) {
    const double factor = flat_plate_factor(flat_heater(mm), std::ldexp(1.0, power));
    CHECK(factor < before);
    CHECK(flat_plate_factor(flat_heater({mm[2], mm[0], mm[1]}), std::ldexp(1.0, power)) ==
          within(factor, 1e-12));
    before = factor;
  }
  CHECK(flat_plate_factor({}, 0.2) == 1);
}

TEST_CASE("A flat heater outside the checked range is warned of", "[kinetic][flat]") {
  const auto warnings = [](const Geometry& geometry, double pressure) {
    return join(flat_plate_warnings(flat_rig("Ar", geometry), pressure), "\n");
  };
  CHECK(warnings(flat_heater(reference_plate), 3.01).empty());
  CHECK(warnings(flat_heater({25, 5, 1}, 5), 1.4).empty());
  CHECK(warnings({}, 100).empty());
  CHECK_THAT(warnings(flat_heater({30, 5, 0.4}), 1), ContainsSubstring("is 6 long and 0.08 thick"));
  CHECK_THAT(warnings(flat_heater({10, 10, 3}), 1), ContainsSubstring("is 1 long and 0.3 thick"));
  CHECK_THAT(warnings(flat_heater(reference_plate, 3), 1), ContainsSubstring("chambers of"));
  CHECK_THAT(warnings(flat_heater(reference_plate), 5), ContainsSubstring("5 Pa is beyond"));
}

}  // namespace
}  // namespace knudsen
