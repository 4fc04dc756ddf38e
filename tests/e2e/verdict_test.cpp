#include "tests/e2e/campaign_fixture.hpp"
#include "tests/e2e/lab_fixture.hpp"

namespace knudsen::test {
namespace {

void check_undecided(const nlohmann::json& mixing, const std::string& reason) {
  CHECK(mixing.at("verdict") == "undecided");
  CHECK_THAT(mixing.at("verdict_text").get<std::string>(), ContainsSubstring(reason));
}

nlohmann::json mundane_cause(const nlohmann::json& mixing, const std::string& key) {
  for (const auto& cause : mixing.at("explanation")) {
    if (cause.at("cause") == key) return cause;
  }
  return nlohmann::json::object();
}

const std::string mixture_last = R"("Ar", "He", "He=0.5,Ar=0.5")";

TEST_CASE("A helium table imported as argon leaves the theory undecided", "[verdict]") {
  const MeasuredStore store;
  store.json({"import", helium_set[0], "--gas=Ar", "--t-hot=340", "--t-cold=293.1", "--surface=Pt"});
  check_undecided(store.json({"mix"}), "repeats contradict each other (those of Ar");
  check_undecided(store.json({"mix", "2-4"}), "run 4 is not as stated");
  CHECK(store.json({"mix", "1-3"}).at("verdict") == "below");
}

TEST_CASE("Unlike heater temperatures leave the theory undecided, in the report too", "[verdict]") {
  const MeasuredStore store;
  store.json({"amend", "1", "--t-hot=400", "--reason=test"});
  check_undecided(store.json({"mix"}), "heater temperatures range from 334.2 to 400.0 K");
  store.json({"report", "--out=report"});
  CHECK_THAT(slurp(store.dir / "report/report.html"),
             ContainsSubstring("No verdict: ") && ContainsSubstring("Not assessed: "));

  const auto table = [&](const std::string& t_hot) {
    return store.json({"mix", "--table",
                       store.dir.write("t.csv", "x_He,x_Ar,alpha,u_alpha,T_hot (K)\n0,1,0.85,1e-4," + t_hot +
                                                    "\n0.5,0.5,0.4335,1e-4,340\n1,0,0.3,1e-4,340\n")});
  };
  CHECK(table("340").at("verdict") == "above");  // by 0.3 %
  check_undecided(table("350"), "heater temperatures differ enough");
}

TEST_CASE("No composition explains the published dip, and 5 K in T_H would", "[verdict]") {
  const MeasuredStore store;
  const auto mixing = store.json({"mix", "--explain"});
  CHECK(mixing.at("verdict") == "below");
  // The ratio is 0.861 by the 1/q law and 0.875 by the kinetic model.
  CHECK(number_at(mixing.at("allowances"), "model") == within(4 * (0.875 - 0.861), 0.15));
  CHECK(mundane_cause(mixing, "composition").at("needed").is_null());
  CHECK(mundane_cause(mixing, "composition").at("ruled_out") == true);
  CHECK(number_at(mundane_cause(mixing, "t_hot"), "needed") == Approx(329 - 334.2).margin(0.6));
  CHECK(mundane_cause(mixing, "t_hot").at("ruled_out") == false);
  CHECK(mundane_cause(mixing, "pressure_zero").at("ruled_out") == true);
  CHECK(mundane_cause(mixing, "model").at("ruled_out") == true);
  CHECK(mundane_cause(mixing, "surface_drift").at("ruled_out") == false);
  CHECK_THAT(store.run({"mix", "--explain", "--u-t-hot=0.5"}).out,
             ContainsSubstring("ruled out: it would take 11."));

  const auto table = store.json({"mix", "--explain", "--table", source_path("examples/published.csv")});
  CHECK(table.at("verdict") == "below");
  CHECK(mundane_cause(table, "composition").at("needed").is_null());
}

TEST_CASE("An explanation finds the composition that was misstated", "[verdict]") {
  const Lab lab;
  // 40 % He with α of 0.9 for both gases, but taken for 50 %: (0.4·√9.98 + 0.6) / (0.5·√9.98 + 0.5) · 0.9.
  const std::string table = "x_He,x_Ar,alpha,u_alpha\n0,1,0.9,1e-3\n0.5,0.5,0.80655,1e-3\n1,0,0.9,1e-3\n";
  const auto mixing = lab.json({"mix", "--explain", "--table", lab.dir.write("t.csv", table)});
  CHECK(number_at(mundane_cause(mixing, "composition"), "needed") == Approx(-0.1).margin(1e-3));
}

TEST_CASE_METHOD(CampaignBench, "A perfect rig does not depart by the model's error, and a dip still does",
                 "[verdict]") {
  start_sim({"--model", "kinetic", "--control", "controller"});
  const std::string plan = R"(compositions = ["Ar", "He=0.5,Ar=0.5", "He"]
pressures = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0, 1.1, 1.2])";
  const auto mixing = run_knudsen(dir, {"run", dir.write("plan.toml", plan), "--rig", sim().rig(), "--json"})
                          .json()
                          .at("mixing");
  CHECK(number_at(mixing, "p_value") < 0.05);
  CHECK(mixing.at("verdict") == "consistent");
  CHECK_THAT(mixing.at("not_assessed").dump(), ContainsSubstring("composition"));
  CHECK_THAT(run_knudsen(dir, {"mix", "--u-composition=0.01", "--json"}).json().at("not_assessed").dump(),
             !ContainsSubstring("composition"));

