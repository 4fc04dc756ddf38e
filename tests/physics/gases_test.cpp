#include <cmath>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "physics/gas/chapman_enskog.hpp"
#include "physics/gas/collisions.hpp"
#include "physics/gas/gas_properties.hpp"
#include "physics/gas/transport.hpp"
#include "physics/gas/vapour.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace knudsen {
namespace {

/// Calls `check(first field, the numbers after it)` for each line of data, and counts the lines.
template <typename Check>
int each_gas_reference(std::string_view file, Check check) {
  const std::string text = test::slurp(test::source_path(file));
  int count = 0;
  for (const std::string_view line : split(text, '\n')) {
    const auto fields = split(line, ',');
    if (line.starts_with('#') || fields.size() < 2 || !parse_number(fields[1])) continue;
    std::vector<double> numbers;
    for (std::size_t i = 1; i < fields.size(); ++i) numbers.push_back(parse_number(fields[i]).value_or(NAN));
    INFO(line);
    check(fields[0], numbers);
    ++count;
  }
  return count;
}

double diffusion_in_cm2(std::string_view first, std::string_view second, double temperature) {
  return collision(species_named(first), species_named(second), temperature).pressure_diffusion / atmosphere *
         1e4;
}

// The species table holds all but the last seven of these values, so those rows check only its copying.
TEST_CASE("pure gases have their reference properties", "[gases]") {
  const int rows = each_gas_reference("tests/data/gases.csv", [](auto name, const auto& numbers) {
    const GasProperties gas = ideal_gas_properties(parse_composition(name), numbers[0], 100);
    CHECK(gas.cp == within(numbers[1], 0.001));
    CHECK(gas.viscosity == within(numbers[2], 0.001));
    CHECK(gas.conductivity == within(numbers[3], 0.001));
  });
  CHECK(rows == 63);
}

TEST_CASE("pure gases agree with values that the table does not hold", "[gases]") {
  const Species& helium = species_named("He");
  for (const double t : {260, 275, 325, 375, 390}) {
    // Svehla's fit of Bich et al. 1990, from NASA's CEA, in µP.
    CHECK(viscosity(helium, t) ==
          within(1e-7 * std::exp(0.75015944 * std::log(t) + 35.763243 / t - 2212.1291 / (t * t) + 0.92126352),
                 0.005));
    CHECK(conductivity(helium, t) ==
          within(1e-4 * std::exp(0.75007833 * std::log(t) + 36.577987 / t - 2363.66 / (t * t) + 2.9766475),
                 0.01));
  }
  // From the pair potentials of Hellmann et al. 2021 and of Jäger et al. 2010.
  CHECK(viscosity(species_named("Ne"), 300) == within(31.80e-6, 0.01));
  CHECK(conductivity(species_named("Ne"), 300) == within(49.30e-3, 0.01));
  CHECK(viscosity(species_named("Ar"), 300) == within(22.67e-6, 0.01));
  CHECK(conductivity(species_named("Ar"), 300) == within(17.71e-3, 0.01));
  // The check points of Assael et al. 2012 and Sotiriadou et al. 2024.
  CHECK(conductivity(species_named("SF6"), 298.15) == within(12.95e-3, 0.001));
  CHECK(viscosity(species_named("C2H4"), 283) == within(9.753447e-6, 0.001));
}

TEST_CASE("gases are found by symbol or name, and an unknown one lists the others", "[gases]") {
  CHECK(find_species("HELIUM") == find_species("he"));
  CHECK(species_named("R-12").name == "R12");
  CHECK(find_species("") == nullptr);
  CHECK_THROWS_WITH(species_named("Rn"), ContainsSubstring("He, Ne, Ar"));
}

TEST_CASE("γ and the mean speed have their textbook values", "[gases]") {
  CHECK(heat_capacity_ratio(species_named("Xe"), 300) == within(5.0 / 3, 1e-12));
  CHECK(heat_capacity_ratio(species_named("N2"), 300) == within(1.4, 0.001));
  CHECK(heat_capacity_ratio(species_named("CO2"), 300) == within(1.288, 0.001));
  CHECK(mean_speed(species_named("N2"), 300) == within(476.2, 0.001));
}

TEST_CASE("the published law gives the published κ_ref and ω", "[gases]") {
  const int rows = each_gas_reference("examples/published.csv", [](auto, const auto& numbers) {
    const Composition gas = with_fraction(parse_composition("He"), species_named("Ar"), numbers[0]);
    const PowerLaw law = conductivity_power_law(gas, ConductivityLaw::published);
    CHECK(law.reference == within(numbers[4] * 1e-3, 0.0006));
    CHECK(law.exponent == Approx(numbers[5]).margin(0.0003));
  });
  CHECK(rows == 11);
}

TEST_CASE("Chapman–Enskog theory gives equimolar He–Ar", "[gases]") {
  const Composition gas = parse_composition("He=0.5,Ar=0.5");
  CHECK(diffusion_in_cm2("Ar", "He", 300) == within(0.756, 0.001));
  CHECK(chapman_enskog_viscosity(gas, 300) == within(23.9e-6, 0.005));
  CHECK(chapman_enskog_conductivity(gas, 300) == within(54e-3, 0.01));
  CHECK(conductivity_power_law(gas, ConductivityLaw::chapman_enskog).reference == within(54e-3, 0.01));
  CHECK(mason_saxena_conductivity(gas, 300) == within(57.8e-3, 0.005));
}

TEST_CASE("a gas mixed with its own twin is still that gas", "[gases]") {
  for (const char* name : {"Kr", "N2", "SF6"}) {
    const Species& gas = species_named(name);
    const Species twin = gas;
    const Species triplet = gas;
    const Composition mixture{{&gas, 0.2}, {&twin, 0.3}, {&triplet, 0.5}};
    CHECK(chapman_enskog_viscosity(mixture, 320) == within(viscosity(gas, 320), 1e-9));
    CHECK(chapman_enskog_conductivity(mixture, 320) == within(conductivity(gas, 320), 1e-4));
    CHECK(wilke_viscosity(mixture, 320) == within(viscosity(gas, 320), 1e-9));
    const Collision pair = collision(gas, gas, 320);
    CHECK(5 * gas.molar_mass * pair.pressure_diffusion / (6 * pair.a_star * gas_constant * 320) ==
          within(viscosity(gas, 320), 1e-9));
  }
}

TEST_CASE("air mixed from its parts has air's properties", "[gases]") {
  const GasProperties air =
      gas_properties(parse_composition("N2=0.7812,O2=0.2096,Ar=0.0092"), 300, atmosphere);
  CHECK(air.density == within(1.177, 0.001));
  CHECK(air.cp == within(1004.8, 0.001));
  CHECK(air.viscosity == within(18.523e-6, 0.005));
  CHECK(air.conductivity == within(26.353e-3, 0.015));
  CHECK(air.mean_free_path == within(67e-9, 0.01));
}

TEST_CASE("every pair mixes smoothly, within bounds, and reaches its pure ends", "[gases]") {
  for (const Species& a : all_species()) {
    for (const Species& b : all_species()) {
      if (&a >= &b) continue;
      INFO(a.name << "–" << b.name);
      const double mean = (conductivity(a, 300) + conductivity(b, 300)) / 2;
      const double harmonic = conductivity(a, 300) * conductivity(b, 300) / mean;
      const double mixed = chapman_enskog_conductivity({{&a, 0.5}, {&b, 0.5}}, 300);
      CHECK((mixed > 0.85 * harmonic && mixed < 1.15 * mean));
      CHECK(chapman_enskog_conductivity({{&a, 1}, {&b, 1e-12}}, 300) == within(conductivity(a, 300), 1e-9));
      CHECK(chapman_enskog_viscosity({{&a, 1e-12}, {&b, 1}}, 300) == within(viscosity(b, 300), 1e-9));
    }
  }
}

TEST_CASE("a trace too small to square leaves the gas as it is", "[gases]") {
  const GasProperties gas = ideal_gas_properties(parse_composition("He=1e-200,Ar=1"), 300, 1);
  CHECK(gas.conductivity == within(17.804e-3, 1e-9));
}

TEST_CASE("the estimate of diffusion lies near each measured pair", "[gases]") {
  int pairs = 0;
  double squares = 0;
  for (const Species& a : all_species()) {
    for (const Species& b : all_species()) {
      if (&a >= &b || !collision(a, b, 330).measured || find_vapour(b) != nullptr) continue;
      Species unmeasured = a;
      unmeasured.name = "?";
      const double error =
          collision(unmeasured, b, 330).pressure_diffusion / collision(a, b, 330).pressure_diffusion - 1;
      INFO(a.name << "–" << b.name);
      CHECK(std::abs(error) < 0.09);
      squares += error * error;
      ++pairs;
    }
  }
  CHECK(pairs == 49);
  CHECK(std::sqrt(squares / pairs) < 0.036);
}

TEST_CASE("diffusion continues past the measurements, and covers the vapours", "[gases]") {
  CHECK(diffusion_in_cm2("Ar", "SF6", 327.99) == within(diffusion_in_cm2("Ar", "SF6", 328.01), 2e-4));
  CHECK(diffusion_in_cm2("H2O", "air", 300) == within(0.2538, 0.001));
  CHECK(diffusion_in_cm2("ethanol", "air", 298) == within(0.12, 0.03));
}

TEST_CASE("the virial density holds for a heavy gas", "[gases]") {
  // Handbook densities at 0 °C and 1 atm; the ideal gas is 0.7 % lower for both.
  CHECK(gas_properties(parse_composition("CO2"), 273.15, atmosphere).density == within(1.977, 0.001));
  CHECK(gas_properties(parse_composition("Xe"), 273.15, atmosphere).density == within(5.898, 0.001));
  CHECK_THROWS_AS(gas_properties(parse_composition("SF6"), 300, 1e7), InputError);
}

TEST_CASE("saturation pressures meet fixed points that the table does not hold", "[gases]") {
  CHECK(saturation_pressure(species_named("H2O"), 373.124) == within(atmosphere, 1e-4));
  CHECK(saturation_pressure(species_named("H2O"), 273.16) == within(611.657, 0.005));
  CHECK(saturation_pressure(species_named("ethanol"), 300) == within(8767.94, 0.001));
  CHECK(find_vapour(species_named("ethanol"))->latent_heat(300) == within(918640, 0.001));
  CHECK(saturation_pressure(species_named("R12"), 300) == within(683944, 0.01));
}

TEST_CASE("doubtful states are warned about, and sound ones are not", "[gases]") {
  const auto warnings = [](const char* gas, double temperature, double pressure) {
    return join(property_warnings(parse_composition(gas), temperature, pressure), "\n");
  };
  for (const char* gas : {"He", "Xe", "air", "CO2", "SF6", "C2H4"}) {
    CHECK(warnings(gas, 250, atmosphere).empty());
    CHECK(warnings(gas, 400, atmosphere).empty());
    CHECK_THAT(warnings(gas, 249, atmosphere), ContainsSubstring("250 to 400 K"));
    CHECK_THAT(warnings(gas, 401, atmosphere), ContainsSubstring("250 to 400 K"));
  }
  CHECK_THAT(warnings("CO2", 300, 2e6), ContainsSubstring("from ideal"));
  CHECK_THAT(warnings("H2O=0.1,air=0.9", 300, atmosphere), ContainsSubstring("H2O is above its saturation"));
  CHECK(warnings("H2O=0.01,air=0.99", 300, atmosphere).empty());
}

TEST_CASE("a conductivity that density has put 3 % off is warned about", "[gases]") {
  // At 300 K by Lemmon and Jacobsen 2004, as CoolProp 7.1 evaluates it. Z is within 2 % of 1 in each.
  const auto [name, pressure, reference] = GENERATE(table<const char*, double, double>({
      {"N2", 5e5, 26.10e-3},
      {"N2", 3e6, 27.18e-3},
      {"N2", 1e7, 31.14e-3},
      {"Ar", 5e5, 17.97e-3},
      {"Ar", 3e6, 18.89e-3},
  }));
  CAPTURE(name, pressure);
  const Composition gas = parse_composition(name);
  const bool is_off = gas_properties(gas, 300, pressure).conductivity < 0.97 * reference;
  CHECK(is_off == (pressure > 1e6));
  CHECK(property_warnings(gas, 300, pressure).empty() != is_off);
}

TEST_CASE("mass fractions convert both ways", "[gases]") {
  const Composition gas = from_mass_fractions(parse_composition("He=0.5,Ar=0.5"));
  CHECK(fraction_of(gas, species_named("He")) == within(39.948 / (39.948 + 4.002602), 1e-12));
  const Composition three = with_mass_fraction(gas, species_named("Xe"), 0.6);
  CHECK(mass_fraction_of(three, species_named("Ar")) == within(0.2, 1e-12));
}

}  // namespace
}  // namespace knudsen
