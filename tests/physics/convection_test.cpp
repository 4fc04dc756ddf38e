#include <cmath>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "physics/convection/chamber.hpp"
#include "physics/convection/optimum.hpp"
#include "physics/convection/saturated.hpp"
#include "physics/convection/van_der_waals.hpp"
#include "physics/gas/vapour.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

Plate plate_in(std::string_view gas, double height = 0.2) {
  return {parse_composition(gas), 320, 280, height, atmosphere};
}

Plate ethylene_plate(double delta_t) {
  return {parse_composition("C2H4"), 284.4 + delta_t, 284.4, 0.02, 40e5};
}

SaturatedTransfer wet_walls(std::string_view vapour, std::string_view gas, double celsius) {
  return saturated_transfer(
      {&species_named(vapour), parse_composition(gas), celsius + zero_celsius, atmosphere, 0.15, 5});
}

std::string warning_lines(const std::vector<std::string>& warnings) { return join(warnings, "\n"); }

/// c of Nu = 1 + c Ra² between concentric spheres, with lengths in gaps. Conduction, T = A/r, drives the
/// Stokes flow ψ = Ra f sin²θ, which bends the isotherms by Ra g cos θ; then c = ⅔ ∫ f g / r² dr.
double creeping_flow_coefficient(double radius_ratio) {
  constexpr std::size_t cells = 2000;
  constexpr double step = 1.0 / cells;
  const double inner = 1 / (radius_ratio - 1);
  const double a = inner * (inner + 1);
  const double sum = 2 * inner + 1;
  // (d²/dr² − 2/r²)² f = −A/r, with no slip on either sphere.
  const auto f = [&](double r) {
    return std::pow((r - inner) * (r - inner - 1), 2) * a * (2 * sum * r + a) / (8 * r * (a - 4 * sum * sum));
  };
  // g″ + 2g′/r − 2g/r² = −2A f/r⁴ with g = 0 on both, by central differences and Thomas's algorithm.
  std::vector<double> upper(cells);
  std::vector<double> right(cells);
  for (std::size_t i = 1; i < cells; ++i) {
    const double r = inner + static_cast<double>(i) * step;
    const double lower = 1 - step / r;
    const double pivot = -2 - 2 * std::pow(step / r, 2) - lower * upper[i - 1];
    upper[i] = (1 + step / r) / pivot;
    right[i] = (-2 * a * f(r) * step * step / std::pow(r, 4) - lower * right[i - 1]) / pivot;
  }
  double g = 0;
  double integral = 0;
  for (std::size_t i = cells - 1; i > 0; --i) {
    const double r = inner + static_cast<double>(i) * step;
    g = right[i] - upper[i] * g;
    integral += f(r) * g / (r * r) * step;
  }
  return 2 * integral / 3;
}

TEST_CASE("at the chamber's threshold the flow adds up to 1 % of the heat flux", "[convection]") {
  const auto excess = [](double ratio) {
    return creeping_flow_coefficient(ratio) * std::pow(convective_rayleigh, 2);
  };
  for (const double ratio : {1.2, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 10.0, 50.0}) CHECK(excess(ratio) < 0.01);
  CHECK(excess(3) > 0.0095);
  CHECK(excess(10) == within(0.0032, 0.02));
}

TEST_CASE("the chamber passes through each regime as the pressure rises", "[convection]") {
  const Conditions argon{parse_composition("Ar"), 325, 275};
  // With ρ = 1.6228 kg/m³, μ = 22.724 µPa s and Pr = 0.6641, across 44.55 mm.
  CHECK(chamber_flow(argon, atmosphere).rayleigh == within(4.895e5, 0.001));
  CHECK(chamber_flow(argon, 0).regime == "free-molecular");
  CHECK(chamber_flow(argon, -1e-4).rayleigh == 0);
  CHECK(chamber_flow(argon, 0.0125).regime == "free-molecular");
  CHECK(chamber_flow(argon, 1.2).regime == "transitional");
  CHECK(chamber_flow(argon, 50).regime == "slip");
  CHECK(chamber_flow(argon, 1000).regime == "continuum");
  CHECK(chamber_flow(argon, 5000).regime == "convective");
  const double onset = convection_onset_pressure(argon);
  CHECK_FALSE(chamber_flow(argon, 0.999 * onset).convection_matters);
  CHECK(chamber_flow(argon, 1.001 * onset).convection_matters);
}

