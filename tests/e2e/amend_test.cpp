#include "tests/e2e/lab_fixture.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

TEST_CASE("an amendment lasts for every command and view, until it is taken back", "[amend]") {
  const TheoryLab lab;
  const double recorded = lab.alpha({"3"});
  lab.json({"amend", "1-3", "--area=320mm2", "--reason=measured <again>"});
  lab.json({"amend", "3", "--surface=Pt", "--reason=label"});
  CHECK(lab.value("SELECT alpha FROM v_fits ORDER BY fit DESC") == within(0.3, 1e-3));
  CHECK(lab.value("SELECT surface FROM v_runs WHERE id = 3") == "Pt");
  CHECK(lab.json({"show", "3"}).at("amendments").size() == 2);

  lab.json({"amend", "3", "--undo"});
  CHECK(lab.json({"mix"}).at("verdict") == "consistent");
  lab.json({"report", "--out=report"});
  CHECK_THAT(test::slurp(lab.dir / "report/report.html"), ContainsSubstring("measured &lt;again&gt;"));

  lab.json({"amend", "3", "--undo"});
  CHECK(lab.alpha({"3"}) == recorded);
  CHECK(lab.run({"amend", "3", "--undo"}).exit_code == 2);
}

TEST_CASE("an amendment that cannot be right for one run changes none", "[amend]") {
  const TheoryLab lab;
  const Words wrong =
      GENERATE(Words{"1-4", "--area=320mm2", "--reason=no run 4"}, Words{"1-3", "--area=320mm2"},
               Words{"1-3", "--t-hot=200", "--reason=below the bath"});
  CHECK(lab.run(Words{"amend"} + wrong).exit_code == 2);
  CHECK(lab.value("SELECT count(*) FROM v_amendments") == 0);
}

TEST_CASE("an amendment says when its refit loses a flag of the fit before", "[amend]") {
  const TheoryLab lab;
  lab.json({"fit", "1-3", "--area=320mm2"});
  CHECK_THAT(lab.run({"amend", "1", "--surface=Pt", "--reason=label"}).err,
             ContainsSubstring("different choices: the fit before was given --area 320mm2"));
  for (const Words& words :
       {Words{"2", "--area=321mm2", "--reason=measured"},
        Words{"3", "--area=320mm2", "--alpha-wall=0.5", "--reason=measured"}, Words{"3", "--undo"}}) {
    CHECK_THAT(lab.json(Words{"amend"} + words).dump(), !ContainsSubstring("different choices"));
  }
}

TEST_CASE("a void run that is amended lends its α to no mixture", "[amend]") {
  const TheoryLab lab;
  lab.add("He", 0.1);
  lab.json({"fit", "1-4"});
  lab.json({"void", "4", "--reason=air leak"});
  lab.json({"amend", "1-4", "--area=320mm2", "--reason=measured"});
  CHECK(lab.value(
            "SELECT json_extract(options, '$.pure_alphas.He') FROM v_fits WHERE run = 2 ORDER BY fit DESC") ==
        within(0.3, 0.02));
}

TEST_CASE("a what-if counts for one fit", "[amend]") {
  const TheoryLab lab;
  const Words free_flight{"3", "--model=free-molecular"};
  const double recorded = lab.alpha(free_flight);
  // q_FM is in proportion to ΔT, and to 1/√m.
  CHECK(lab.alpha(free_flight + Words{"--t-hot=387"}) == within(recorded / 2, 1e-9));
  CHECK(lab.alpha(free_flight + Words{"--gas=Ne"}) == within(recorded * std::sqrt(20.1797 / 4.002602), 1e-4));
  CHECK(lab.alpha(free_flight) == recorded);
}

TEST_CASE("a void run stays in the store, and out of everything else", "[amend]") {
  const TheoryLab lab;
  lab.add("He", 0.1);
  lab.add("He", 0.2);
  lab.json({"void", "4-5", "--reason=air leak"});
  CHECK(lab.json({"runs"}).at("runs").at(4).at("void") == true);
  CHECK(lab.json({"fit", "--all"}).at("fits").size() == 3);
  CHECK(lab.json({"fit", "1-5"}).at("fits").size() == 3);
  CHECK_THAT(lab.run({"fit", "4"}).err, ContainsSubstring("void (air leak)"));
  CHECK_THAT(lab.run({"mix"}).err, !ContainsSubstring("disagree"));
  CHECK(lab.json({"report", "--out=report"}).at("warnings").empty());
  lab.json({"void", "4", "--undo"});
  CHECK(lab.json({"fit", "--all"}).at("fits").size() == 4);
}

TEST_CASE("runs at different heater temperatures are no repeats", "[amend]") {
  const TheoryLab lab;
  lab.add("He", 0.301, 341);
  lab.add("He", 0.25, 400);
  const auto repeats = lab.json({"fit", "--all"}).at("repeats");
  REQUIRE(repeats.size() == 1);
  CHECK(repeats.at(0).at("runs") == nlohmann::json{3, 4});
  CHECK_THAT(lab.run({"runs"}).out, ContainsSubstring("400"));
}

TEST_CASE("points are named as ranges", "[amend]") {
  const TheoryLab lab;
  lab.json({"exclude", "1", "2-4,7", "--reason=door"});
  CHECK(lab.value("SELECT group_concat(point) FROM v_points WHERE excluded") == "2,3,4,7");
  CHECK(lab.run({"exclude", "1", "11-13", "--reason=no point 13"}).exit_code == 2);
  CHECK(lab.value("SELECT count(*) FROM v_points WHERE excluded") == 4);
}

}  // namespace
}  // namespace knudsen
