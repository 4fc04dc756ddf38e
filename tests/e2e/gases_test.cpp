#include <algorithm>

#include "base/text.hpp"
#include "tests/e2e/lab_fixture.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

test::Outcome calculate(std::string_view line, const test::TempDir& dir = {}) {
  const auto words = split_words(line);
  return test::run_knudsen(dir, {words.begin(), words.end()});
}

nlohmann::json calculated(const std::string& line) { return calculate(line + " --json").json(); }

TEST_CASE("gas gives a mixture's properties in SI, by either mixing rule", "[gases]") {
  const auto gas = calculated("gas He=0.5,Ar=0.5 --temperature 26.85degC");
  CHECK(number_at(gas, "molar_mass") == within(21.975e-3, 1e-4));
  CHECK(number_at(gas, "density") == within(0.8927, 0.001));
  CHECK(number_at(gas, "cp") == within(945.9, 1e-4));
  CHECK(number_at(gas, "viscosity") == within(23.9e-6, 0.01));
  CHECK(number_at(gas, "conductivity") == within(54e-3, 0.01));
  CHECK(number_at(gas, "prandtl") == within(0.419, 0.01));
  CHECK(number_at(gas, "diffusion") == within(0.756e-4, 0.01));
  CHECK(number_at(gas, "conductivity_mason_saxena") == within(57.8e-3, 0.01));
  CHECK(gas["warnings"].empty());
  const auto simple = calculated("gas He=0.5,Ar=0.5 --temperature 300 --mixing mason-saxena");
  CHECK(number_at(simple, "conductivity") == within(57.8e-3, 0.01));
  CHECK_THAT(calculate("gas He=0.5,Ar=0.5 --temperature 300").out, ContainsSubstring("23.90  µPa s"));
}

TEST_CASE("a bare temperature that looks like °C is asked about, and one with its unit is not", "[gases]") {
  for (const std::string line : {"predict --gas He --alpha 0.3 --pressure 1 --t-hot 340 --t-cold 77",
                                 "gas He --temperature 77", "gas He --sweep temperature=300:77",
                                 "convection plate --gas He --height 0.1 --t-wall 300 --t-gas 77"}) {
    CAPTURE(line);
    const auto bare = calculate(line);
    CHECK(bare.exit_code == 0);
    CHECK_THAT(bare.err, ContainsSubstring("did you mean 77degC?"));
    CHECK_THAT(calculate(line + "K").err, !ContainsSubstring("degC"));
  }
}

TEST_CASE("every command that uses a dense gas warns of it, though Z is near 1", "[gases]") {
  for (const std::string line :
       {"gas N2 --temperature 300", "convection plate --gas N2 --height 0.01 --t-wall 310 --t-gas 290",
        "convection saturated --vapour H2O --gas N2 --temperature 300 --delta-t 5 --length 0.01",
        "predict --gas N2 --alpha 1 --t-hot 301 --t-cold 300"}) {
    CAPTURE(line);
    CHECK_THAT(calculate(line + " --pressure 1e7").err, ContainsSubstring("the gas is dense"));
    CHECK_THAT(calculate(line + " --pressure 1atm").err, !ContainsSubstring("dilute-gas"));
  }
}

TEST_CASE("the 1/q model goes by that name, except in JSON", "[gases]") {
  const std::string line = "predict --gas He --alpha 0.3 --pressure 1 --t-hot 340 --t-cold 293 --model ";
  CHECK(calculated(line + "1/q")["model"] == "sherman");
  CHECK_THAT(calculate(line + "sherman").out, ContainsSubstring("1/q model"));
}

TEST_CASE("gas takes mass fractions, and warns on stderr outside its data", "[gases]") {
  const auto outcome = calculate("gas He=4%,SF6=96% --mass-fractions --temperature 500 --json");
  CHECK(number_at(outcome.json()["composition"], "SF6") == within(0.3968, 0.001));
  CHECK(outcome.json()["warnings"].size() == 1);
  CHECK_THAT(outcome.err, ContainsSubstring("250 to 400 K"));
}

TEST_CASE("convection plate runs each method", "[gases]") {
  const std::string helium = "convection plate --gas He --t-wall 310 --t-gas 290 --height 50cm";
  const auto campo = calculated(helium);
  CHECK(number_at(campo, "h_over_b") == within(11.85, 0.002));
  CHECK(number_at(campo, "h") == within(11.85 * 0.5871, 0.002));
  CHECK(number_at(calculated(helium + " --method churchill-chu"), "nusselt") == within(22.85, 0.005));
  const std::string dense =
      "convection plate --gas C2H4 --t-wall 284.41 --t-gas 284.4 --height 0.1 --pressure 40bar --method "
      "van-der-waals";
  const auto simplified = calculated(dense);
  CHECK(number_at(simplified, "wa_a") == within(0.3312, 0.001));
  CHECK(number_at(simplified, "wa_b") == within(0.0987, 0.001));
  CHECK(number_at(simplified, "z") == within(0.8114, 0.001));
  CHECK(number_at(calculated(dense + " --eos cubic"), "nusselt_ratio") == within(1.309, 0.001));
}

TEST_CASE("convection optimum ranks the seven partners", "[gases]") {
  const auto all = calculated("convection optimum --gas He");
  const auto one = calculated("convection optimum --gas He --with SF6");
  CHECK(all["partners"].size() == 7);
  CHECK(all["partner"] == "SF6");
  CHECK(one["partners"].size() == 1);
  CHECK(one["mass_fraction"] == all["partners"][0]["mass_fraction"]);
  const double h_over_b = number_at(one, "h_over_b");
  CHECK(1 + number_at(one, "gain_over_he") == within(h_over_b / 11.85, 0.003));
  CHECK(1 + number_at(one, "gain_over_air") == within(h_over_b / 5.75, 0.003));
}

