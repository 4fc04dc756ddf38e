// The kinetic model on wires and between plates, and for polyatomic gases.
#include <cmath>

#include "physics/flux/forward_model.hpp"
#include "physics/gas/chapman_enskog.hpp"
#include "physics/kinetic/kinetic.hpp"
#include "physics/kinetic/model_error.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

Geometry wire_in_tube(double ratio) {
  return {.r_hot = 25e-6, .r_cold = ratio * 25e-6, .shape = Shape::wire};
}
Geometry plate_pair(bool alike = false) {
  return {.r_hot = 0, .r_cold = 0.01, .area = 1, .shape = Shape::plates, .like_walls = alike};
}

Conditions barely_heated(std::string_view gas, const Geometry& geometry, double alpha_wall = 1) {
  return {parse_composition(gas), 300.01, 300, geometry, alpha_wall};
}

double pressure_at_delta(const Conditions& conditions, double delta) {
  return delta / rarefaction(conditions.gas, conditions.t_cold, 1, conditions.geometry.rarefaction_length());
}

/// Over q_FM with both walls diffuse.
double reduced_kinetic_flux(const Conditions& conditions, double alpha, double delta) {
  const double pressure = pressure_at_delta(conditions, delta);
  return kinetic_flux(conditions, std::vector(conditions.gas.size(), alpha), pressure) /
         (free_molecular_slope(conditions) * pressure);
}

TEST_CASE("A wire has the S-model's flux between cylinders", "[kinetic]") {
  // q/q_FM from an independent solution.
  const auto [ratio, alpha, delta, expected] =
      GENERATE(table<double, double, double, double>({{10, 1, 0.1, 0.95315},
                                                      {10, 1, 1, 0.64284},
                                                      {10, 1, 10, 0.13129},
                                                      {10, 0.3, 0.1, 0.98512},
                                                      {10, 0.3, 1, 0.85389},
                                                      {10, 0.3, 10, 0.33334},
                                                      {200, 1, 0.1, 0.89541},
                                                      {200, 1, 1, 0.41575},
                                                      {200, 1, 3, 0.18208},
                                                      {200, 0.3, 0.1, 0.96573},
                                                      {200, 0.3, 1, 0.70125},
                                                      {200, 0.3, 3, 0.42432}}));
  const Conditions conditions = barely_heated("Ar", wire_in_tube(ratio));
  CHECK(reduced_kinetic_flux(conditions, alpha, delta) == within(alpha * expected, 1e-4));
  const double pressure = pressure_at_delta(conditions, delta);
  CHECK(KineticSurrogate(conditions, pressure).flux(conditions, std::array{alpha}, pressure).q ==
        within(alpha * expected * free_molecular_slope(conditions) * pressure, 5e-4));
}

TEST_CASE("A wider tube adds only Fourier's resistance to a very thin wire", "[kinetic]") {
  // From the flux at a ratio of 200 and δ = 1. An S-model gas has q_C/q_FM = (15√π/8)/(δ ln ratio).
  const double added = std::log(5000.0 / 200) / (15 * std::sqrt(M_PI) / 8);
  CHECK(1 / reduced_kinetic_flux(barely_heated("Ar", wire_in_tube(5000)), 1, 1) ==
        within(1 / 0.41575 + added, 2e-3));
}

TEST_CASE("Wires and plates reach free flight and Fourier's law, with any gas", "[kinetic]") {
  const auto [geometry, alpha_wall] =
      GENERATE(table<Geometry, double>({{wire_in_tube(5), 1}, {plate_pair(), 0.4}, {plate_pair(true), 1}}));
  Conditions conditions =
      barely_heated(GENERATE("Ar", "He=0.5,Ar=0.5", "CO2", "He=0.3,N2=0.7"), geometry, alpha_wall);
  conditions.t_hot = 340;
  const SpeciesValues alphas{{"He", 0.3}, {"Ar", 0.85}, {"N2", 0.7}, {"CO2", 0.9}};
  const double thin = pressure_at_delta(conditions, 1e-5);
  CHECK(predict_flux(Model::kinetic, conditions, alphas, thin) ==
        within(free_molecular_flux(conditions, alphas, thin), 1e-4));
  CHECK(predict_flux(Model::kinetic, conditions, alphas, pressure_at_delta(conditions, 1e4)) ==
        within(chapman_enskog_conductivity(conditions.gas, 320) * 40 / geometry.conduction_length(), 0.01));
}

TEST_CASE("Like plates are two plates of the same alpha, and unlike ones may swap theirs", "[kinetic]") {
  const char* gas = GENERATE("Ar", "He=0.5,Ar=0.5");
  const double delta = GENERATE(0.3, 10.0);
  Conditions alike = barely_heated(gas, plate_pair(true));
  Conditions stated = barely_heated(gas, plate_pair(), 0.4);
  CHECK(reduced_kinetic_flux(stated, 0.9, delta) ==
        within(reduced_kinetic_flux(barely_heated(gas, plate_pair(), 0.9), 0.4, delta), 1e-5));
  CHECK(reduced_kinetic_flux(alike, 0.4, delta) == within(reduced_kinetic_flux(stated, 0.4, delta), 1e-5));
  alike.t_hot = stated.t_hot = 350;
  CHECK(reduced_kinetic_flux(alike, 0.4, delta) == within(reduced_kinetic_flux(stated, 0.4, delta), 2e-3));
}

