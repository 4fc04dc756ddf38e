#include <fmt/format.h>

#include "tests/support/catch.hpp"
#include "tests/support/simulator.hpp"

namespace knudsen {
namespace {

nlohmann::json kinetic_prediction(const test::TempDir& dir, const std::string& gas, double pressure) {
  return test::run_knudsen(
             dir, {"predict", "--gas", gas, "--alpha=He=0.2838,Ar=0.8492", "--t-hot=340", "--t-cold=293",
                   fmt::format("--pressure={}", pressure), "--model=kinetic", "--json"})
      .json();
}

TEST_CASE("predict --model kinetic gives the DSMC fluxes of the rig", "[kinetic]") {
  const test::TempDir dir;
  CHECK(kinetic_prediction(dir, "Ar", 1.2025).at("q").get<double>() == within(29.61, 0.01));
  CHECK(kinetic_prediction(dir, "He=0.5,Ar=0.5", 1.2012).at("q").get<double>() == within(31.92, 0.01));
  CHECK(kinetic_prediction(dir, "He", 1.2005).at("q").get<double>() == within(33.62, 0.01));
}

TEST_CASE("predict gives the S-model's tables for wires and plates", "[kinetic]") {
  // q/q_FM from an independent solution, on a length of 1 mm.
  const auto [shape, wall, alpha, delta, expected] =
      GENERATE(table<std::string, std::string, double, double, double>(
          {{"wire", "--r-cold=10mm", 1, 1, 0.64284},
           {"wire", "--r-cold=10mm", 0.3, 10, 0.33334},
           {"wire", "--r-cold=200mm", 1, 3, 0.18208},
           {"wire", "--r-cold=200mm", 0.3, 0.1, 0.96573},
           {"plates", "--alpha-wall=1", 1, 0.1, 0.948504},
           {"plates", "--alpha-wall=same", 1, 10, 0.238996}}));
  constexpr double pressure_per_delta = 22.724e-6 * 353.38 / 1e-3;  // μ v₀ of argon at 300 K
  const test::TempDir dir;
  const auto flux =
      test::run_knudsen(dir, {"predict", "--gas=Ar", "--t-hot=300.1", "--t-cold=300", "--model=kinetic",
                              "--geometry=" + shape, shape == "wire" ? "--r-hot=1mm" : "--gap=1mm", wall,
                              fmt::format("--alpha={}", alpha),
                              fmt::format("--pressure={}", delta * pressure_per_delta), "--json"})
          .json();
  CHECK(flux.at("delta").get<double>() == within(delta, 1e-4));
  CHECK(flux.at("q").get<double>() / flux.at("q_fm").get<double>() == within(expected, 5e-4));
}

TEST_CASE("A kinetic fit recovers alpha on a thin wire and between like plates", "[kinetic]") {
  using Words = std::vector<std::string>;
  const Words rig = GENERATE(Words{"--geometry=wire", "--r-hot=25um", "--r-cold=5mm"},
                             Words{"--geometry=plates", "--gap=1mm", "--alpha-wall=same"});
  const test::TempDir dir;
  const auto run = [&](Words words) {
    words.insert(words.end(), rig.begin(), rig.end());
    words.insert(words.end(), {"--gas=N2", "--t-hot=323", "--t-cold=293", "--model=kinetic", "--json"});
    return test::run_knudsen(dir, words).json();
  };
  std::string table = "p (Pa),q (W/m2)\n";
  for (const double p : {3.0, 20.0, 100.0}) {
    table += fmt::format(
        "{},{}\n", p, run({"predict", "--alpha=0.7", fmt::format("--pressure={}", p)}).at("q").get<double>());
  }
  CHECK(run({"fit", dir.write("run.csv", table)}).at("fits").at(0).at("alpha").get<double>() ==
        within(0.7, 5e-4));
}

TEST_CASE("A kinetic fit recovers each species' alpha from mixtures alone", "[kinetic]") {
  const test::TempDir dir;
  for (const std::string gas : {"He=0.2,Ar=0.8", "He=0.8,Ar=0.2"}) {
    std::string table = "p (Pa),q (W/m2)\n";
    for (const double p : {0.1, 0.5, 1.2, 3.0}) {
      table += fmt::format("{},{}\n", p, kinetic_prediction(dir, gas, p).at("q").get<double>());
    }
    REQUIRE(test::run_knudsen(dir, {"import", dir.write("run.csv", table), "--gas", gas, "--t-hot=340",
                                    "--t-cold=293", "--simulated"})
                .exit_code == 0);
  }
  const auto joint = test::run_knudsen(dir, {"fit", "--all", "--global", "--model=kinetic", "--json"}).json();
  CHECK(joint.at("global").at("alpha").at("He").get<double>() == within(0.2838, 1e-3));
  CHECK(joint.at("global").at("alpha").at("Ar").get<double>() == within(0.8492, 1e-3));

  // α_mix at 20 % He: (0.2 · 0.2838/√4.0026 + 0.8 · 0.8492/√39.948) / (0.2/√4.0026 + 0.8/√39.948).
  const auto one =
      test::run_knudsen(dir, {"fit", "1", "--model=kinetic", "--alpha=He=0.1,Ar=0.29922", "--json"});
  CHECK(one.json().at("fits").at(0).at("alpha").get<double>() == within(0.59969, 5e-4));
}

TEST_CASE("predict and fit state the rule for a polyatomic gas, and refuse three components", "[kinetic]") {
  const test::TempDir dir;
  const std::string table = dir.write("n2.csv", "p (Pa),q (W/m2)\n0.1,4\n0.5,19\n1,35\n");
  using Words = std::vector<std::string>;
  for (Words words : {Words{"predict", "--alpha=0.8", "--pressure=1"}, Words{"fit", table}}) {
    words.insert(words.end(), {"--t-hot=340", "--t-cold=293", "--model=kinetic", "--gas=N2"});
    const auto nitrogen = test::run_knudsen(dir, words);
    CHECK(nitrogen.exit_code == 0);
    CHECK_THAT(nitrogen.err, ContainsSubstring("polyatomic gas:") && ContainsSubstring("0.4 %"));
    words.back() = "--gas=N2=0.7,O2=0.2,Ar=0.1";
    const auto three = test::run_knudsen(dir, words);
    CHECK(three.exit_code == 2);
    CHECK_THAT(three.err, ContainsSubstring("3 components") && ContainsSubstring("--model 1/q"));
  }
}

TEST_CASE("The simulated heater loses the kinetic model's heat", "[kinetic]") {
  const test::TempDir dir;
  test::Simulator rig(dir, {"--model=kinetic", "--alpha=He=0.2838,Ar=0.8492", "--t-cold=293", "--noise=0",
                            "--speed", "5000"});
  const double vacuum = rig.status().at("heater_power");
  REQUIRE(test::run_knudsen(dir, {"set", "--rig", rig.rig(), "--gas", "Ar", "--flow", "50 sccm"}).exit_code ==
          0);
  const double settled = rig.status().at("time").get<double>() + 300;
  REQUIRE(test::eventually([&] { return rig.status().at("time") > settled; }));
  const auto state = rig.status();
  // The 1/q law gives 4 % less at this pressure.
  CHECK(state.at("heater_power").get<double>() - vacuum ==
        within(kinetic_prediction(dir, "Ar", state.at("pressure")).at("power"), 0.01));
}

}  // namespace
}  // namespace knudsen
