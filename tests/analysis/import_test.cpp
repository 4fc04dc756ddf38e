#include "analysis/import/import.hpp"

#include <fmt/format.h>

#include "analysis/export/export.hpp"
#include "analysis/import/alpha_table.hpp"
#include "analysis/refit/fit_run.hpp"
#include "base/text.hpp"
#include "db/store.hpp"
#include "tests/fitting/ramp_fixture.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

constexpr double imported_area = 3.0790749e-4;  // 4π (4.95 mm)²
constexpr double imported_alpha = 0.85;

ImportOptions argon_options() {
  return {.setup = {.gas = parse_composition("Ar"), .t_hot = 340, .t_cold = 293}};
}

Import imported(std::string text, const ImportOptions& options = argon_options()) {
  return read_import({"f.csv", std::move(text)}, options);
}

ImportOptions with_columns(std::vector<std::string> columns, ImportOptions options = argon_options()) {
  options.table.columns = std::move(columns);
  return options;
}

double alpha_of_import(const Import& import) {
  return fit_run(imported_task(import.runs.at(0), {.model_bias = false})).fit.alpha;
}

/// W, of which 20 mW go by radiation and the leads.
double argon_heater_power(double p) {
  return 0.02 + (p > 0 ? test::textbook_flux("Ar", imported_alpha, p) * imported_area : 0);
}

std::string raw_argon_table(const std::vector<double>& pressures) {
  std::string text = "I (mA),p (Pa),V (V)\n";
  for (const double p : pressures) {
    const double current = std::sqrt(argon_heater_power(p) / 125);
    text += fmt::format("{},{},{}\n", current * 1e3, p, current * 125);
  }
  return text;
}

constexpr std::string_view logger_rig = R"([heater]
calibration = [["300 K", "110 ohm"], ["380 K", "140 ohm"]]
[channel.pressure]
input = 101
full_scale = "2 Pa"
[channel.heater_voltage]
input = 102
gain = 2
[channel.heater_current]
input = 103
shunt = "10 ohm"
[channel.bath_temperature]
input = 104
sensor = "pt100"
)";

/// In volts and ohms for the rig above, across midnight, with a zero offset, noise and one overload.
std::string logged_argon_ramp(const std::vector<double>& levels) {
  std::mt19937 engine(5);
  std::normal_distribution<double> noise(0, 2e-5);
  std::string text = "Scan,Time,101 (VDC),102 (VDC),103 (VDC),104 (OHM)\n";
  double p = levels.front();
  int scan = 0;
  for (const double level : levels) {
    for (int i = 0; i < 100; ++i, ++scan) {
      p += (level - p) / 4;
      const double current = std::sqrt(argon_heater_power(p) / 125);
      const int clock = (86000 + 2 * scan) % 86400;
      text +=
          fmt::format("{},{:02}:{:02}:{:02},{:.6f},{:.7f},{},107.7352\n", scan, clock / 3600, clock / 60 % 60,
                      clock % 60, 5 * (p + 0.003 + noise(engine)), current * 62.5 + noise(engine),
                      scan == 170 ? "9.9E+37" : fmt::format("{:.8f}", current * 10));
    }
  }
  return text;
}

ImportOptions logger_options() {
  return {.setup = {.rig_text = std::string(logger_rig), .gas = parse_composition("Ar")}};
}

TEST_CASE("units are read however they are spelt", "[import]") {
  const auto [header, p, q] =
      GENERATE(table<std::string, double, double>({{"p (Pa),q (W/m2)", 2, 3},
                                                   {"P [mbar],Q [W/m^2]", 200, 3},
                                                   {"Pressure / mTorr,Heat flux / W m-2", 0.26664474, 3},
                                                   {"p/Torr,q/(mW/cm²)", 266.64474, 30},
                                                   {"p_ubar,q_mW_per_cm2", 0.2, 30},
                                                   {"p in µbar,heat_flux_W_m2", 0.2, 3},
                                                   {"p（mPa）,q（W/m2）", 2e-3, 3},
                                                   {"p (MPa),q", 2e6, 3},
                                                   {"mbar,W/m2\np,q", 200, 3},
                                                   {"p (inlet),q\nmbar,mW/cm\\+(2)", 200, 30},
                                                   {"p,q\nmbar,mW/cm2", 200, 30},
                                                   {"Baratron 2 (Torr),corrected (W/m2)", 266.64474, 3}}));
  CAPTURE(header);
  const Point point = imported(header + "\n2,3\n4,5\n").runs.at(0).points.at(0);
  CHECK(point.p == within(p, 1e-7));
  CHECK(point.q == within(q, 1e-12));
}