TEST_CASE("A finite temperature step follows the nonlinear S-model on wires and between plates",
          "[kinetic]") {
  // q/ΔT at ΔT = 0.16 T_C over that at a vanishing ΔT, by a separate discrete-velocity solution with μ ∝
  // T^0.84.
  const auto [geometry, alpha, alpha_wall, delta, expected] =
      GENERATE(table<Geometry, double, double, double, double>({{plate_pair(), 1, 1, 3, 1.0178},
                                                                {plate_pair(), 0.3, 0.3, 30, 1.0288},
                                                                {plate_pair(), 0.3, 1, 10, 1.0044},
                                                                {plate_pair(), 1, 0.3, 3, 1.0129},
                                                                {plate_pair(), 1, 0.3, 10, 1.0332},
                                                                {wire_in_tube(2), 1, 0.3, 10, 1.0302},
                                                                {wire_in_tube(10), 1, 0.3, 10, 1.0484},
                                                                {wire_in_tube(200), 1, 0.3, 1, 1.0107},
                                                                {wire_in_tube(200), 1, 1, 0.3, 0.9953}}));
  Conditions conditions = barely_heated("Ar", geometry, alpha_wall);
  const double linear = reduced_kinetic_flux(conditions, alpha, delta);
  conditions.t_hot = 1.16 * conditions.t_cold;
  const double found = reduced_kinetic_flux(conditions, alpha, delta) / linear;
  CHECK(found == within(expected, 0.01));

  // The budget's row grows with ΔT by enough to cover the miss, and still vanishes in free flight.
  const double pressure = pressure_at_delta(conditions, delta);
  const double warm = kinetic_model_error(conditions, alpha, pressure);
  const double cool = kinetic_model_error(barely_heated("Ar", geometry, alpha_wall), alpha, pressure);
  CHECK(std::sqrt(warm * warm - cool * cool) > std::abs(found / expected - 1));
  CHECK(kinetic_model_error(conditions, alpha, 1e-6 * pressure) < 1e-5);
}

TEST_CASE("The kinetic surrogate follows direct solutions on wires and between plates", "[kinetic]") {
  const auto [gas, geometry, alpha_wall] =
      GENERATE(table<const char*, Geometry, double>({{"Ar", wire_in_tube(1000), 1},
                                                     {"N2", wire_in_tube(200), 0.3},
                                                     {"He=0.4,N2=0.6", wire_in_tube(8), 1},
                                                     {"Ar", plate_pair(), 1},
                                                     {"Ar", plate_pair(true), 1},
                                                     {"He=0.8,Xe=0.2", plate_pair(), 0.1},
                                                     {"He=0.5,CO2=0.5", plate_pair(true), 1}}));
  Conditions conditions = barely_heated(gas, geometry, alpha_wall);
  conditions.t_hot = 340;
  const KineticSurrogate surrogate(conditions, pressure_at_delta(conditions, 4));
  for (const auto& [delta, first, second] :
       {std::array{0.003, 0.1, 1.0}, {0.3, 1.0, 0.6}, {4.0, 0.28, 0.85}}) {
    std::vector<double> alphas{first, second};
    alphas.resize(conditions.gas.size());
    const double pressure = pressure_at_delta(conditions, delta);
    CAPTURE(gas, geometry.r_cold, alpha_wall, delta);
    CHECK(surrogate.flux(conditions, alphas, pressure).q ==
          within(kinetic_flux(conditions, alphas, pressure), 1e-3));
  }
}

TEST_CASE("Nitrogen is within the stated error of Rykov's model", "[kinetic]") {
  const auto [geometry, rykov, stated] = GENERATE(table<Geometry, double, double>(
      {{Geometry{}, 0.83811, 0.004}, {wire_in_tube(10), 0.60616, 0.008}, {plate_pair(), 0.68726, 0.008}}));
  const Conditions conditions = barely_heated("N2", geometry);
  CHECK(polyatomic_error(conditions, pressure_at_delta(conditions, 1)) == stated);
  CHECK(reduced_kinetic_flux(conditions, 1, 1) == within(rykov, stated));
}

TEST_CASE("A polyatomic mixture's stated error covers a gas with frozen internal energy", "[kinetic]") {
  // The rule's excess over a separate solution for the internal energy, added to that for translation.
  const auto [gas, delta, excess] = GENERATE(table<const char*, double, double>(
      {{"He=0.5,N2=0.5", 3, 0.023}, {"He=0.9,CO2=0.1", 3, 0.013}, {"Ar=0.5,CO2=0.5", 3, 0.045}}));
  const Conditions conditions = barely_heated(gas, plate_pair());
  const double stated = polyatomic_error(conditions, pressure_at_delta(conditions, delta));
  CHECK(stated > excess);
  CHECK(stated < 2 * excess);
}

TEST_CASE("The polyatomic rule has no error in free flight, nor for a monatomic gas", "[kinetic]") {
  const Conditions mixture = barely_heated("He=0.5,N2=0.5", {});
  CHECK(polyatomic_error(mixture, 0) == 0);
  CHECK(polyatomic_error(mixture, 1e-4) < 1e-4);
  CHECK_THAT(polyatomic_warning(mixture).value_or(""), ContainsSubstring("a mixture may be off"));
  CHECK(polyatomic_error(barely_heated("He=0.5,Ar=0.5", {}), 10) == 0);
  CHECK_FALSE(polyatomic_warning(barely_heated("Ar", {})));
}

TEST_CASE("A polyatomic mixture's effective alpha has the weights of the wall's temperature", "[kinetic]") {
  const Conditions conditions{.gas = parse_composition("He=0.5,CO2=0.5"), .t_hot = 400, .t_cold = 370};
  const auto alphas = split_effective_alpha(conditions, 0.5, {{"He", 0.3}, {"CO2", 0.9}});
  CHECK(kinetic_flux(conditions, alphas, 1e-5) ==
        within(0.5 * free_molecular_slope(conditions) * 1e-5, 1e-5));
}

}  // namespace
}  // namespace knudsen