TEST_CASE("a sweep that starts at pure helium keeps each number under its heading", "[gases]") {
  const std::string sweep = "convection optimum --with SF6 --sweep Ar=0:0.5:2";
  const std::string table = calculate(sweep).out;
  const auto lines = split(trim(table), '\n');
  CHECK(lines.at(2).ends_with("gain over the gas, %  gain over He, %  gain over air, %"));
  for (std::size_t row = 0; row < 2; ++row) {
    const auto cells = split_words(lines.at(3 + row));
    REQUIRE(cells.size() == 9);
    CHECK(parse_number(cells[7]).value_or(0) ==
          within(100 * number_at(calculated(sweep)["rows"][row], "gain_over_he"), 1e-3));
  }
}

TEST_CASE("a sweep leaves out what boils, and draws the rest", "[gases]") {
  const test::TempDir dir;
  const auto outcome = calculate(
      "convection saturated --vapour water --gas air --length 150mm --delta-t 5 "
      "--sweep temperature=10degC:110degC:11 --out wet.svg --json",
      dir);
  const auto rows = outcome.json()["rows"];
  REQUIRE(rows.size() == 9);
  CHECK(number_at(rows[0], "density") == within(1.242, 0.01));
  CHECK(number_at(rows[8], "beta_s") == within(0.016, 0.01));
  for (const char* key : {"k_s", "prandtl", "grashof", "lewis", "h", "gain_over_dry"}) {
    CHECK(number_at(rows[0], key) > 0);
  }
  CHECK_THAT(outcome.err, ContainsSubstring("left out 2 of 11 points (temperature 373.15 to 383.15 K)"));
  CHECK_THAT(test::slurp(dir / "wet.svg"), ContainsSubstring("temperature (K)"));
}

TEST_CASE("sweeps run over fractions and over decades", "[gases]") {
  const auto fractions = calculated("gas He --temperature 300 --sweep Ar=0:100%:3")["rows"];
  CHECK(number_at(fractions[1], "conductivity") == within(54e-3, 0.01));
  CHECK(fractions[2]["composition"] == nlohmann::json{{"Ar", 1.0}});
  const auto decades = calculated("gas air --temperature 300 --sweep pressure=1:1e4:5:log")["rows"];
  CHECK(number_at(decades[2], "pressure") == within(100, 1e-12));
  CHECK_THAT(calculate("gas air --sweep temperature=200:450:6").err,
             ContainsSubstring("(temperature 200, 450 K)"));
}

TEST_CASE("a polyatomic gas is fitted and mixed with its γ, and convecting points are named", "[gases]") {
  const test::TempDir dir;
  // The 1/q law for α = 0.7, with γ = 1.4, v̄ = 470.6 m/s and q_C = 286 W/m².
  dir.write("n2.csv", "p (Pa),q (W/m2)\n0.1,3.909\n0.3,11.42\n0.6,21.96\n1,34.81\n10000,285.8\n");
  const auto fit = calculate("fit n2.csv --gas N2 --t-hot 340 --t-cold 293 --json", dir);
  CHECK(number_at(fit.json()["fits"][0], "alpha") == within(0.7, 0.003));
  CHECK_THAT(fit.err, ContainsSubstring("convection"));
  // The weights are 4/√4.003 and 7.87/√44.01; equal γ would give 0.439.
  dir.write("mix.csv", "x_He,x_CO2,alpha\n1,0,0.3\n0.5,0.5,0.5\n0,1,0.9\n");
  const auto mixture = calculate("mix --table mix.csv --json", dir).json()["rows"][1];
  CHECK(number_at(mixture, "alpha_theory") == within(0.5235, 0.001));
}

TEST_CASE("bad input to a calculator gets one line and exit code 2", "[gases]") {
  const auto [line, cause] = GENERATE(table<std::string, std::string>({
      {"gas He", "needs --temperature"},
      {"gas Rn --temperature 300", "unknown gas"},
      {"gas He --temperature -300degC", "above 0 K"},
      {"gas He --temperature 1e300", "no finite"},
      {"gas He --temperature 300 --out figure", "add --sweep"},
      {"gas He --temperature 300 --sweep He=0:1", "name another gas"},
      {"gas He --temperature 300 --sweep Ar=0:2", "from 0 to 1"},
      {"gas He --temperature 300 --sweep Ar=0:1:log", "cannot reach 0"},
      {"gas He --sweep height=1:2", "temperature, pressure"},
      {"gas He --sweep temperature=300", "NAME=FROM:TO"},
      {"gas He --sweep temperature=300:400:1e9", "from 2 to 1001"},
      {"convection plate --gas air --t-wall 300 --t-gas 300 --height 1", "same temperature"},
      {"convection plate --gas air --t-wall 310 --t-gas 300 --height 1 --eos cubic", "van-der-waals"},
      {"convection plate --gas C2H4 --t-wall 260 --t-gas 250 --height 1 --pressure 40bar --method "
       "van-der-waals",
       "liquid"},
      {"convection optimum --gas He --with He", "name another gas"},
      {"convection saturated --vapour H2O --gas air --temperature 100degC --length 1 --delta-t 5",
       "boiling point"},
  }));
  const auto outcome = calculate(line);
  INFO(line);
  CHECK(outcome.exit_code == 2);
  CHECK(outcome.out.empty());
  CHECK(std::count(outcome.err.begin(), outcome.err.end(), '\n') == 1);
  CHECK_THAT(outcome.err, ContainsSubstring(cause));
}

}  // namespace
}  // namespace knudsen