TEST_CASE("a unit in or beside a cell counts, and a missing one is SI and said to be", "[import]") {
  CHECK(imported("p,q\n2 mbar,3\n4 Pa,5\n").runs[0].points[0].p == 200);
  CHECK(imported("p,unit,q\n2,mbar,3\n4,Pa,5\n").runs[0].points[0].p == 200);
  CHECK_THAT(join(imported("p,q\n2,3\n4,5\n").notes, "\n"),
             ContainsSubstring("\"p\" has no unit, so it is read as SI (Pa)"));
  CHECK(imported("p (Pa),q (W/m2)\n2,3\n4,5\n").notes.empty());
}

TEST_CASE("uncertainties are absolute or in percent", "[import]") {
  const Point point = imported("p,u(p) (mbar),q,q_err (%)\n2,0.001,30,2\n4,0.001,50,2\n").runs[0].points[0];
  CHECK(point.u_p.value_or(0) == Approx(0.1));
  CHECK(point.u_q.value_or(0) == Approx(0.6));
  CHECK(imported("p,P,u_q\n0,0.02,0.5\n1,0.03,0.5\n2,0.04,0.5\n").runs[0].points[0].u_q.value_or(0) ==
        Approx(0.5));
}

TEST_CASE("a column is picked by name or number, with a unit", "[import]") {
  CHECK(imported("a,b\n2,3\n4,5\n", with_columns({"p=B (mbar)", "q=1"})).runs[0].points[0].p == 300);
  CHECK(imported("2,3\n4,5\n", with_columns({"p=1:mbar", "q=2"})).runs[0].points[0].p == 200);
  CHECK(imported("p (Torr),q\n2,3\n4,5\n", with_columns({"p=p (Pa)"})).runs[0].points[0].p == 2);
  CHECK_FALSE(imported("p,q,dq\n2,3,1\n4,5,1\n", with_columns({"u_q=none"})).runs[0].points[0].u_q);
  CHECK_THROWS_WITH(imported("p,q\n2,3\n", with_columns({"p=CH9"})),
                    ContainsSubstring("no column \"CH9\" among \"p\", \"q\""));
  CHECK_THROWS_WITH(imported("p,q\n2,3\n", with_columns({"colour=1"})), ContainsSubstring("KEY=NAME"));
}

TEST_CASE("what is wrong or unclear in a table is named, with its cure", "[import]") {
  const auto [text, expected] = GENERATE(table<std::string, std::string>(
      {{"p,q\n1,2\n3,1.2e\n5,6\n", "f.csv, line 3, column \"q\": \"1.2e\" is not a number"},
       {"p,q\nNaN,2\n3,4\n5,6\n", "line 2, column \"p\""},
       {"p,q\n1,2\n3,4\n5,inf\n", "line 4, column \"q\""},
       {"p,q\n1,2\n-3,4\n", "line 3: the pressure is negative"},
       {"p,q,u_q\n1,2,-1\n3,4,1\n", "an uncertainty cannot be"},
       {"p,q\n1,2\n", "too few points"},
       {"p (inH2O),q\n1,2\n3,4\n", "\"inH2O\" is not a unit of a pressure"},
       {"p (MPA),q\n1,2\n3,4\n", "is not a unit"},
       {"p (V),q\n1,2\n3,4\n", "give --rig"},
       {"p x1000 (Pa),q\n1,2\n3,4\n", "--column p=NAME"},
       {"p (Pa),q\nTorr,W/m2\n1,2\n3,4\n", "the units row says \"Torr\""},
       {"p,pressure,q\n1,1,2\n3,3,4\n", "--column p=1 or --column p=2"},
       {"p,V\n1,2\n3,4\n", "--column current=NAME"},
       {"1,2\n3,4\n", "--column p=1"},
       {"gas,p,q\nHe,1,2\nHe,3,4\n", "the file says He, but --gas says Ar"}}));
  CHECK_THROWS_WITH(imported(text), ContainsSubstring(expected));
}