TEST_CASE("Campo's h/B has its published values for helium and air", "[convection]") {
  CHECK(campo_plate(plate_in("He")).h_over_b == within(11.85, 0.003));
  CHECK(campo_plate(plate_in("air")).h_over_b == within(5.75, 0.003));
  CHECK(campo_h_over_b(gas_properties(parse_composition("He"), 300, atmosphere)) == within(11.85, 0.003));
}

TEST_CASE("both correlations lie near the similarity solution for air", "[convection]") {
  // Ostrach's mean Nu is 0.4757 Gr^¼ at Pr = 0.72, and Gr follows from ν = 15.74 mm²/s.
  for (const PlateTransfer& transfer : {campo_plate(plate_in("air")), churchill_chu_plate(plate_in("air"))}) {
    CHECK(transfer.grashof == within(4.222e7, 0.002));
    CHECK(transfer.nusselt == within(0.4757 * std::pow(4.222e7, 0.25), 0.012));
    CHECK(transfer.h == within(transfer.nusselt * 26.353e-3 / 0.2, 1e-9));
    CHECK(transfer.warnings.empty());
  }
  CHECK(churchill_chu_plate(plate_in("air", 1e-7)).nusselt == within(0.68, 0.002));
}

TEST_CASE("a cold plate mirrors a warm one, and equal temperatures are refused", "[convection]") {
  Plate plate = plate_in("air");
  std::swap(plate.t_wall, plate.t_gas);
  CHECK(campo_plate(plate).h == within(campo_plate(plate_in("air")).h, 1e-12));
  plate.t_wall = plate.t_gas;
  CHECK_THROWS_AS(campo_plate(plate), InputError);
}

TEST_CASE("the plate's methods warn outside their ranges", "[convection]") {
  CHECK_THAT(warning_lines(campo_plate(plate_in("air", 1)).warnings), ContainsSubstring("laminar"));
  CHECK_THAT(warning_lines(churchill_chu_plate(plate_in("air", 1)).warnings), ContainsSubstring("laminar"));
  CHECK_THAT(warning_lines(campo_plate(plate_in("air", 0.005)).warnings), ContainsSubstring("not thin"));
  CHECK(churchill_chu_plate(plate_in("air", 0.005)).warnings.empty());
  CHECK_THAT(warning_lines(campo_plate(plate_in("H2O=0.02,air=0.98")).warnings),
             ContainsSubstring("condense"));
  CHECK_THAT(warning_lines(campo_warnings(1.1)), ContainsSubstring("Prandtl"));
}

TEST_CASE("dense ethylene has its check values at a small temperature difference", "[convection]") {
  const WaalsTransfer simplified = van_der_waals_plate(ethylene_plate(1e-3), StateEquation::simplified);
  CHECK(simplified.numbers.a == within(0.3312, 2e-4));
  CHECK(simplified.numbers.b == within(0.0987, 6e-4));
  CHECK(simplified.z == within(0.8114, 1e-4));
  CHECK(simplified.nusselt_ratio == within(1.0987, 1e-4));
  CHECK_THAT(warning_lines(simplified.mean.warnings), ContainsSubstring("departs from the cubic"));
  const WaalsTransfer cubic = van_der_waals_plate(ethylene_plate(-1e-3), StateEquation::cubic);
  CHECK(cubic.z == within(0.6847, 1e-4));
  CHECK(cubic.nusselt_ratio == within(1.309, 4e-4));
  CHECK_THAT(warning_lines(cubic.mean.warnings), !ContainsSubstring("departs"));
}

