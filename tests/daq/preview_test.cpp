#include "daq/campaign/preview.hpp"

#include "base/constants.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace knudsen {
namespace {

Plan plan_with(const std::string& lines, const std::string& pressures = "[0.6, 0.1, 0.3]") {
  return parse_plan("compositions = [\"Ar\", \"He=0.1,Ar=0.9\"]\npressures = " + pressures + "\n" + lines,
                    "p.toml");
}

Rig starter_rig(std::string_view from = "#", std::string_view to = "#") {
  const std::string text = test::slurp(test::source_path("examples/rig.toml"));
  REQUIRE(text.find(from) != std::string::npos);
  return parse_rig(replace_all(text, from, to));
}

TEST_CASE("the starter rig can carry out the starter plan", "[preview]") {
  CHECK(preview_campaign(load_plan(test::source_path("examples/plan.toml")), starter_rig()).points == 15);
}

TEST_CASE("points that the rig cannot reach are refused", "[preview]") {
  const Rig rig = starter_rig();
  CHECK_THROWS_WITH(check_feasible(plan_with("", "[0.0125, 0.3, 0.6]"), rig),
                    ContainsSubstring("0.0888 sccm of He, below"));
  CHECK_THROWS_WITH(check_feasible(plan_with("", "[0.1, 0.3, 2]"), rig),
                    ContainsSubstring("142 sccm of Ar, above"));
  CHECK_THROWS_WITH(check_feasible(plan_with("", "[0.1, 0.3, 11]"), rig), ContainsSubstring("the limit"));
  CHECK_THROWS_WITH(check_feasible(plan_with("", "[0.1, 0.3, 14]"), rig),
                    ContainsSubstring("gauge's full scale"));
  CHECK_THROWS_WITH(check_feasible(parse_plan("compositions = [\"Xe\"]\npressures = [0.1, 0.2, 0.3]"), rig),
                    ContainsSubstring("[gas.Xe]"));
  CHECK_THROWS_WITH(check_feasible(plan_with(""), starter_rig("\ncalibration =", "\n# ")),
                    ContainsSubstring("calibration"));
}

TEST_CASE("the published campaign needs a pressure controller", "[preview]") {
  const Plan plan = load_plan(test::source_path("examples/published-campaign.toml"));
  CHECK_THROWS_WITH(check_feasible(plan, starter_rig()), ContainsSubstring("pressure controller"));
  CHECK_THROWS_WITH(check_feasible(plan, starter_rig("\npumping_speed =", "\n# ")),
                    ContainsSubstring("span 96 to 1"));

  Rig rig = starter_rig();
  rig.control = {.mode = RigControl::Mode::controller, .flow = 90 * sccm};
  const Preview preview = preview_campaign(plan, rig);
  CHECK(preview.runs.size() == 33);
  CHECK(preview.points == 330);
  CHECK(preview.runs[3].points[0].flows.at("He") == Approx(9 * sccm));
  CHECK(preview.gas.at("He") == Approx(preview.gas.at("Ar")));
  REQUIRE(preview.warnings.size() == 1);
  CHECK_THAT(preview.warnings[0], ContainsSubstring("pumping_speed"));
}

TEST_CASE("flows are set for the composition in the chamber", "[preview]") {
  Rig rig = starter_rig();
  for (RigGas& gas : rig.gases) gas.pumping_speed = gas.name() == "He" ? 0.096 : 0.030;
  Inlet inlet(rig, parse_composition("He=0.5,Ar=0.5"));
  const Demand demand = inlet.demand(1, 0);
  CHECK(demand.flows.at("He") == Approx(0.048));
  CHECK(demand.flows.at("Ar") == Approx(0.015));

  inlet.learn(demand, 2);
  CHECK(inlet.demand(1, 0).flows.at("He") == Approx(0.024));
  CHECK(inlet.demand(100, 0).flows.at("He") == Approx(100 * sccm));
  CHECK(inlet.demand(100, 0).flows.at("Ar") == Approx(31.25 * sccm));
  CHECK(inlet.demand(0, 0) == Demand{});
}

}  // namespace
}  // namespace knudsen
