// One known ramp, written in the many ways of real lab tables.
#include <fmt/format.h>

#include "analysis/import/import.hpp"
#include "base/text.hpp"
#include "tests/fitting/ramp_fixture.hpp"
#include "tests/tables/seeded_property.hpp"

namespace knudsen {
namespace {

using test::draw_below;
using test::draw_one_of;

constexpr double dressed_alpha = 0.85;
constexpr double dressed_area = 3.0790749e-4;
constexpr std::array dressed_pressures{0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1.0, 1.2};

double dressed_flux(double p) { return p > 0 ? test::textbook_flux("Ar", dressed_alpha, p) : 0; }

/// The ramp's rows. The pattern's fields are p in Pa and in mTorr, q, the power in mW, p and q 5 % too high,
/// p 0.5 % too high, and n.
std::string ramp_rows(std::string_view pattern, std::size_t first = 0,
                      std::size_t end = dressed_pressures.size()) {
  std::string text;
  for (std::size_t i = first; i < end; ++i) {
    const double p = dressed_pressures.at(i);
    const auto rounded = [](double value) { return fmt::format("{:.6g}", value); };
    text += fmt::format(fmt::runtime(pattern), fmt::arg("p", p), fmt::arg("mtorr", rounded(p / 0.13332237)),
                        fmt::arg("q", rounded(dressed_flux(p))),
                        fmt::arg("mw", rounded(20 + 1e3 * dressed_area * dressed_flux(p))),
                        fmt::arg("near_p", rounded(1.005 * p)), fmt::arg("high_p", rounded(1.05 * p)),
                        fmt::arg("high_q", rounded(1.05 * dressed_flux(p))), fmt::arg("n", i + 1));
    text += '\n';
  }
  return text;
}

Import dressed_import(std::string text, std::string_view gas = "Ar") {
  ImportOptions options{.setup = {.t_hot = 340, .t_cold = 293}};
  if (!gas.empty()) options.setup.gas = parse_composition(gas);
  return read_import({"f.csv", std::move(text)}, options);
}

double dressed_alpha_of(const ImportedRun& run) {
  return fit_run(imported_task(run, {.model_bias = false})).fit.alpha;
}

struct DressedCase {
  std::string text;
  std::string warning;  // empty if there must be none
  std::size_t points = dressed_pressures.size();
};

void check_dressed(const DressedCase& dressed) {
  CAPTURE(dressed.text.substr(0, 300));
  const Import import = dressed_import(dressed.text);
  REQUIRE(import.runs.size() == 1);
  CHECK(import.runs[0].points.size() == dressed.points);
  CHECK(dressed_alpha_of(import.runs[0]) == within(dressed_alpha, 1e-3));
  CAPTURE(import.warnings);
  if (dressed.warning.empty()) CHECK(import.warnings.empty());
  CHECK_THAT(join(import.warnings, "\n"), ContainsSubstring(dressed.warning));
}

TEST_CASE("a rival column is named, and other columns raise no alarm", "[import]") {
  check_dressed(GENERATE(values<DressedCase>(
      {{"p set (Pa),p measured (Pa),q\n" + ramp_rows("{high_p},{p},{q}"), "\"p set (Pa)\", is not used"},
       {"p,q_raw,q_corr\n" + ramp_rows("{p},{high_q},{q}"), "--column q=2 or --column q=3"},
       {"p (Pa),p (Pa) corrected,q\n" + ramp_rows("{high_p},{p},{q}"), "column 1"},
       {"p,,q\n" + ramp_rows("{p},{high_p},{q}"), "column 2 is not used"},
       {"p,Pirani (Pa),q\n" + ramp_rows("{p},{high_p},{q}"), "Pirani"},
       {"p,q,note\n" + ramp_rows("{p},{q},", 0, 11) + ramp_rows("{p},{q},outlier?", 11),
        "line 13: used, though a remark"},
       {"p (Pa),p2 (mTorr),q\n" + ramp_rows("{p},{mtorr},{q}"), ""},
       {"No,p,q,q fit (W/m2),air pressure (hPa),T_room (K),mean\n" +
            ramp_rows("{n},{p},{q},{high_q},1013,295,{high_q}"),
        ""}})));
}

TEST_CASE("a column that could have changed α is named, however slight or plain it looks", "[import]") {
  const auto [header, pattern, warning] = GENERATE(table<std::string, std::string, std::string>(
      {{"p,q,p'", "{p},{q},{near_p}", "column 3"},
       {"p,q,CDG", "{p},{q},{mtorr}", "column 3"},
       {"p,q,CDG temperature,SRG", "{p},{q},45,0.001", ""},
       {"p,q,p low range", "{p},{q},{high_p}", "column 3"},
       {"p,q,q avg", "{p},{q},{high_q}", "column 3"},
       {"p,q,p actual", "{p},{q},=A{n}", "column 3"},
       {"p,q,p offset", "{p},{q},0.001", "subtracted"},
       {"p,q,valid", "{p},{q},0", "column \"valid\" seems to reject"},
       {"p,q,Helium", "{p},{q},", "the file says \"Helium\""},
       {"p,q,valid,note", "{p},{q},1,not bad", ""},
       {"p,q,u_q (%),note\nPa,W/m2,-,-", "{p},{q},1,", ""},
       {"p,q,p corr factor", "{p},{q},1.02", "column 3"},
       {"p,q,q corr", "{p},{q},{p}", "column 3"},
       {"p,q,q1", "{p},{q},{n}00", "column 3"},
       {"p,q,full scale (Pa),x_N2", "{p},{q},1,", ""},
       {"p,q,q_FM,q_C", "{p},{q},{high_q},250", ""},
       {"p,,\n,q,T_room", "{p},{q},295", ""}}));
  check_dressed({header + "\n" + ramp_rows(pattern), warning});
}

TEST_CASE("an uncertainty that may be a difference, or in another unit, is named", "[import]") {
  const auto warnings = [](const std::string& text) { return join(dressed_import(text).warnings, "\n"); };
  CHECK_THAT(warnings("p,P (mW),ΔP (mW)\n0,20,0\n0.1,20.8,0.8\n0.2,21.6,1.6\n0.4,23.1,3.1\n"),
             ContainsSubstring("--column u_power=none"));
  CHECK(warnings("p,P (mW),ΔP (mW)\n0,20,0.020\n0.1,20.8,0.021\n0.2,21.6,0.022\n0.4,23.1,0.023\n").empty());
  check_dressed({"p (mTorr),u_p,q\n" + ramp_rows("{mtorr},0.01,{q}"), "--column \"u_p=2 (UNIT)\""});
  check_dressed({"p (Pa),u_p,q\n" + ramp_rows("{p},0.001,{q}"), ""});
}

TEST_CASE("a corrected power or flux beside V and I is named", "[import]") {
  const std::string name = GENERATE(as<std::string>(), "P corrected (mW)", "q corrected (W/m2)");
  check_dressed({"p,V,I (mA)," + name + "\n0,1,20,21\n" + ramp_rows("{p},1,{mw},25"), name});
  check_dressed({"p,V,I (mA),Q_He,Q_Ar\n0,1,20,0,0\n" + ramp_rows("{p},1,{mw},{n},{n}"), ""});
}

TEST_CASE("a value of several words shifts no name", "[import]") {
  const auto [header, pattern] =
      GENERATE(table<std::string, std::string>({{"Date Time p q", "03/05/2024 04:30:00 AM {p} {q}"},
                                                {"day month year p q", "{n} Mar 2024 {p} {q}"},
                                                {"time n p q", "Mar 05 23:40:00 {n} {p} {q}"},
                                                {"p q +/- dq", "{p} {q} +/- 0.05"},
                                                {"p (Pa)   q (W/m2)", "{p}   {q} ± 0.05"},
                                                {"sample p q", "'foil 2 b' {p} {q}"},
                                                {"lots,p,q", "\"12 14\",{p},{q}"}}));
  check_dressed({header + "\n" + ramp_rows(pattern), ""});
  check_dressed({"p  q  note\n" + ramp_rows("{p}  {q}  valve 2 open", 0, 1) + ramp_rows("{p}  {q}", 1), ""});
  CHECK_THROWS_WITH(dressed_import("n\t\tp\tq\tk\n" + ramp_rows("{n}\t{p}\t{q}\t\t1")),
                    ContainsSubstring("--delimiter space"));
}

TEST_CASE("statistics are told from data wherever they stand", "[import]") {
  double sum = 0;
  for (const double p : dressed_pressures) sum += dressed_flux(p);
  check_dressed({"n,p,q\n" + ramp_rows("{n},{p},{q}") + fmt::format("13,5.37,{:.2f}\n", sum),
                 "line 14: skipped: the sum"});
  check_dressed({",,,p,q\n" + ramp_rows("mean,9.1,,{p},{q}", 0, 1) + ramp_rows(",,,{p},{q}", 1), ""});
  check_dressed({"Statistics,p,q\nMax,1.2,28\n\nn,p,q\n" + ramp_rows("{n},{p},{q}"), ""});
  // The last row of each block is the mean of the others; that is chance unless most blocks have one.
  const std::string with_mean = "0.101,2.11\n0.117,2.52\n0.133,2.81\n0.105,2.24\n0.114,2.42\n\n";
  const std::string without = "0.201,4.11\n0.217,4.52\n0.233,4.81\n0.205,4.24\n0.229,4.71\n\n";
  CHECK(dressed_import("p,q\n" + with_mean + without + without).runs.at(0).points.size() == 15);
  CHECK(dressed_import("p,q\n" + with_mean + with_mean + with_mean).runs.at(0).points.size() == 12);
}

TEST_CASE("repeats side by side are all read", "[import]") {
  const std::string header = GENERATE(as<std::string>(), "p,q,p,q", "p (Pa),q (W/m2),p (Pa).1,q (W/m2).1",
                                      "p_up,q_up,p_down,q_down", "Run 1,,Run 2,\np,q,p,q");
  check_dressed({header + "\n" + ramp_rows("{p},{q},{p},{q}", 0, 8) + ramp_rows(",,{p},{q}", 8), "", 20});
  check_dressed({",q (W/m2),\np (Pa),run 1,run 2\n" + ramp_rows("{p},{q},{q}"), "", 24});
}

TEST_CASE("a unit or a scale counts wherever it stands", "[import]") {
  const auto [header, warning] = GENERATE(
      table<std::string, std::string>({{"Units: mTorr, W/m2\np,q", "line 1: the text names the unit mTorr"},
                                       {"% pressures are in 10^-3 Torr\np,q", "10^-3 Torr"},
                                       {"p,q\nin mTorr,in W/m2", ""},
                                       {"p / 10⁻³ Torr,q / W m⁻²", ""},
                                       {"圧力【ｍＴｏｒｒ】,熱流束【W/㎡】", ""},
                                       {"Druck p / mTorr,q", ""},
                                       {"p (Torr) ×10⁻³,q", "scale factor"},
                                       {"p,q\nTorr,W/m2\n1e-3,", "scale factor"}}));
  check_dressed({header + "\n" + ramp_rows("{mtorr},{q}"), warning});
  check_dressed({"# base pressure 1e-6 mbar, 0.1 Torr head\np (Pa),q (W/m2)\n" + ramp_rows("{p},{q}"), ""});
}

TEST_CASE("a unit that changes midway is followed or named", "[import]") {
  const std::string first = ramp_rows("{mtorr},{q}", 0, 6);
  const std::string second = ramp_rows("{p},{q}", 6);
  check_dressed({"p (mTorr),q\n" + first + "p (Pa),q\n" + second, "line 8: the units change"});
  check_dressed({"p,q\nmTorr,W/m2\n" + first + "Pa,W/m2\n" + second, "line 9: the units change"});
  CHECK_THAT(join(dressed_import("p (mTorr),q\n" + first + second).warnings, "\n"),
             ContainsSubstring("line 8: q/p jumps"));
  CHECK_THAT(join(dressed_import("p (mTorr),q\n" + first + "# from here in Pa\n" + second).warnings, "\n"),
             ContainsSubstring("line 8: the text names the unit Pa"));
  const auto warnings = [](const std::string& text) { return join(dressed_import(text).warnings, "\n"); };
  CHECK_THAT(warnings("p (Pa),q\n" + ramp_rows("{p},{q}", 0, 11) + ramp_rows("{mtorr},{q}\n{mtorr},{q}", 11)),
             ContainsSubstring("line 13: q/p jumps"));
  CHECK_THAT(warnings("p,P (W)\n0,0.02\n" + ramp_rows("{p},{mw}")), ContainsSubstring("line 3: power leaps"));
  CHECK_THAT(warnings("p,P (mW)\n" + ramp_rows("{mtorr},{mw}")), ContainsSubstring("without a unit"));
  std::string log = "t,p (Pa),P (W)\n";
  for (int i = 0; i < 140; ++i) {
    const double p = 0.1 * std::floor(i / 20.0);
    log += fmt::format("{},{},{}\n", i, i < 80 ? p : 7.5 * p, 0.02 + dressed_area * dressed_flux(p));
  }
  CHECK_THAT(warnings(log), ContainsSubstring("point 4: q/p jumps"));
}

TEST_CASE("a zero or an idle value amid the data is no vacuum", "[import]") {
  const std::size_t row = GENERATE(1U, 5U, 11U);
  const auto [pattern, warning] = GENERATE(table<std::string, std::string>({{"0,{mw}", "no vacuum"},
                                                                            {"-999,{mw}", "idle value"},
                                                                            {"9.999,{mw}", "idle value"},
                                                                            {"{p},9999", "idle value"}}));
  check_dressed({"p,P (mW)\n0,20\n" + ramp_rows("{p},{mw}", 0, row) + ramp_rows(pattern, row, row + 1) +
                     ramp_rows("{p},{mw}", row + 1),
                 warning, 11});
  CHECK_THAT(join(dressed_import("p,P (mW)\n0,20\n" + ramp_rows("{p},{mw}") + "0,21\n").warnings, "\n"),
             ContainsSubstring("line 2 and line 15: the baselines disagree"));
}

TEST_CASE("a row of zeros is no reading, and 999 may be one", "[import]") {
  check_dressed(
      {"p,P (mW)\n0,20\n" + ramp_rows("{p},{mw}") + "0,0\n", "line 15: skipped: the heater's power is zero"});
  check_dressed(
      {"p (mPa),q\n" + ramp_rows("{p}e3,{q}", 0, 6) + fmt::format("999,{}\n", dressed_flux(0.999)), "", 7});
}

TEST_CASE("a base row needs no gas and no run of its own", "[import]") {
  const std::string base = GENERATE(as<std::string>(), "vacuum,1", "-,1", ",", "Ar,base");
  const Import import = dressed_import(
      "gas,run,p,P (mW)\n" + base + ",0,20\n" + ramp_rows("Ar,1,{p},{mw}") + ramp_rows("Ar,2,{p},{mw}"), "");
  REQUIRE(import.runs.size() == 2);
  for (const ImportedRun& run : import.runs) CHECK(run.points.at(0).baseline.value_or(0) == Approx(0.02));
  CHECK_THROWS_WITH(dressed_import("gas,p,P (mW)\nvacuum,0.5,20\n" + ramp_rows("Ar,{p},{mw}"), ""),
                    ContainsSubstring("line 2: the gas is not stated"));
}

TEST_CASE("titles give the gas, and are held against --gas", "[import]") {
  const std::string rows = ramp_rows("{p},{q}");
  for (const char* title : {"10% He in Ar", "He/Ar 10:90", "# gas = He=0.1,Ar=0.9",
                            "He-Ar mixture, x_He = 0.1", "He: 10 %\nAr: 90 %"})
    CHECK(
        format_composition(dressed_import(fmt::format("{}\np,q\n{}", title, rows), "").runs.at(0).run.gas) ==
        "He=0.1,Ar=0.9");
  check_dressed({"Helium, second day\np,q\n" + rows,
                 "line 1: the file says \"Helium, second day\", but --gas says Ar"});
  check_dressed({"Argon 99.999 %\n# water bath, air conditioning off, CH4 unused\np,q\n" + rows, ""});
  check_dressed({"Air, 5 March\np,q\n" + rows, "but --gas says Ar"});
  check_dressed({"# vented with nitrogen\n# helium leak test\n# TC 2 is on the wall\np,q\n" + rows, ""});
  CHECK_THAT(join(dressed_import("Accommodation of helium\np,q\n" + rows, "He=0.5,Ar=0.5").warnings, "\n"),
             ContainsSubstring("but --gas says"));
  const std::string two = GENERATE_COPY(as<std::string>(), "Gas,He\np,q\n" + rows + "\nGas,Ar\np,q\n" + rows,
                                        "p,q\nHelium\n" + rows + "--- Argon ---\n" + rows,
                                        "p,q_He,q_Ar\n" + ramp_rows("{p},{q},{q}"),
                                        "p,q,p,q\nHe,,Ar,\n" + ramp_rows("{p},{q},{p},{q}"));
  const Import import = dressed_import(two, "");
  REQUIRE(import.runs.size() == 2);
  CHECK(format_composition(import.runs[0].run.gas) + format_composition(import.runs[1].run.gas) == "HeAr");
  CHECK_THROWS_WITH(dressed_import(two), ContainsSubstring("leave out --gas"));
}

TEST_CASE("fractions that jitter are one gas, and close ones that were set are not", "[import]") {
  const auto rows = [](std::string_view fraction, std::size_t first, std::size_t end) {
    return ramp_rows("{p},{q}," + std::string(fraction), first, end);
  };
  const Import jitter =
      dressed_import("p,q,x_He\n" + rows("0.496", 0, 2) + rows("0.504", 2, 4) + rows("0.5", 4, 12));
  REQUIRE(jitter.runs.size() == 1);
  CHECK(format_composition(jitter.runs[0].run.gas) == "He=0.5,Ar=0.5");
  const Import worded = dressed_import("p,q,gas\n" + rows("He=0.496 Ar=0.504", 0, 2) +
                                           rows("He=0.504 Ar=0.496", 2, 4) + rows("He=0.5 Ar=0.5", 4, 12),
                                       "");
  CHECK(worded.runs.size() == 1);
  CHECK(dressed_import("p,q,x_He\n" + rows("0.50", 0, 12) + rows("0.51", 0, 12)).runs.size() == 2);
}

TEST_CASE("a log is read whatever its clock does", "[import]") {
  const int habit = GENERATE(0, 1, 2, 3, 4);
  std::vector<std::string> rows;
  for (int i = 0; i < 100; ++i) {
    const double p = 0.3 * std::floor(i / 20.0);
    const int jumps[] = {0, 0, -3600, 3600, -125};
    const int clock = (86000 + 10 * i + (i > 50 ? jumps[habit] : 0)) % 86400;
    rows.push_back(fmt::format("{:02}:{:02}:{:02},{},{}", clock / 3600, clock / 60 % 60, clock % 60,
                               i == 70 ? 0 : p, 0.02 + dressed_area * dressed_flux(p)));
  }
  if (habit == 1) std::reverse(rows.begin(), rows.end());
  const std::string text = ",Pressure Ave. (Pa),SMU-1 Power (W)\n" + join(rows, "\n") + "\n";
  check_dressed({text, habit == 4 ? "line 53: the time goes back" : "no vacuum", 4});
  CHECK(dressed_import(text).runs.at(0).samples.at("pressure").time.back() == 990);
}

TEST_CASE("a column of stamps is a clock whatever it is called", "[import]") {
  const std::string stamp =
      GENERATE(as<std::string>(), "2024030523{:02}{:02}", "05/Mar/2024:23:{:02}:{:02} +0100");
  std::string text = "Pressure (Time Stamp),Pressure (Pa),P (W)\n";
  for (int i = 0; i < 100; ++i) {
    const double p = 0.3 * std::floor(i / 20.0);
    text += fmt::format(fmt::runtime(stamp + ",{},{}\n"), i / 6, i % 6 * 10, p,
                        0.02 + dressed_area * dressed_flux(p));
  }
  CHECK(dressed_import(text).runs.at(0).samples.at("pressure").time.back() == 990);
}

TEST_CASE("a transposed table may label its points like pressures", "[import]") {
  const auto line = [](std::string_view pattern) { return replace_all(ramp_rows(pattern), "\n", "") + "\n"; };
  check_dressed({line(",P{n}") + "p" + line(",{p}") + "q" + line(",{q}"), ""});
}

/// The ramp with a random choice of traits. Those that may stop it from being read leave words for the
/// message.
struct DressedRamp {
  std::vector<std::vector<std::string>> columns;  // each a name and its cells
  std::string above, below;
  std::vector<std::string> named_traits;
  bool clean = true;