TEST_CASE("the van der Waals profile is solved at a finite temperature difference", "[convection]") {
  // From SciPy's solve_bvp on U″ = −(1 − ρ/ρ_∞), with ρ from the equation of state in its usual form.
  CHECK(van_der_waals_plate(ethylene_plate(30), StateEquation::simplified).nusselt_ratio ==
        within(1.079233, 1e-5));
  CHECK(van_der_waals_plate(ethylene_plate(100), StateEquation::simplified).nusselt_ratio ==
        within(1.041040, 1e-5));
  CHECK(van_der_waals_plate(ethylene_plate(30), StateEquation::cubic).nusselt_ratio ==
        within(1.242337, 1e-5));
  CHECK(van_der_waals_plate(ethylene_plate(100), StateEquation::cubic).nusselt_ratio ==
        within(1.152559, 1e-5));
}

TEST_CASE("a thin van der Waals gas gives the integral method's own law", "[convection]") {
  const WaalsTransfer ideal =
      van_der_waals_plate({parse_composition("N2"), 300.01, 300, 1, 100}, StateEquation::cubic);
  CHECK(ideal.nusselt_ratio == within(1, 1e-4));
  CHECK(ideal.mean.nusselt == within(0.6305 * std::pow(ideal.mean.grashof * ideal.mean.prandtl, 0.25), 2e-4));
  CHECK(waals_compressibility({27.0 / 64, 1.0 / 8}, StateEquation::cubic) == within(0.375, 1e-4));
}

TEST_CASE("the van der Waals method refuses a liquid", "[convection]") {
  for (const StateEquation equation : {StateEquation::simplified, StateEquation::cubic}) {
    CHECK_THROWS_WITH(van_der_waals_plate(ethylene_plate(-25), equation),
                      ContainsSubstring("wall's temperature"));
    CHECK_THROWS_WITH(van_der_waals_plate({parse_composition("CO2"), 320, 280, 0.1, 60e5}, equation),
                      ContainsSubstring("liquid"));
    // The equation of state itself would call this a gas.
    CHECK_THROWS_WITH(van_der_waals_plate(plate_in("H2O"), equation), ContainsSubstring("liquid"));
    // Each part is below its own saturation pressure.
    CHECK_THROWS_WITH(
        van_der_waals_plate({parse_composition("CO2=0.5,Xe=0.5"), 300, 280, 0.1, 70e5}, equation),
        ContainsSubstring("liquid"));
  }
  CHECK_THROWS_WITH(
      van_der_waals_plate({parse_composition("He"), 320, 300, 0.1, 3e8}, StateEquation::simplified),
      ContainsSubstring("cubic"));
}

TEST_CASE("the optimum is a maximum, and far below the published ones", "[convection]") {
  for (const std::string_view name : helium_partners) {
    INFO(name);
    const Blending blending{parse_composition("He"), &species_named(name), 300, atmosphere};
    const Blend best = blend_at(blending, best_mass_fraction(blending));
    for (int percent = 0; percent <= 100; ++percent) {
      CHECK(blend_at(blending, percent / 100.0).h_over_b <= best.h_over_b * (1 + 1e-12));
    }
    CHECK(best.gain_over_helium < 0.1);
    CHECK((best.gain_over_helium > 0.01) == (name == "SF6"));
    CHECK((1 + best.gain_over_air) / (1 + best.gain_over_helium) == within(11.85 / 5.75, 0.005));
  }
}

TEST_CASE("the optimum may be a pure gas, and never condenses", "[convection]") {
  CHECK(best_mass_fraction({parse_composition("He"), &species_named("N2"), 300, atmosphere}) == 0);
  CHECK(best_mass_fraction({parse_composition("Ar"), &species_named("He"), 300, atmosphere}) == 1);
  const Blending dense{parse_composition("Ar"), &species_named("SF6"), 300, 60e5};
  // More SF6 is always better than argon, up to its saturation pressure.
  CHECK(blend_at(dense, best_mass_fraction(dense)).mole_fraction * 60e5 ==
        within(saturation_pressure(*dense.partner, 300), 1e-4));
}