TEST_CASE("conditions are checked where they are given", "[import]") {
  CHECK_THROWS_WITH(imported("p,q\n1,2\n3,4\n", {}), ContainsSubstring("--gas and --t-hot and --t-cold"));
  CHECK_THROWS_WITH(imported("gas,p,q,T_H,T_C\nAr,1,2,340,293\nAr,3,4,293,293\n", {}),
                    ContainsSubstring("f.csv, line 3"));
  CHECK_THROWS_WITH(imported("gas,p,q,T_H,T_C\nAr,1,2,67,20\n", {}), ContainsSubstring("may be in °C"));
  CHECK_THROWS_WITH(imported("x_He,x_Ar,p,q,T_H,T_C\n0.5,0.6,1,2,340,293\n", {}),
                    ContainsSubstring("line 2") && ContainsSubstring("sum to 1.1"));
}

TEST_CASE("an overload or an empty cell costs only its row, and is reported", "[import]") {
  const Import import = imported("p,q\n1,2\n2,-9.9E+37\n3,\n4,OVER\n5,6\n");
  CHECK(import.runs[0].points.size() == 2);
  CHECK_THAT(join(import.warnings, "\n"), ContainsSubstring("lines 3, 5: overload in column \"q\"") &&
                                              ContainsSubstring("lines 3-5: skipped"));
  ImportOptions lenient = argon_options();
  lenient.table.format.skip_bad_rows = true;
  CHECK_THAT(imported("p,q\n1,2\n3,oops\n5,6\n", lenient).warnings.at(0),
             ContainsSubstring("line 3: skipped"));
}

TEST_CASE("a campaign makes one run per composition and repeat", "[import]") {
  const Import import = imported(
      "He (%),Repeat,T_H (°C),T_C "
      "(K),p,q\n50,1,67,293,1,2\n,,,,2,3\n50,2,68,293,1,2\n100,1,69,293,1,2\n100,1,69,293,2,4\n50,2,68,293,2,"
      "5\n",
      {.setup = {.gas = parse_composition("Ar")}});
  REQUIRE(import.runs.size() == 3);
  CHECK(format_composition(import.runs[0].run.gas) == "He=0.5,Ar=0.5");
  CHECK(import.runs[0].points.at(1).t_hot == Approx(340.15));
  CHECK(import.runs[1].run.repeat == 2);
  CHECK(import.runs[1].points.at(1).q == 5);
  CHECK(format_composition(import.runs[2].run.gas) == "He");
}

TEST_CASE("the vacuum power is stated, measured or fitted", "[import]") {
  ImportOptions stated = argon_options();
  stated.vacuum_power = 0.02;
  CHECK(alpha_of_import(imported(raw_argon_table({0.1, 0.5, 1.2}), stated)) == within(imported_alpha, 1e-4));

  const Import measured = imported(raw_argon_table({0, 0.1, 0.5, 1.2, 1e-4}));
  CHECK(measured.runs[0].points.size() == 3);
  CHECK(measured.runs[0].points[0].baseline.value_or(0) == within(0.02, 1e-4));
  CHECK(alpha_of_import(measured) == within(imported_alpha, 1e-4));

  const Import fitted = imported(raw_argon_table({0.0125, 0.1, 0.5, 1.2}));
  CHECK(fitted.runs[0].run.baseline_unknown);
  CHECK(alpha_of_import(fitted) == within(imported_alpha, 1e-4));
}

TEST_CASE("P beside p is the power", "[import]") {
  const std::string header = GENERATE(as<std::string>(), "p,P", "P (Pa),p (W)", "pressure,Total power");
  CHECK(imported(header + "\n0,0.02\n1,0.03\n2,0.04\n").runs[0].points.at(0).q ==
        within(0.01 / imported_area, 1e-6));
}

TEST_CASE("a logger's volts and ohms become samples, plateaus and the true α", "[import]") {
  const Import import = imported(logged_argon_ramp({0, 0.1, 0.3, 0.6, 1.2, 0}), logger_options());
  const ImportedRun& run = import.runs.at(0);
  CHECK(import.shape == TableShape::time_series);
  CHECK(run.windows.size() == 6);
  REQUIRE(run.points.size() == 4);
  CHECK(run.points[2].p == within(0.6, 1e-4));
  CHECK(run.points[2].t_hot == within(340, 1e-4));
  CHECK(run.points[2].t_cold == within(293, 1e-5));
  CHECK(run.samples.at("pressure").time.back() == 1198);
  CHECK(alpha_of_import(import) == within(imported_alpha, 1e-3));
  CHECK_THAT(import.warnings.at(0), ContainsSubstring("line 172: overload"));

  const test::TempDir dir;
  Database db = open_store(dir / "k.db", IfMissing::create);
  const Run stored = load_run(db, store_import(db, import).at(0));
  CHECK(stored.samples == 4 * 600 - 1);
  CHECK(run_points(db, stored, make_setup(stored)).points == run.points);
  const std::string doubled = replace_all(logger_rig, "2 Pa", "4 Pa");
  CHECK(run_points(db, stored, make_setup(stored, {.rig_text = doubled})).points.at(2).p ==
        within(1.2, 1e-4));
}