  void add_column(const std::string& name, std::string_view pattern, bool in_front = false) {
    std::vector<std::string> cells{name};
    const std::string rows = ramp_rows(pattern);
    for (const std::string_view cell : split(trim(rows), '\n')) cells.emplace_back(cell);
    columns.insert(in_front ? columns.begin() : columns.end(), std::move(cells));
  }

  void add_pressures() {
    const int unit = draw_below(6);
    const std::array names{"p (Pa)", "Druck p / mTorr", "p [10^-3 Torr]", "p", "p", "Pressure (mTorr)"};
    add_column(names.at(static_cast<std::size_t>(unit)), unit == 0 ? "{p}" : "{mtorr}");
    if (unit == 3) columns[0][1] += " mTorr";
    if (unit == 4) above += "# pressure in mTorr\n";
    if (unit == 5 && draw_below(2) == 0) {
      for (std::size_t i = 7; i < columns[0].size(); ++i)
        columns[0][i] = fmt::format("{}", dressed_pressures.at(i - 1));
      named_traits.emplace_back("as if a unit changes");
    }
    clean = unit < 4;
  }

  DressedRamp() {
    add_pressures();
    add_column(draw_one_of({"q (W/m2)", "Heat flux / W m-2", "ｑ（Ｗ／㎡）"}),
               draw_one_of({"{q}", "{q} ± 0.05", "{q}×10^0"}));
    const auto trait = [&] {
      const bool drawn = draw_below(5) == 0;
      clean = clean && !drawn;
      return drawn;
    };
    if (trait()) add_column(draw_one_of({"q raw (W/m2)", "q_set (W/m2)"}), "{high_q}", draw_below(2) == 0);
    if (trait())
      columns.back().at(4 + static_cast<std::size_t>(draw_below(8))) =
          draw_one_of({"-9999", "0", "9.9E+37", ""});
    if (trait()) below = draw_one_of({"\nSaved by user\n", "# end\n"});
    if (trait()) above += "Helium\n";
    if (draw_below(3) == 0)
      add_column("date", draw_one_of({"{n} Mar 2024", "2024-03-05 10:{n:02}:00", "Mar {n} 2024"}), true);
    if (draw_below(3) == 0) add_column("No", "{n}", true);
    if (draw_below(3) == 0) add_column("note", "Pt foil 2");
    if (draw_below(3) == 0) above += "Argon, ramp 7\n";
  }

