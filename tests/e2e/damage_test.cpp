#include <bit>
#include <filesystem>

#include "tests/e2e/lab_fixture.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

/// Run 1 is examples/he100.csv, and run 2 a simulated ramp. Each has been fitted once.
struct ReleasedLab : Lab {
  ReleasedLab() { dir.write("knudsen.db", test::slurp(test::source_path("tests/data/format-1.db"))); }

  void set_byte(std::size_t offset, char byte) const {
    std::string bytes = test::slurp(store);
    bytes.at(offset) = byte;
    dir.write("knudsen.db", bytes);
  }
  [[nodiscard]] std::size_t first_leaf(const std::string& table) const {
    return value("SELECT pgoffset FROM dbstat WHERE pagetype = 'leaf' AND name = '" + table + "'");
  }
  /// SQLite stores a real number in eight bytes, the highest first.
  void change_stored_number(const std::string& query) const {
    const auto bits = std::bit_cast<std::array<char, 8>>(value(query).get<double>());
    const std::size_t offset = test::slurp(store).find(std::string(bits.rbegin(), bits.rend()));
    REQUIRE(offset != std::string::npos);
    set_byte(offset + 2, static_cast<char>(bits[5] ^ 0x40));
  }

  std::string store = dir / "knudsen.db";
};

TEST_CASE_METHOD(ReleasedLab, "no command gives a number from a page with a wrong count of cells",
                 "[damage]") {
  const bool checksums = GENERATE(false, true);
  if (checksums) json({"runs"});
  const auto verified = json({"verify"});
  CHECK(verified["checksums"] == checksums);
  CHECK(verified["warnings"].size() == (checksums ? 0 : 1));

  set_byte(first_leaf("points") + 4, 14);
  const std::string before = test::slurp(store);
  for (const Words& words : {Words{"fit", "1"},
                             {"fit", "--all"},
                             {"fit", "--repeat", "1"},
                             {"show", "1"},
                             {"runs"},
                             {"export", "1"},
                             {"backup", "copy.db"},
                             {"merge", store, "--db", "other.db"}}) {
    const auto outcome = run(words);
    CAPTURE(words, outcome.err);
    CHECK(outcome.exit_code != 0);
    CHECK_THAT(outcome.err, ContainsSubstring("damaged") && ContainsSubstring("verify --rescue"));
    CHECK_THAT(outcome.out, !ContainsSubstring("0.28"));
  }
  CHECK(run({"verify"}).exit_code == 1);
  CHECK_FALSE(std::filesystem::exists(dir / "copy.db"));
  CHECK(test::slurp(store) == before);
}

TEST_CASE_METHOD(ReleasedLab, "the sound runs of a damaged store are rescued", "[damage]") {
  const bool checksums = GENERATE(false, true);
  if (checksums) json({"runs"});
  set_byte(first_leaf("samples") + 4, 14);
  const auto rescue = json({"verify", "--rescue", "new.db"});
  CHECK(rescue["sound"] == false);
  CHECK(rescue["sound_runs"].get<std::vector<int>>() == (checksums ? std::vector{1, 2} : std::vector{1}));
  CHECK(json({"verify", "--db", "new.db"})["warnings"].empty());
  CHECK(alpha({"1", "--db", "new.db"}) == within(0.28404, 2e-4));
  CHECK(run({"verify", "--rescue", "new.db"}).exit_code == 2);
}

TEST_CASE_METHOD(ReleasedLab, "a value that was damaged in format 1 shows against the earlier fit",
                 "[damage]") {
  const std::string id = GENERATE("1", "2");
  change_stored_number(id == "1"
                           ? "SELECT max(q) FROM points WHERE reduction = 1"
                           : "SELECT max(value) FROM v_samples, windows USING (run) WHERE kind = 'point' "
                             "AND channel = 'heater_voltage' AND time BETWEEN start AND stop");
  CHECK_THAT(run({"verify"}).err, ContainsSubstring("run " + id + ": not repeated"));
  json({"merge", store, "--db", "merged.db"});
  for (const char* file : {"knudsen.db", "knudsen.db", "merged.db"}) {
    CHECK_THAT(run({"fit", id, "--db", file}).err, ContainsSubstring("may be damaged"));
  }
  CHECK_THAT(run({"fit", id == "1" ? "2" : "1"}).err, !ContainsSubstring("damaged"));
}

TEST_CASE_METHOD(ReleasedLab, "a damaged column name in format 1 is called damage", "[damage]") {
  set_byte(test::slurp(store).find("transpiration REAL"), 'u');
  CHECK_THAT(run({"fit", "1"}).err, ContainsSubstring("damaged: the table of points"));
}

TEST_CASE_METHOD(ReleasedLab, "an emptied store is not overwritten without a word", "[damage]") {
  dir.write("knudsen.db", "");
  for (const Words& words : {Words{"runs"}, {"fit", "1"}, {"verify"}, {"backup"}}) {
    const auto outcome = run(words);
    CHECK(outcome.exit_code == 2);
    CHECK_THAT(outcome.err, ContainsSubstring("is empty"));
  }
  CHECK(json({"status"})["gas_unconfirmed"] == false);
  CHECK_THAT(run({"safe"}).err, ContainsSubstring("is empty") && ContainsSubstring("needs --rig"));
  CHECK(std::filesystem::file_size(store) == 0);
  const auto import = run(Words{"import"} + helium_set);
  CHECK(import.exit_code == 0);
  CHECK_THAT(import.err, ContainsSubstring("is empty"));
}

TEST_CASE_METHOD(ReleasedLab, "on a read-only store a fit is shown and not kept", "[damage]") {
  // Permissions do not bind root. SQLite will only read a file whose "write version" is above 2.
  json({"runs"});
  sql("VACUUM");  // without its checksums, so that the header may be changed
  set_byte(18, 3);
  const std::string before = test::slurp(store);
  for (const Words& words : {Words{"1"}, {"--all"}, {"--repeat", "1"}}) {
    const auto outcome = run(Words{"fit", "--json"} + words);
    CHECK(outcome.json()["fits"][0]["alpha"].get<double>() == within(0.28404, 2e-4));
    CHECK_THAT(outcome.err, ContainsSubstring("not kept"));
  }
  json({"backup", "copy.db"});
  CHECK(json({"verify", "--db", "copy.db"})["checksums"] == true);
  CHECK(test::slurp(store) == before);
}

}  // namespace
}  // namespace knudsen
