#include <filesystem>

#include "app/cli/command.hpp"
#include "base/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"

namespace knudsen {
namespace {

struct HeliumNotebook {
  test::TempDir dir;
  std::string store = dir / "knudsen.db";

  HeliumNotebook() {
    REQUIRE(knudsen({"import", test::source_path("examples/he100.csv"), "--gas", "He", "--t-hot", "340",
                     "--t-cold", "293.1"})
                .exit_code == 0);
  }
  test::Outcome knudsen(const std::vector<std::string>& words) const { return test::run_knudsen(dir, words); }
};

TEST_CASE_METHOD(HeliumNotebook, "an exclusion changes the next fit, and can be undone", "[notebook]") {
  const auto fit = [&] { return knudsen({"fit", "1", "--json"}).json()["fits"][0]; };
  const auto whole = fit();
  CHECK(knudsen({"exclude", "1", "29", "30", "--reason", "door opened"}).exit_code == 0);
  CHECK(fit()["points"] == 28);
  CHECK(test::sql(store, "SELECT sum(excluded) AS n FROM v_points")[0]["n"] == 2);
  CHECK_THAT(knudsen({"show", "1"}).out, ContainsSubstring("excluded: door opened"));
  CHECK(knudsen({"exclude", "1", "29", "30", "--undo"}).exit_code == 0);
  CHECK(fit()["alpha"] == whole["alpha"]);
  CHECK(knudsen({"show", "1", "--json"}).json()["fits"].size() == 3);
  CHECK(knudsen({"runs", "--json"}).json()["runs"][0]["alpha"] == whole["alpha"]);
}

TEST_CASE_METHOD(HeliumNotebook, "a note is kept as typed, and cannot steer the terminal", "[notebook]") {
  const std::string note = "-20 °C'); DROP TABLE runs; \x1b[2J";
  CHECK(knudsen({"note", "1", "--", note}).exit_code == 0);
  CHECK(knudsen({"show", "1", "--json"}).json()["notes"][0]["text"] == note);
  CHECK_THAT(knudsen({"show", "1"}).out, ContainsSubstring("DROP TABLE runs; \\x1B[2J"));
}

TEST_CASE_METHOD(HeliumNotebook, "a slip gets one line, exit code 2 and an unchanged store", "[notebook]") {
  using Words = std::vector<std::string>;
  const auto predict = [](const char* gas, const char* alpha, const char* t_hot) {
    return Words{"predict", "--gas",    gas,   "--alpha",    alpha, "--t-hot",
                 t_hot,     "--t-cold", "293", "--pressure", "1"};
  };
  const auto [words, cause] = GENERATE_COPY(table<Words, const char*>({
      {{"show", "7"}, "no run 7"},
      {{"show", "one"}, "whole number"},
      {{"shwo", "1"}, "did you mean show?"},
      {{"show", "1", "--jsno"}, "did you mean --json?"},
      {{"show", "1", "--db", "absent.db"}, "no store"},
      {{"note", "7", "text"}, "no run 7"},
      {{"exclude", "1", "3", "31", "--reason", "x"}, "no point 31"},
      {{"exclude", "1", "3"}, "--reason"},
      {{"report", "1", "7", "--out", "report"}, "no run 7"},
      {{"convection"}, "convection plate"},
      {predict("He=0.5,Ar=0.6", "He=0.3,Ar=0.8", "340"), "--gas"},
      {predict("He=0.5,Ar=0.5", "He=0.3", "340"), "Ar"},
      {predict("He", "He=3", "340"), "--alpha"},
      {predict("He", "He=0.3", "293"), "--t-hot"},
  }));
  const std::string before = test::slurp(store);
  const auto outcome = knudsen(words);
  CAPTURE(words, outcome.err);
  CHECK(outcome.exit_code == 2);
  CHECK_THAT(outcome.err, ContainsSubstring(cause));
  CHECK(outcome.err.find('\n') == outcome.err.size() - 1);
  CHECK(test::slurp(store) == before);
}

TEST_CASE("predict gives the argon set's limits", "[notebook]") {
  const test::TempDir dir;
  const auto flux =
      test::run_knudsen(dir, {"predict", "--gas", "Ar", "--alpha", "He=0.28,Ar=0.85", "--t-hot", "339.6",
                              "--t-cold", "19.95 degC", "--pressure", "9 mTorr", "--json"})
          .json();
  CHECK(flux["q_c"].get<double>() == within(194.5, 5e-4));
  // 0.85 · p · ΔT/T_C · v̄/2, with v̄ = 394.1 m/s.
  CHECK(flux["q_fm"].get<double>() == within(31.89, 5e-4));
  CHECK(flux["q"].get<double>() == within(27.40, 5e-4));
  CHECK(flux["regime"] == "transitional");
  CHECK(std::filesystem::is_empty(dir.path()));
}

TEST_CASE("every command's help has an example", "[notebook]") {
  const test::TempDir dir;
  const std::string manual = test::run_knudsen(dir, {"manual"}).out;
  const std::vector<Command> commands = all_commands();
  REQUIRE(commands.size() > 30);
  for (const Command& command : commands) {
    const auto help = test::run_knudsen(dir, {std::string(split_words(command.name).front()), "--help"});
    CHECK(help.exit_code == 0);
    CHECK_THAT(help.out.substr(help.out.find("Example:")), ContainsSubstring("knudsen " + command.name));
    CHECK_THAT(manual, ContainsSubstring(".SS \\&knudsen " + replace_all(command.name, "-", "\\-")));
  }
}

// The stored file holds run 1, imported from examples/he100.csv, and run 2, a simulated ramp of
// He=0.5,Ar=0.5.
TEST_CASE("a store of format 1 opens whole, and refits", "[notebook]") {
  const test::TempDir dir;
  const std::string store = dir.write("knudsen.db", test::slurp(test::source_path("tests/data/format-1.db")));
  const auto views = [&] {
    return test::sql(
        store,
        "SELECT (SELECT count(*) FROM v_runs) AS runs, (SELECT count(*) FROM v_points) AS points, "
        "(SELECT sum(value) FROM v_samples) AS samples, (SELECT sum(alpha) FROM v_fits) AS fits, "
        "(SELECT count(*) FROM v_events) AS events, (SELECT text FROM v_notes) AS note");
  };
  const auto before = views();
  CHECK(test::run_knudsen(dir, {"show", "2", "--json"}).json()["simulated"] == true);
  CHECK(views() == before);
  CHECK(before[0]["points"] == 33);

  const auto fits = test::run_knudsen(dir, {"fit", "--all", "--json"}).json()["fits"];
  CHECK(fits[0]["alpha"].get<double>() == within(0.28404, 2e-4));
  CHECK(fits[1]["alpha"].get<double>() == within(0.4322, 0.01));  // the simulator's truth
  const auto repeated = test::run_knudsen(dir, {"fit", "--repeat", "1", "--json"}).json()["fits"][0];
  CHECK(repeated["alpha"].get<double>() ==
        within(test::sql(store, "SELECT alpha FROM v_fits WHERE fit = 1")[0]["alpha"], 1e-9));
}

TEST_CASE("a corrected rig file is applied to the raw samples", "[notebook]") {
  const test::TempDir dir;
  dir.write("knudsen.db", test::slurp(test::source_path("tests/data/format-1.db")));
  const auto top_point = [&](std::vector<std::string> flags) {
    flags.insert(flags.begin(), {"fit", "2"});
    REQUIRE(test::run_knudsen(dir, flags).exit_code == 0);
    return test::sql(dir / "knudsen.db", "SELECT p, q FROM v_points WHERE run = 2 ORDER BY p DESC")[0];
  };
  const auto recorded = top_point({"--transpiration", "off"});
  std::string rig = test::run_knudsen(dir, {"show", "2", "--rig-text"}).out;
  rig.replace(rig.find("0.1 Torr"), 3, "0.2");
  const auto corrected =
      top_point({"--transpiration", "off", "--rig", dir.write("rig.toml", rig), "--area", "615.815 mm2"});
  CHECK(corrected["p"].get<double>() == within(2 * recorded["p"].get<double>(), 1e-9));
  CHECK(corrected["q"].get<double>() == within(recorded["q"].get<double>() / 2, 1e-5));
}

TEST_CASE("a corrected shunt is refused for points that kept no raw readings", "[notebook]") {
  const test::TempDir dir;
  const auto rig = [&](const char* name, const std::string& ohms) {
    return dir.write(name, "[channel.heater_current]\ninput = 103\nshunt = " + ohms);
  };
  dir.write("raw.csv", "p (Pa),V (V),103 (VDC)\n0,1.25,0.1\n0.5,1.5,0.12\n1,1.7,0.136\n");
  const auto import = test::run_knudsen(dir, {"import", "raw.csv", "--gas", "He", "--t-hot", "340",
                                              "--t-cold", "293", "--rig", rig("a.toml", "10"), "--json"})
                          .json();
  CHECK(import["points"] == 2);
  CHECK(test::run_knudsen(dir, {"fit", "1", "--rig", "a.toml"}).exit_code == 0);
  CHECK_THAT(test::run_knudsen(dir, {"fit", "1", "--rig", rig("b.toml", "10.1")}).err,
             ContainsSubstring("import its file again"));
}

TEST_CASE("the demo reproduces the published sets and the simulator's truth", "[demo]") {
  const test::TempDir dir;
  const auto demo = test::run_knudsen(dir, {"demo", "--json"}).json();
  const std::vector<std::pair<double, double>> scipy{
      {0.84974, 0.00399}, {0.36173, 0.00118}, {0.28404, 0.00053}};
  const std::vector<double> truth{0.85, 0.4322, 0.3};
  for (std::size_t i = 0; i < 3; ++i) {
    CHECK(demo["measured"][i]["alpha"].get<double>() == within(scipy[i].first, 2e-4));
    CHECK(demo["measured"][i]["u_alpha"].get<double>() == within(scipy[i].second, 0.02));
    CHECK(demo["simulated"][i]["alpha"].get<double>() == within(truth[i], 0.025));
    CHECK(demo["simulated_kinetic"][i]["alpha"].get<double>() == within(truth[i], 0.005));
  }
  // A separate solution for a spheroid, and a separate split of the pooled repeats, give these.
  CHECK(demo["measured_kinetic"][0]["alpha"].get<double>() == Approx(0.837).margin(0.003));
  const auto& half = demo["mixing"][1]["rows"][1];
  CHECK(half["ratio"].get<double>() == Approx(0.868).margin(0.002));
  CHECK(half["u_ratio"].get<double>() == Approx(0.009).margin(0.0015));
  CHECK(demo["mixing"][0]["title"] == "Pt foil, 1/q model");
  CHECK_THAT(test::slurp(dir / "knudsen-demo/2-models.svg"), ContainsSubstring("kinetic, sphere: α = 0.805"));
  for (const std::string figure : demo["figures"]) {
    const bool simulated =
        figure.find("/4-") != std::string::npos || figure.find("trace") != std::string::npos;
    CAPTURE(figure);
    CHECK((test::slurp(dir / figure).find("SIMULATED") != std::string::npos) == simulated);
    for (const char* kind : {".pdf", ".csv", ".gp"})
      CHECK(exists((dir.path() / figure).replace_extension(kind)));
  }
  CHECK_THAT(test::slurp(dir / "knudsen-demo/tables.tex"), ContainsSubstring("He & 0.2840 & "));
}

}  // namespace
}  // namespace knudsen
