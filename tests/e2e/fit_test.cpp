#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tests/e2e/lab_fixture.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"

namespace knudsen {
namespace {

TEST_CASE("fit FILE gives the published α and stores nothing", "[fit]") {
  const test::TempDir dir;
  const auto fit = test::run_knudsen(dir, Words{"fit", "--json"} + mixed_set).json().at("fits").at(0);
  CHECK(number_at(fit, "alpha") == within(0.36173, 2e-4));
  CHECK(number_at(fit, "u_alpha") == within(0.00118, 0.02));
  CHECK(fit.at("run").is_null());
  CHECK(fit.at("points") == 30);
  CHECK_THAT(fit.at("warnings").dump(), ContainsSubstring("systematic residuals"));
  CHECK_FALSE(std::filesystem::exists(dir / "knudsen.db"));

  const auto better =
      test::run_knudsen(dir, Words{"fit", "--json", "--conductivity=chapman-enskog"} + mixed_set);
  CHECK(number_at(better.json()["fits"][0], "alpha") - number_at(fit, "alpha") ==
        Approx(0.001).margin(0.0002));

  const test::Outcome text = test::run_knudsen(dir, Words{"fit"} + argon_set);
  CHECK_THAT(text.out, ContainsSubstring("0.8497 ± 0.0040") && ContainsSubstring("fit scatter only") &&
                           ContainsSubstring("reference rig"));
  CHECK_THAT(text.err, ContainsSubstring("model bias"));
}

TEST_CASE("A stored fit repeats exactly after the run's exclusions have changed", "[fit]") {
  const MeasuredStore store;
  store.json({"exclude", "2", "5", "--reason=door"});
  auto first = store.fit({"2", "--robust", "--weights=relative", "--p-max=1.1", "--fit-baseline",
                          "--transpiration=45 degC", "--alpha-wall=0.8", "--r-cold=40 mm", "--u-area=2%",
                          "--u-t-hot=0.5", "--monte-carlo=200", "--seed=9", "--alpha=He=0.3,Ar=0.8"});
  CHECK(first.at("points") == 26);
  store.json({"exclude", "2", "9", "--reason=later"});
  CHECK(store.fit({"2"}).at("points") == 28);
  auto again = store.fit({"--repeat=1"});
  CHECK(again.at("fit") == 3);
  again["fit"] = first["fit"];
  CHECK(again == first);
}

TEST_CASE("A fit with a free resistance reports it, and can be repeated", "[fit]") {
  const MeasuredStore store;
  const auto fit = store.fit({"2", "--fit-resistance"});
  CHECK(number_at(fit, "gas_resistance") == Approx(2.44).margin(0.006));
  CHECK(number_at(fit, "u_gas_resistance") == Approx(0.15).margin(0.006));
  CHECK(store.fit({"--repeat=1"}).at("gas_resistance") == fit.at("gas_resistance"));
  CHECK_THAT(store.run({"fit", "1", "--fit-resistance"}).out, ContainsSubstring("0.95 ± 0.12"));
  CHECK(store.run({"fit", "1", "3", "--fit-resistance", "--global"}).exit_code == 2);
}

TEST_CASE("The budget ranks the sources and leaves the others unassessed", "[fit]") {
  const MeasuredStore store;
  const auto fit = store.fit({"3", "--budget", "--u-pressure=0.15%", "--u-t-hot=0.5", "--u-area=2%"});
  CHECK(number_at(fit, "u_alpha") == within(0.00053, 0.02));
  CHECK(number_at(fit, "u_total") == within(0.284 * std::hypot(0.02, 0.5 / 46.9), 0.03));
  CHECK(fit.at("budget").front().at("source") == "area");
  CHECK(fit.at("budget").back().at("contribution").is_null());
  CHECK(fit.at("improve_first") == "area");

  const std::string rig = store.dir.write("rig.toml", "[uncertainty]\narea = \"1 %\"\nt_hot = \"2 K\"\n");
  const auto from_rig = store.fit({"3", "--budget", "--rig", rig, "--u-t-hot=0.1"});
  CHECK(from_rig.at("budget").front().at("source") == "area");
  CHECK(number_at(from_rig.at("budget").front(), "contribution") == within(0.00284, 0.03));
}

TEST_CASE("fit --all goes on past a failure, filters, and sums up repeats", "[fit]") {
  const MeasuredStore store;
  const Words helium{"--gas=He", "--t-hot=340", "--t-cold=293", "--surface=Au"};
  store.json(Words{"import", store.dir.write("falling.csv", "p,q\n0.1,-1\n0.2,-2\n0.3,-3\n")} + helium);
  std::string table = "repeat,p,q\n";
  for (int repeat = 1; repeat <= 1200; ++repeat) {
    for (int p = 1; p <= 15; ++p)
      table += fmt::format("{},{}e-4,{}e-4\n", repeat, p, (20 + repeat % 2 * 10) * p);
  }
  store.json(Words{"import", store.dir.write("many.csv", table)} + helium);

  const auto all = store.json({"fit", "--all", "--u-area=2%", "--model=free-molecular"});
  REQUIRE(all.at("fits").size() == 1203);
  CHECK(all["fits"].back().at("run") == 1204);
  CHECK(store.stored_fits() == 1203);
  CHECK(all.at("failures").at(0).at("run") == 4);
  REQUIRE(all.at("repeats").size() == 1);
  const auto& repeats = all["repeats"][0];
  CHECK(repeats.at("count") == 1200);
  CHECK(number_at(repeats, "mean") == within(25 / 99.85, 1e-3));  // q_FM = 99.85 m/s · α p
  CHECK(number_at(repeats, "u_total") > 0.02 * number_at(repeats, "mean"));

  const auto platinum = store.json({"fit", "--all", "--surface=Pt", "--gas=He", "--since=2001-01-01"});
  REQUIRE(platinum.at("fits").size() == 1);
  CHECK(number_at(platinum["fits"][0], "alpha") == within(0.28404, 2e-4));
  CHECK_FALSE(platinum["fits"][0].contains("model_bias"));
  CHECK(store.json({"fit", "--all", "--until=2001-01-01"}).at("fits").empty());
}

TEST_CASE("mix compares runs or a table with the theory", "[mix]") {
  const MeasuredStore store;
  const auto runs = store.json({"mix"});
  CHECK(number_at(runs["rows"][1], "alpha_theory") == within(0.41998, 3e-4));
  CHECK(runs.at("verdict") == "below");
  const auto with_area = store.json({"mix", "1", "2", "3", "--u-area=2%"});
  CHECK(number_at(with_area["rows"][1], "u_total") > 0.007);
  CHECK(number_at(with_area["rows"][1], "u_ratio") == within(number_at(runs["rows"][1], "u_ratio"), 0.1));
  CHECK(store.stored_fits() == 0);

  const auto table = store.json({"mix", "--table", test::source_path("examples/published.csv")});
  CHECK(table["rows"][5].at("composition").at("He") == 0.5);
  CHECK(number_at(table["rows"][5], "ratio") == Approx(0.860).margin(5e-4));
  CHECK(number_at(table, "A") == Approx(-0.442).margin(5e-4));
}

TEST_CASE("The kinetic model takes a mixture's ratio of α from the pure runs", "[fit][mix]") {
  const MeasuredStore store;
  CHECK_THAT(store.fit({"2", "--model=kinetic"}).at("warnings").dump(), ContainsSubstring("equal alphas"));
  const auto fits = store.json({"fit", "--all", "--model=kinetic"}).at("fits");
  CHECK(fits[1].at("pure_alphas").at("Ar") == fits[0].at("alpha"));
  CHECK(store.json({"mix", "--model=kinetic"})["rows"][1].at("alpha") == fits[1].at("alpha"));
  const auto sherman = store.fit({"1"});
  CHECK(number_at(sherman, "alpha") - number_at(sherman, "model_bias") ==
        Approx(number_at(fits[0], "alpha")));
}

TEST_CASE("A global fit is kept and can be repeated", "[fit]") {
  const MeasuredStore store;
  const auto global = store.json({"fit", "1", "3", "--global"}).at("global");
  CHECK(number_at(global.at("alpha"), "Ar") == within(0.84974, 2e-4));
  CHECK(global.at("runs").at(1).at("residuals").size() == 30);
  CHECK(store.json({"fit", "--repeat=2"}).at("global") == global);
}

TEST_CASE("Surfaces, and simulated with measured runs, are pooled only on request", "[fit][mix]") {
  const MeasuredStore store;
  const auto [other, choice] = GENERATE(table<Words, std::string>(
      {{Words{"--surface=Au"}, "--surface=Pt"}, {Words{"--surface=Pt", "--simulated"}, "--only=measured"}}));
  const std::string file = store.dir.write("other.csv", "p,q\n0.1,3.0\n0.2,6.1\n0.4,11.9\n");
  store.json(Words{"import", file, "--gas=He", "--t-hot=340", "--t-cold=293"} + other);
  CHECK(store.run({"mix"}).exit_code == 2);
  CHECK(store.run({"fit", "--all", "--global"}).exit_code == 2);
  CHECK(store.stored_fits() == 0);
  CHECK(store.json({"mix", choice})["rows"][2].at("runs").size() == 1);
  CHECK_THAT(store.json({"mix", "--pool"}).at("warnings").dump(), ContainsSubstring("pooled"));
  CHECK(store.json({"fit", "3", "4"}).at("repeats").empty());
}

TEST_CASE("Bad requests get one line, exit code 2 and an unchanged store", "[fit][mix]") {
  const MeasuredStore store;
  const std::vector<std::pair<Words, std::string>> cases{
      {{"fit"}, "say what to fit"},
      {{"fit", "1", "--all"}, "only one"},
      {{"fit", "1", "9"}, "no run 9"},
      {{"fit", "1", "1"}, "twice"},
      {{"fit", "1", "--p-max=0.013"}, "too few points"},
      {{"fit", "1", "--weights=measured"}, "no uncertainty"},
      {{"fit", "1", "--weights=heavy"}, "--weights"},
      {{"fit", "1", "--t-hot=250"}, "--t-hot"},
      {{"fit", "1", "--baseline=1mW"}, "--baseline"},
      {{"fit", "3-1"}, "rising range"},
      {{"fit", "1", "--u-area=0.02"}, "--u-area"},
      {{"fit", "1", "--u-t-hot=-1"}, "--u-t-hot"},
      {{"fit", "1", "--monte-carlo=1"}, "--monte-carlo"},
      {{"fit", "1", "--transpiration=45"}, "45 degC"},
      {{"fit", "1", "--r-hot=1 m"}, "--r-hot"},
      {{"fit", "2", "--global"}, "do not separate"},
      {{"fit", "--all", "--since=2026-02-30"}, "--since"},
      {{"fit", "--repeat=1"}, "no fit 1"},
      {{"fit", "--repeat=1", "--robust"}, "--robust"},
      {{"mix", "2"}, "pure He and Ar"},
      {{"mix", "--table=x.csv", "--robust"}, "--robust"},
  };
  for (const auto& [words, reason] : cases) {
    const test::Outcome outcome = store.run(words);
    CAPTURE(words, outcome.err);
    CHECK(outcome.exit_code == 2);
    CHECK_THAT(outcome.err, ContainsSubstring(reason));
    CHECK(std::count(outcome.err.begin(), outcome.err.end(), '\n') == 1);
  }
  CHECK(store.stored_fits() == 0);
}

}  // namespace
}  // namespace knudsen
