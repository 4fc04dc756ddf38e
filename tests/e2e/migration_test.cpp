// tests/data/format-1-interrupted.db was written by knudsen 1.0.0. Run 1 is a simulated ramp of helium that
// was killed after two of its three points; the others are imports. Its fits used --rig, --area,
// --transpiration, --global and more.
// tests/data/format-2.db holds imports: a flat heater with a note, a simulated ramp that is amended, and a
// void run.
#include "tests/e2e/lab_fixture.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/simulator.hpp"

namespace knudsen {
namespace {

struct Format1Lab : Lab {
  Format1Lab() {
    dir.write("knudsen.db", test::slurp(test::source_path("tests/data/format-1-interrupted.db")));
  }
};

TEST_CASE("every fit of a format-1 store repeats", "[migration]") {
  const Format1Lab lab;
  const auto fits = lab.sql("SELECT fit, alpha FROM v_fits");
  const auto points = lab.sql("SELECT * FROM v_points");
  REQUIRE(fits.size() == 11);
  lab.json({"runs"});
  CHECK(lab.value("PRAGMA user_version") == 2);
  CHECK(lab.sql("SELECT * FROM v_points") == points);
  for (const auto& fit : fits) {
    CAPTURE(fit);
    CHECK(lab.json({"fit", "--repeat", fit.at("fit").dump()}).at("fits").back().at("alpha") ==
          within(fit.at("alpha"), 1e-9));
  }
}

TEST_CASE("a format-2 store opens whole, and its fits repeat", "[migration]") {
  const Lab lab;
  lab.dir.write("knudsen.db", test::slurp(test::source_path("tests/data/format-2.db")));
  CHECK(lab.run({"verify"}).exit_code == 0);
  CHECK(lab.value("SELECT group_concat(geometry || ' ' || void) FROM v_runs") == "flat 0,sphere 0,sphere 1");
  CHECK(lab.value("SELECT area FROM v_runs WHERE id = 2") == within(320e-6, 1e-12));
  CHECK(lab.value("SELECT text FROM v_notes") == "foil flashed beforehand");
  const auto fits = lab.sql("SELECT fit, alpha FROM v_fits WHERE run <> 3");
  REQUIRE(fits.size() == 3);
  for (const auto& fit : fits)
    CHECK(lab.alpha({"--repeat", fit.at("fit").dump()}) == within(fit.at("alpha"), 1e-9));
  CHECK(lab.alpha({"2"}) == within(fits.back().at("alpha"), 1e-9));
}

TEST_CASE("the interrupted run of a format-1 store resumes", "[migration]") {
  const Format1Lab lab;
  const test::Simulator sim(lab.dir, {"--speed", "2000"});
  // The old run's sphere was only assumed.
  CHECK_THAT(test::slurp(sim.rig()), ContainsSubstring("geometry = \"sphere\""));
  lab.json({"resume", "1", "--rig", sim.rig()});
  CHECK(lab.value("SELECT status FROM v_runs WHERE id = 1") == "complete");
  CHECK(lab.value("SELECT count(*) FROM v_points WHERE run = 1") == 3);
  CHECK(lab.alpha({"1"}) == within(0.3, 0.01));  // the simulator's truth

  // A store that took the run in while it was unfinished gets the rest of it.
  const Format1Lab earlier;
  CHECK(earlier.json({"merge", lab.dir / "knudsen.db"}).at("updated").size() == 1);
  CHECK(earlier.alpha({"1"}) == lab.alpha({"1"}));
}

}  // namespace
}  // namespace knudsen