  // 308 mm² is the truth, so this takes 5 % off the mixture's α.
  REQUIRE(run_knudsen(dir, {"amend", "2", "--area=324mm2", "--reason=test"}).exit_code == 0);
  CHECK(run_knudsen(dir, {"mix", "--json"}).json().at("verdict") == "below");
}

TEST_CASE_METHOD(CampaignBench, "A wrong pumping speed leaves the theory undecided until it is amended",
                 "[verdict]") {
  start_sim({"--pumping-speed", "He=120L/s,Ar=38L/s"});
  const std::string right = dir.write("right.toml", slurp(sim().rig()));
  edit_rig("\"38 L/s\"", "\"41.8 L/s\"");
  const auto mixing = run_knudsen(dir, run_words("", R"("Ar", "He=0.5,Ar=0.5", "He")")).json().at("mixing");
  check_undecided(mixing, "pumping speeds");
  CHECK_THAT(mixing.at("not_assessed").dump(), !ContainsSubstring("composition"));
  REQUIRE(run_knudsen(dir, {"amend", "1-3", "--rig", right, "--reason=measured"}).exit_code == 0);
  CHECK(run_knudsen(dir, {"mix", "--json"}).json().at("verdict") == "consistent");
}

TEST_CASE_METHOD(CampaignBench, "References find a surface's drift and no departure", "[verdict]") {
  start_sim({"--fault", "surface-drift"});
  const auto result =
      run_knudsen(
          dir, run_words("run_order = \"interleaved\"\nrepeats = 2\nreference = \"Ar\"\nreference_every = 4",
                         R"("He", "He=0.5,Ar=0.5")"))
          .json();
  CHECK(result.at("runs").size() == 6);
  CHECK(number_at(result.at("mixing"), "drift_per_hour") == within(0.005, 0.15));
  CHECK(result.at("mixing").at("verdict") == "consistent");
  CHECK_THAT(run_knudsen(dir, {"mix"}).out, ContainsSubstring("The surface's drift is 0."));
}

TEST_CASE_METHOD(CampaignBench, "In grouped order a drift cannot be told from the composition", "[verdict]") {
  start_sim({"--fault", "surface-drift"});
  check_undecided(run_knudsen(dir, run_words("repeats = 2", mixture_last)).json().at("mixing"),
                  "cannot tell a drift");
  check_undecided(run_knudsen(dir, {"mix", "1", "3", "6", "--json"}).json(), "cannot tell a drift");
}

}  // namespace
}  // namespace knudsen::test
