#include <algorithm>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "daq/campaign/preview.hpp"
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

TEST_CASE("the starter plan's comments show the defaults", "[plan]") {
  std::string text = test::slurp(test::source_path("examples/plan.toml"));
  const Plan plain = parse_plan(text);
  for (const std::string key : {"repeats", "order", "seed", "sample_", "time", "toler", "window", "pressure_",
                                "target_", "min_", "max_", "base_", "outage", "pause_"}) {
    const std::string commented = "\n# " + key;
    const std::string active = "\n" + key;
    text = replace_all(text, commented, active);
  }
  const auto numbers = [](const Plan& plan) {
    const SettlingRule& rule = plan.settling;
    return std::vector{plan.sample_interval,
                       plan.purge_time,
                       plan.pressure_tolerance,
                       rule.tolerance,
                       rule.window,
                       rule.timeout,
                       rule.target_uncertainty,
                       rule.min_time,
                       rule.max_time,
                       plan.checks.base_pressure,
                       plan.checks.outage,
                       plan.checks.pause_timeout};
  };
  CHECK_THAT(numbers(parse_plan(text)), Catch::Matchers::Approx(numbers(plain)));
  CHECK(preview_campaign(plain, starter_rig()).points == 15);
}

TEST_CASE("a bad plan is refused by line and key", "[plan]") {
  const auto [lines, message] = GENERATE(table<std::string, std::string>({
      {"repeets = 3", "repeats"},
      {"repeats = 0", "line 3"},
      {"repeats = 2.5", "line 3"},
      {"order = \"sideways\"", "random"},
      {"seed = -1", "seed"},
      {"sample_interval = \"1 Pa\"", "sample_interval"},
      {"sample_interval = 1e-9", "1 ms"},
      {"dwell_averaged = 0.5", "needs `dwell`"},
      {"[settling]\ntolerance = 5", "line 4"},
      {"[settling]\ntimeout = 5", "shorter than window"},
      {"[averaging]\nmin_time = 50\nmax_time = 40", "line 5"},
      {"[checks]\nbase_pressure = nan", "base_pressure"},
  }));
  CHECK_THROWS_AS(plan_with(lines), InputError);
  CHECK_THROWS_WITH(plan_with(lines), ContainsSubstring(message));
}

TEST_CASE("a plan needs gases, and three different pressures above zero", "[plan]") {
  for (const std::string pressures :
       {"[]", "[0.1, 0.2]", "[0.1, 0.2, \"100 mPa\"]", "[0, 0.1, 0.2]", "0.1"}) {
    CHECK_THROWS_WITH(plan_with("", pressures), ContainsSubstring("p.toml, line 2"));
  }
  CHECK_THROWS_AS(parse_plan("compositions = []\npressures = [1, 2, 3]"), InputError);
  CHECK_THROWS_AS(parse_plan("compositions = [\"He=0.5,Ar=0.4\"]\npressures = [1, 2, 3]"), InputError);
}

TEST_CASE("the orders", "[plan]") {
  using Pressures = std::vector<double>;
  CHECK(planned_run(plan_with(""), 0).pressures == Pressures{0.1, 0.3, 0.6});
  CHECK(planned_run(plan_with("order = \"down\""), 0).pressures == Pressures{0.6, 0.3, 0.1});
  CHECK(planned_run(plan_with("order = \"both\""), 0).pressures == Pressures{0.1, 0.3, 0.6, 0.3, 0.1});

  const auto shuffled = [](const std::string& seed, int position) {
    return planned_run(plan_with("order = \"random\"\nseed = " + seed, "[1, 2, 3, 4, 5, 6, 7, 8]"), position)
        .pressures;
  };
  CHECK(shuffled("7", 0) == shuffled("7", 0));
  CHECK(shuffled("7", 0) != shuffled("8", 0));
  CHECK(shuffled("7", 0) != shuffled("7", 1));
  CHECK_THAT(shuffled("7", 0), Catch::Matchers::UnorderedEquals(Pressures{1, 2, 3, 4, 5, 6, 7, 8}));
}

TEST_CASE("the chamber is purged when the gas changes", "[plan]") {
  const Plan plan = plan_with("repeats = 2");
  CHECK(planned_run(plan, 0).purge);
  CHECK_FALSE(planned_run(plan, 1).purge);
  CHECK(planned_run(plan, 2).purge);
  CHECK(planned_run(plan, 3).repeat == 2);
  CHECK(steps_from(plan, 0) == 4 * (3 + 2) + 2);
}

TEST_CASE("points that the rig cannot reach are refused", "[plan]") {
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

TEST_CASE("the published campaign needs a pressure controller", "[plan]") {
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

TEST_CASE("flows are set for the composition in the chamber", "[plan]") {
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
