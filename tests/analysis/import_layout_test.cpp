// What a column or a row means, where only its place in the table tells.
#include <fmt/format.h>

#include "analysis/import/import.hpp"
#include "base/text.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

Import helium_import(std::string text, ImportOptions options = {.setup = {.t_hot = 340}}) {
  options.setup.gas = parse_composition("He");
  options.setup.t_cold = 293;
  return read_import({"f.csv", std::move(text)}, options);
}

Point first_helium_point(std::string text) { return helium_import(std::move(text)).runs.at(0).points.at(0); }

TEST_CASE("each ramp of raw points has its own vacuum power", "[import]") {
  using Powers = std::vector<double>;
  const auto [rows, expected] =
      GENERATE(table<std::string, Powers>({{"0,10,340\n1,30,340\n0,17,360\n1,40,360\n", {10, 17}},
                                           {"0,10,340\n0,17,360\n1,30,340\n1,40,360\n", {10, 17}},
                                           {"0,10,340\n1,30,340\n0,12,340\n0,17,360\n1,40,360\n", {11, 17}},
                                           {"0,9,340\n0,11,340\n1,30,340\n0,13,340\n1,33,340\n", {10, 13}},
                                           {"1,30,340\n0,10,340\n1,33,340\n0,13,340\n", {10, 13}},
                                           {"0,10,340\n1,30,340\n2,50,340\n0,13,340\n", {11, 12}}}));
  CAPTURE(rows);
  const Import import = helium_import("p,P (mW),T_H\n" + rows, {});
  const auto& points = import.runs.at(0).points;
  for (const std::string& warning : import.warnings)
    CHECK_THAT(warning, ContainsSubstring("baselines disagree"));
  REQUIRE(points.size() == expected.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    CHECK(points[i].baseline.value_or(0) == within(expected[i] * 1e-3, 1e-9));
}

TEST_CASE("a ramp with no base row at its temperature is warned of", "[import]") {
  CHECK_THAT(join(helium_import("p,P (mW),T_H\n0,10,340\n1,30,340\n1,40,360\n", {}).warnings, "\n"),
             ContainsSubstring("line 4: no base row"));
}

TEST_CASE("reduced points with times are points if they make no series", "[import]") {
  const bool sorted_by_pressure = GENERATE(false, true);
  std::string text = "time (min),p (Pa),q (W/m2)\n";
  for (int i = 0; i < 45; ++i)
    text += fmt::format("{},{},{}\n", sorted_by_pressure ? i % 5 * 9 + i / 5 : i, 1 + i / 5, 30 + i / 5 * 30);
  const Import import = helium_import(text);
  CHECK(import.shape == TableShape::reduced_points);
  REQUIRE(import.runs.size() == 1);
  CHECK(import.runs[0].points.size() == 45);
  CHECK_THAT(join(import.notes, "\n"), ContainsSubstring("taken as steady points"));
  CHECK_THROWS(helium_import(text, {.setup = {.t_hot = 340}, .time_series = true}));
}

TEST_CASE("a bare ± or error belongs to the column before it", "[import]") {
  const std::string header = GENERATE(as<std::string>(), "p (mbar),±,q,±", "p (mbar),+/-,q,error (W/m2)",
                                      "p (mbar),± (%),flow of heat (W/m2),Error (W/m2)");
  CAPTURE(header);
  const Point point = first_helium_point(header + "\n100,2,30,0.5\n200,2,50,0.5\n");
  CHECK(point.u_p.value_or(0) == Approx(200));
  CHECK(point.u_q.value_or(0) == Approx(0.5));
  CHECK_THAT(join(helium_import("p,q,error (K)\n1,2,3\n4,5,6\n").notes, "\n"),
             ContainsSubstring("\"error (K)\" is not used"));
}

TEST_CASE("the unit tells a total pressure from a total power", "[import]") {
  CHECK(first_helium_point("p_total (mbar),q\n2,3\n4,5\n").p == 200);
  const std::string header =
      GENERATE(as<std::string>(), "p_total (Pa),P", "p,P_total", "p_tot (Pa),P_tot (W)");
  CHECK(first_helium_point(header + "\n0,0.02\n1,0.03\n2,0.04\n").baseline.value_or(0) == Approx(0.02));
}

TEST_CASE("a column of units counts wherever it stands", "[import]") {
  CHECK(first_helium_point("p,q,p unit\n2,3,mbar\n4,5,mbar\n").p == 200);
  CHECK(first_helium_point("p,q,Units\n2,3,mbar\n4,5,mbar\n").p == 200);
  CHECK(first_helium_point("q_unit,p_unit,p,q\nmW/cm2,mbar,2,3\nmW/cm2,mbar,4,5\n").q == Approx(30));
  CHECK_THROWS_WITH(helium_import("p,q,p unit\n2,3,inH2O\n4,5,inH2O\n"), ContainsSubstring("not a unit"));
  const std::string header = GENERATE(as<std::string>(), "p (Pa),q,p unit", "p,q,inlet unit");
  CHECK_THROWS_WITH(helium_import(header + "\n2,3,mbar\n4,5,mbar\n"),
                    ContainsSubstring("--column \"p=1 (UNIT)\""));
}

TEST_CASE("uncertainties written with a percent sign are relative", "[import]") {
  CHECK(first_helium_point("p,q,u_q\n1,30,2%\n2,50,2%\n").u_q.value_or(0) == Approx(0.6));
  CHECK_THROWS_WITH(helium_import("p,q,u_q (W/m2)\n1,30,2%\n2,50,2%\n"),
                    ContainsSubstring("--column \"u_q=3 (%)\""));
}

}  // namespace
}  // namespace knudsen