  [[nodiscard]] std::string text() const {
    const std::string delimiter = draw_one_of({",", ";", "\t"});
    const std::string mark = draw_one_of({"", "", "\uFEFF"});
    const bool transposed = draw_below(6) == 0;
    const bool commas = delimiter != "," && draw_below(2) == 0;
    std::string lines;
    for (std::size_t line = 0; line < (transposed ? columns.size() : columns[0].size()); ++line) {
      std::vector<std::string> cells;
      for (std::size_t i = 0; i < (transposed ? columns[0].size() : columns.size()); ++i)
        cells.push_back(
            replace_all(transposed ? columns[line][i] : columns[i][line], ".", commas ? "," : "."));
      lines += fmt::format("{}{}\n", mark, join(cells, delimiter));
    }
    return above + lines + below;
  }
};

TEST_CASE("any mixture of traits gives the right α, or a message that names the trait",
          "[import][property]") {
  test::check_table_property(300, [] {
    const DressedRamp ramp;
    const std::string text = ramp.text();
    RC_LOG() << text;
    const Import import = dressed_import(text);
    const std::string warnings = join(import.warnings, "\n");
    RC_LOG() << warnings;
    RC_ASSERT(import.runs.size() == 1U);
    RC_ASSERT(!ramp.clean || warnings.empty());
    const bool named =
        std::any_of(ramp.named_traits.begin(), ramp.named_traits.end(),
                    [&](const std::string& words) { return warnings.find(words) != std::string::npos; });
    RC_ASSERT(named || std::abs(dressed_alpha_of(import.runs[0]) / dressed_alpha - 1) < 1e-3);
    RC_ASSERT(import.runs[0].points.size() == dressed_pressures.size() ||
              warnings.find(", line ") != std::string::npos);
  });
}

}  // namespace
}  // namespace knudsen
