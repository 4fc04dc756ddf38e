#include "base/text.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"

namespace knudsen {
namespace {

test::Outcome import_as_argon(const test::TempDir& dir, const std::string& file,
                              std::vector<std::string> more = {}) {
  more.insert(more.begin(), {"import", file, "--gas", "AR", "--t-hot", "339.6", "--t-cold", "19.95 degC"});
  return test::run_knudsen(dir, more);
}

double fitted_alpha_of(const test::TempDir& dir, const std::string& run_or_file) {
  return test::run_knudsen(dir, {"fit", run_or_file, "--json"}).json()["fits"][0]["alpha"];
}

TEST_CASE("import stores the measured points with their source", "[import]") {
  const test::TempDir dir;
  const std::string file = dir.write("測定 é.csv", test::slurp(test::source_path("examples/he000.csv")));
  const auto result = import_as_argon(dir, file, {"--surface", "Pt", "--json"}).json();
  CHECK(result["run"] == 1);
  CHECK(result["points"] == 30);
  const auto run = test::sql(dir / "knudsen.db", "SELECT * FROM v_runs").at(0);
  CHECK(run["status"] == "complete");
  CHECK(run["source_name"] == file);
  CHECK(run["source_sha256"] == "b53c134781f4fe4f0ab26e2d3080f92a11ab7eb4c51d6469e2b69af93e73d7ce");
  CHECK(fitted_alpha_of(dir, "1") == within(0.84974, 2e-4));
}

TEST_CASE("a file is noticed when it comes again under another name", "[import]") {
  const test::TempDir dir;
  const std::string table = "p,q\n0.1,2\n0.5,9\n";
  REQUIRE(import_as_argon(dir, dir.write("a.csv", table)).exit_code == 0);
  const auto twice = import_as_argon(dir, dir.write("b.csv", table));
  CHECK(twice.exit_code == 2);
  CHECK_THAT(twice.err, ContainsSubstring("already imported, as run 1") && ContainsSubstring("--again"));
  CHECK(import_as_argon(dir, "b.csv", {"--again", "--json"}).json()["run"] == 2);
  const auto otherwise = import_as_argon(dir, "b.csv", {"--column", "p=p (mbar)"});
  CHECK(otherwise.exit_code == 0);
  CHECK_THAT(otherwise.err, ContainsSubstring("with other options"));
}

TEST_CASE("a bad file or a preview neither creates nor changes a store", "[import]") {
  const test::TempDir dir;
  const std::string bad = dir.write("bad.csv", "repeat,p,q\n1,0.1,2\n1,0.5,9\n2,0.1,2\n2,0.5,NaN\n");
  const std::string good = dir.write("good.csv", "Ramp 7\np [mTorr];q\n1,5;2\n4;9\n");
  const auto refused = import_as_argon(dir, bad);
  CHECK(refused.exit_code == 2);
  CHECK_THAT(refused.err, ContainsSubstring("bad.csv, line 5, column \"q\""));
  CHECK(split(trim(refused.err), '\n').size() == 1);

  const auto preview = test::run_knudsen(dir, {"import", good, "--preview", "--json"}).json();
  CHECK(preview["header_line"] == 2);
  CHECK(preview["decimal"] == "comma");
  CHECK(preview["columns"][0]["unit"] == "mTorr");
  CHECK_THAT(preview["problem"].get<std::string>(), ContainsSubstring("--gas"));
  CHECK_THAT(import_as_argon(dir, good, {"--preview"}).out,
             ContainsSubstring("would make 1 run with 2 points"));
  CHECK_FALSE(std::filesystem::exists(dir / "knudsen.db"));

  REQUIRE(import_as_argon(dir, good).exit_code == 0);
  const std::string before = test::sql(dir / "knudsen.db", "SELECT * FROM v_points").dump();
  CHECK(import_as_argon(dir, bad).exit_code == 2);
  CHECK(test::sql(dir / "knudsen.db", "SELECT * FROM v_points").dump() == before);
}

TEST_CASE("a file past the limit is refused", "[import]") {
  const test::TempDir dir;
  const std::string file = dir.write("huge.csv", "p,q\n");
  std::filesystem::resize_file(file, std::uintmax_t{1} << 30);
  const auto refused = import_as_argon(dir, file);
  CHECK(refused.exit_code == 2);
  CHECK_THAT(refused.err, ContainsSubstring("limit"));
}

TEST_CASE("an export fits to the α of the run's latest fit", "[export]") {
  const test::TempDir dir;
  REQUIRE(import_as_argon(dir, test::source_path("examples/he000.csv")).exit_code == 0);
  REQUIRE(test::run_knudsen(dir, {"exclude", "1", "30", "--reason", "test"}).exit_code == 0);
  const double alpha =
      test::run_knudsen(dir, {"fit", "1", "--r-hot", "6 mm", "--transpiration", "45 degC", "--json"})
          .json()["fits"][0]["alpha"];
  for (const std::string name : {"out.csv", "out.json", "out.XLSX"}) {
    REQUIRE(test::run_knudsen(dir, {"export", "1", "--out", name}).exit_code == 0);
    CHECK(fitted_alpha_of(dir, name) == within(alpha, 1e-9));
  }
  const auto exported = test::run_knudsen(dir, {"export", "1", "--json"}).json();
  CHECK(exported["units"]["q"] == "W/m2");
  CHECK(exported["fits"][0]["alpha"] == alpha);
  CHECK(exported["runs"][0]["composition"]["Ar"] == 1);
}

TEST_CASE("export keeps notes as text and will not overwrite the store", "[export]") {
  const test::TempDir dir;
  REQUIRE(import_as_argon(dir, test::source_path("examples/he000.csv")).exit_code == 0);
  REQUIRE(test::run_knudsen(dir, {"note", "1", "=SUM(A1,A2)"}).exit_code == 0);
  CHECK_THAT(test::run_knudsen(dir, {"export", "1", "--table", "notes"}).out,
             ContainsSubstring(",\"'=SUM(A1,A2)\"\n"));
  CHECK(test::run_knudsen(dir, {"export", "1", "--out", "knudsen.db", "--format", "csv"}).exit_code == 2);
  CHECK(test::run_knudsen(dir, {"export", "1", "--table", "samples"}).exit_code == 2);
  CHECK(test::run_knudsen(dir, {"export", "9", "--out", "nine.csv"}).exit_code == 2);
  CHECK_FALSE(std::filesystem::exists(dir / "nine.csv"));
}

}  // namespace
}  // namespace knudsen