TEST_CASE("a logger's flows that contradict the gas that was named get a warning", "[import]") {
  const auto warnings_for = [](const char* gas, double helium_per_argon) {
    std::string log = "t (s),p (Pa),power (W),He (sccm),Ar (sccm)\n";
    for (int second = 0; second < 120; ++second) {
      const double p = 0.3 * std::floor(second / 30.0);
      log += fmt::format("{},{},{},{},{}\n", second, p, argon_heater_power(p), 40 * p * helium_per_argon,
                         40 * p);
    }
    ImportOptions options = argon_options();
    options.setup.gas = parse_composition(gas);
    return join(imported(log, options).warnings, "\n");
  };
  CHECK_THAT(warnings_for("Ar", 1), ContainsSubstring("the flows give He=0.5,Ar=0.5"));
  CHECK_THAT(warnings_for("He=0.3,Ar=0.7", 1), ContainsSubstring("the flows give He=0.5,Ar=0.5"));
  CHECK(warnings_for("He=0.49,Ar=0.51", 1).empty());
  CHECK(warnings_for("Ar", 0.01).empty());
}

TEST_CASE("a log without a baseline, a clock or any plateau", "[import]") {
  const Import unzeroed = imported(logged_argon_ramp({0.1, 0.3, 0.6, 1.2}), logger_options());
  CHECK(unzeroed.runs[0].run.baseline_unknown);
  CHECK(alpha_of_import(unzeroed) == within(imported_alpha, 2e-3));

  ImportOptions untimed = with_columns({"time=none"}, logger_options());
  CHECK_THAT(join(imported(logged_argon_ramp({0, 0.3, 1.2}), untimed).warnings, "\n"),
             ContainsSubstring("--interval"));
  untimed.interval = 2;
  CHECK(imported(logged_argon_ramp({0, 0.3, 1.2}), untimed).runs[0].points.size() == 2);

  CHECK_THROWS_WITH(imported(logged_argon_ramp({0.5}), logger_options()),
                    ContainsSubstring("--plateau-tolerance"));
  CHECK_THROWS_WITH(
      imported(replace_all(logged_argon_ramp({0, 1}), "23:55:00", "23:54:00"), logger_options()),
      ContainsSubstring("line 52: the time goes back"));
}

TEST_CASE("importing an export gives the same α, label, geometry and exclusions", "[import][export]") {
  const test::TempDir dir;
  Database db = open_store(dir / "k.db", IfMissing::create);
  ImportOptions options = logger_options();
  options.setup.rig_text = "[chamber]\nalpha_wall = 0.5\n" + std::string(logger_rig);
  options.setup.geometry.r_cold = 0.03;
  options.setup.surface = "=Pt, \"annealed\"";
  options.simulated = true;
  const int start = GENERATE(0, 1, 2);
  if (start == 1) options.vacuum_power = 0.0201;
  if (start == 2) options.setup.t_hot = 341;
  const std::vector<RunId> ids =
      store_import(db, imported(logged_argon_ramp({start == 0 ? 0 : 0.05, 0.1, 0.3, 0.6, 1.2}), options));
  exclude_point(db, ids[0], 2, "-door open");
  const AlphaFit original = fit_run(load_task(db, ids[0], {.model_bias = false})).fit;

  for (const ExportFormat format : {ExportFormat::csv, ExportFormat::json, ExportFormat::xlsx}) {
    for (const auto which : {std::optional<ExportTable>(), std::optional(ExportTable::samples)}) {
      CAPTURE(start, format, which.has_value());
      const Import again = imported(export_runs(db, ids, format, which).bytes, {});
      CHECK(again.warnings.empty());
      const RunId id = store_import(db, again).at(0);
      const RunFit copy = fit_run(load_task(db, id, {.model_bias = false}));
      CHECK(copy.fit.alpha == within(original.alpha, 1e-9));
      CHECK(copy.fit.u_alpha == within(original.u_alpha, 1e-6));
      CHECK(copy.run.simulated);
      CHECK(copy.run.geometry.r_cold == 0.03);
      CHECK(copy.run.surface == options.setup.surface);
      CHECK(load_exclusions(db, id) == std::map<int, std::string>{{2, "-door open"}});
    }
  }
}

