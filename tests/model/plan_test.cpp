#include "model/plan.hpp"

#include <fmt/format.h>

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

TEST_CASE("a file past a limit gets a short refusal that names the limit", "[plan]") {
  const auto times = [](const std::string& text, std::size_t count) {
    return join(std::vector<std::string>(count, text), "");
  };
  const auto pressures = [](int count) {
    std::string list = "[";
    for (int i = 1; i <= count; ++i) list += std::to_string(i) + ".5,";
    return list + "]";
  };
  const auto refusal = [](const std::string& lines, const std::string& list = "[1, 2, 3]") -> std::string {
    try {
      plan_with(lines, list);
      return "";
    } catch (const InputError& error) {
      CHECK(std::string(error.what()).size() < 500);
      return error.what();
    }
  };
  const std::string deep = times("a.", 20000) + "a";
  for (const std::string& lines :
       {deep + " = 1", "[" + deep + "]", "x = {" + deep + " = 1}", times("'a' . ", 20000) + "a = 1",
        R"(x = {y = """a"""", )" + deep + " = 1}"}) {
    CHECK_THAT(refusal(lines), ContainsSubstring("line 3") && ContainsSubstring("at most 16 dotted parts"));
  }
  CHECK_THAT(refusal(times("k", 100000) + " = [" + times("1,", 50000) + "]"),
             ContainsSubstring("limit of 20000"));
  CHECK_THAT(refusal(times("k", 100000) + " = [" + times("1,", 10000) + "]"),
             ContainsSubstring("at most 256"));
  CHECK_THAT(refusal("x = " + times("[", 10000)), ContainsSubstring("depth"));
  CHECK_THAT(refusal("#" + times("x", 1 << 20)), ContainsSubstring("limit of 1 MB"));
  CHECK_THAT(refusal("order = '" + times("x", 100000) + "'"), ContainsSubstring("is not one of up"));
  CHECK_THAT(refusal("", pressures(1001)), ContainsSubstring("limit is 1000"));
  CHECK_THAT(refusal("repeats = 51", pressures(1000)), ContainsSubstring("102000 points"));

  CHECK(refusal("repeats = 50", pressures(1000)).empty());
  CHECK(refusal(R"(surface = "\" )" + deep + "\" # it's " + deep).empty());
}

TEST_CASE("the starter plan's comments show the defaults", "[plan]") {
  std::string text = test::slurp(test::source_path("examples/plan.toml"));
  const Plan plain = parse_plan(text);
  for (const std::string key : {"repeats", "order", "seed", "sample_", "time", "toler", "window", "pressure_",
                                "target_", "min_", "max_", "base_", "outage", "pause_"}) {
    const std::string commented = "\n# " + key;
    const std::string active = "\n" + key;
    CHECK_THAT(text, ContainsSubstring(commented));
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
}

/// A letter for each run: a for Ar, m for the mixture, h for He. A capital is a reference, and | a purge.
std::string run_letters(const std::string& lines) {
  const Plan plan = plan_with(lines);
  std::string letters;
  for (int position = 0; position < plan.run_count(); ++position) {
    const PlannedRun run = planned_run(plan, position);
    const std::size_t gas = run.gas.size() > 1 ? 1 : run.gas.front().species->name == "Ar" ? 0 : 2;
    if (run.purge) letters += '|';
    letters += std::string_view(run.reference ? "AMH" : "amh").at(gas);
    letters += std::to_string(run.repeat);
  }
  return letters;
}

TEST_CASE("repeats and references are spread as the plan says", "[plan]") {
  CHECK(run_letters("repeats = 2") == "|a1a2|m1m2");
  CHECK(run_letters("repeats = 2\nrun_order = \"interleaved\"") == "|a1|m1|a2|m2");
  CHECK(run_letters("repeats = 2\nreference = \"He\"") == "|H1|a1a2|m1|H2|m2|H3");
  CHECK(run_letters("repeats = 2\nreference = \"Ar\"\nreference_every = 2") == "|A3a1a2A4|m1m2|A5");

  const std::string random = "repeats = 12\nrun_order = \"random\"\n";
  const std::string order = replace_all(run_letters(random), "|", "");
  CHECK(run_letters(random) == run_letters(random));
  CHECK(run_letters(random) != run_letters(random + "seed = 2"));
  for (int repeat = 1; repeat <= 12; ++repeat) {
    CHECK_THAT(order, ContainsSubstring(fmt::format("a{0}m{0}", repeat)) ||
                          ContainsSubstring(fmt::format("m{0}a{0}", repeat)));
  }
}

TEST_CASE("a bad plan is refused by line and key", "[plan]") {
  const auto [lines, message] = GENERATE(table<std::string, std::string>({
      {"repeets = 3", "repeats"},
      {"repeats = 0", "line 3"},
      {"repeats = 2.5", "line 3"},
      {"order = \"sideways\"", "random"},
      {"seed = -1", "seed"},
      {"run_order = \"mixed\"", "interleaved"},
      {"reference = \"Xx\"", "line 3"},
      {"reference_every = 2", "needs a gas"},
      {"reference = \"Ar\"\nreference_every = 0", "line 4"},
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

}  // namespace
}  // namespace knudsen