TEST_CASE("saturated mixtures have Close and Sheridan's properties", "[convection]") {
  CHECK(wet_walls("H2O", "air", 10).density == within(1.242, 0.01));
  CHECK(wet_walls("H2O", "air", 95).density == within(0.657, 0.01));
  CHECK(wet_walls("H2O", "R12", 10).density == within(5.25, 0.01));
  CHECK(wet_walls("H2O", "R12", 95).density == within(1.18, 0.01));
  CHECK(wet_walls("H2O", "air", 90).beta_s == within(0.016, 0.01));
  CHECK(wet_walls("ethanol", "air", 31.6 - 1).beta_s > 0);
  CHECK(wet_walls("ethanol", "air", 31.6).beta_s < 0);
  CHECK(wet_walls("ethanol", "air", 50).grashof > 0);
  CHECK_THAT(warning_lines(wet_walls("ethanol", "air", 31).warnings), ContainsSubstring("reverses"));
  CHECK_THAT(warning_lines(wet_walls("H2O", "R12", 20).warnings), ContainsSubstring("Lewis"));
  CHECK(wet_walls("H2O", "air", 20).warnings.empty());
  CHECK_THAT(warning_lines(wet_walls("ethanol", "R12", -35).warnings),
             ContainsSubstring("R12 would condense"));
}

TEST_CASE("β_s, C_s and k_s are the slopes that define them", "[convection]") {
  const SaturatedTransfer cold = wet_walls("H2O", "air", 76.8);
  const SaturatedTransfer at = wet_walls("H2O", "air", 76.85);
  const SaturatedTransfer hot = wet_walls("H2O", "air", 76.9);
  const auto by_mass = [](const SaturatedTransfer& state) {
    return state.mass_ratio / (1 + state.mass_ratio);
  };
  const double m = at.mass_ratio;
  // At 350 K: h_fg = 2315.9 kJ/kg, D = 34.93 mm²/s, c_p = 1008.1 and 1880.6 J/(kg K), and k is near 0.027
  // W/(m K).
  CHECK(at.beta_s == within(std::log(cold.density / hot.density) / 0.1, 0.02));
  CHECK(at.c_s == within(1008.1 + m * 1880.6 + 2315.9e3 * (hot.mass_ratio - cold.mass_ratio) / 0.1, 0.001));
  CHECK(at.k_s ==
        within(0.027 + at.density * (1 + m) * 34.93e-6 * 2315.9e3 * (by_mass(hot) - by_mass(cold)) / 0.1,
               0.003));
}

TEST_CASE("a trace of vapour leaves the dry gas's convection", "[convection]") {
  const SaturatedTransfer dry = wet_walls("H2O", "air", -100);
  CHECK(dry.h == within(dry.h_dry, 1e-4));
  CHECK(dry.beta_s == within(1 / 173.15, 1e-4));
  CHECK_THAT(warning_lines(dry.warnings), ContainsSubstring("freezes"));
}

TEST_CASE("a boiling enclosure is refused", "[convection]") {
  CHECK_THROWS_WITH(wet_walls("H2O", "air", 100), ContainsSubstring("boiling point of H2O, 373.12 K"));
  CHECK_THROWS_WITH(wet_walls("ethanol", "air", 79), ContainsSubstring("boiling point"));
  CHECK_THROWS_WITH(wet_walls("H2O", "air", 500), ContainsSubstring("boiling point"));
  CHECK_THAT(warning_lines(wet_walls("H2O", "air", 99).warnings), ContainsSubstring("boils"));
  CHECK_THROWS_WITH(wet_walls("Ar", "air", 20), ContainsSubstring("H2O or ethanol"));
  CHECK_THROWS_WITH(wet_walls("H2O", "H2O=0.1,air=0.9", 20), ContainsSubstring("dry gas"));
}

}  // namespace
}  // namespace knudsen