TEST_CASE("runs of one gas stay apart in an export, each with its own surface", "[import][export]") {
  const test::TempDir dir;
  Database db = open_store(dir / "k.db", IfMissing::create);
  ImportOptions gold = argon_options();
  gold.setup.surface = "Au";
  const std::vector<RunId> ids{store_import(db, imported("p,q\n1,2\n3,4\n", gold))[0],
                               store_import(db, imported("p,q\n1,2\n3,5\n"))[0],
                               store_import(db, imported("p,q\n1,2\n3,6\n"))[0]};
  const Import again = imported(export_runs(db, ids, ExportFormat::csv).bytes, {});
  REQUIRE(again.runs.size() == 3);
  CHECK(again.runs[0].run.surface == "Au");
  CHECK(again.runs[1].run.surface.empty());
  CHECK(again.runs[1].run.reference_geometry);
}

TEST_CASE("another area rescales an exported q that came from a power", "[import][export]") {
  const test::TempDir dir;
  Database db = open_store(dir / "k.db", IfMissing::create);
  const auto ids = store_import(db, imported("p,P\n0,0.02\n1,0.03\n2,0.04\n"));
  CHECK(imported(export_runs(db, ids, ExportFormat::csv).bytes, {.setup = {.geometry = {.area = 1e-4}}})
            .runs[0]
            .points[0]
            .q == Approx(100));
}

TEST_CASE("a failure while storing leaves no run behind", "[import]") {
  const test::TempDir dir;
  Database db = open_store(dir / "k.db", IfMissing::create);
  Import import = imported("repeat,p,q\n1,1,2\n1,3,4\n2,1,2\n2,3,4\n");
  import.runs.at(1).points.at(1).index = 1;
  CHECK_THROWS(store_import(db, import));
  CHECK(load_runs(db).empty());
}

TEST_CASE("a percentage beside α is a share of it, unless α is in percent too", "[import]") {
  const auto [text, u] = GENERATE(table<std::string, double>({{"alpha,u_alpha (%)\nHe,0.28,2", 0.0056},
                                                              {"alpha,u_alpha\nHe,0.28,2%", 0.0056},
                                                              {"alpha (%),±\nHe,28,2", 0.02},
                                                              {"alpha (%),u_alpha (%)\nHe,28,2", 0.02},
                                                              {"alpha,u_alpha\nHe,28%,2%", 0.02}}));
  CAPTURE(text);
  CHECK(read_alpha_table({"f", "gas," + text + "\n"}).rows.at(0).u_alpha.value_or(0) == Approx(u));
}

TEST_CASE("in a table of α, a bare temperature that looks like °C is asked about", "[import]") {
  const auto warnings = [](const std::string& text) {
    return read_alpha_table({"f", "gas,alpha," + text + "\n"}).warnings;
  };
  const auto asked = warnings("T_hot,T_cold\nHe,0.3,67,20\nAr,0.8,67,20");
  REQUIRE(asked.size() == 2);
  CHECK_THAT(asked[1], ContainsSubstring("a bare 20 means 20 K") && ContainsSubstring("t_cold=4 (degC)"));
  CHECK(warnings("T_hot,T_cold (K)\nHe,0.3,340,77").empty());
}

TEST_CASE("a table of α against composition", "[import]") {
  const AlphaTable published = read_alpha_table(load_source(test::source_path("examples/published.csv")));
  REQUIRE(published.rows.size() == 11);
  CHECK(format_composition(published.rows[3].gas) == "He=0.3,Ar=0.7");
  CHECK(published.rows[3].alpha == 0.4788);
  CHECK(published.rows[3].t_cold == 293.1);
  CHECK_FALSE(published.rows[3].u_alpha);
  CHECK(read_alpha_table({"f", "Gas;α;u(α)\nHE;0,28;0,01\nAr;0,85;0,02\n"}).rows.at(1).u_alpha == 0.02);
  CHECK_THROWS_WITH(read_alpha_table({"f", "x_He,x_Ar,alpha,u_alpha\n1,0,0.3,0.1\n0,1,0.8,\n"}),
                    ContainsSubstring("line 3, column \"u_alpha\""));
  CHECK_THROWS_WITH(read_alpha_table({"f", "x_He,alpha\n1,0.3\n0.5,0.4\n"}),
                    ContainsSubstring("line 3") && ContainsSubstring("sum"));
}

}  // namespace
}  // namespace knudsen
