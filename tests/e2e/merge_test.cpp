#include <filesystem>

#include "tests/e2e/lab_fixture.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

/// All that the views show of the runs after the first `skipped`, numbered from 1.
nlohmann::json merged_contents(const std::string& store, int skipped = 0) {
  nlohmann::json contents;
  for (const char* view :
       {"v_runs", "v_samples", "v_points", "v_fits", "v_events", "v_notes", "v_amendments"}) {
    const std::string run = view == std::string_view("v_runs") ? "id" : "run";
    const char* const order = view == std::string_view("v_samples") ? "ORDER BY run, channel, time" : "";
    for (auto row :
         test::sql(store, fmt::format("SELECT * FROM {} WHERE {} > {} {}", view, run, skipped, order))) {
      row[run] = row.at(run).get<int>() - skipped;
      row.erase("fit");
      if (row.value("options", "").find("global") != std::string::npos) continue;  // it holds other ids
      if (row.value("kind", "") != "merge") contents[view].push_back(row);
    }
  }
  return contents;
}

TEST_CASE("merge copies whole runs of each released format, once, and only reads their store", "[merge]") {
  const TheoryLab lab;
  const std::string bytes = test::slurp(
      test::source_path(GENERATE(as<std::string>(), "tests/data/format-1.db",
                                 "tests/data/format-1-interrupted.db", "tests/data/format-2.db")));
  const std::string other = lab.dir.write("other.db", bytes);
  const std::string migrated = lab.dir.write("migrated.db", bytes);
  const std::size_t runs = lab.json({"runs", "--db", migrated}).at("runs").size();

  CHECK(lab.json({"merge", other}).at("copied").size() == runs);
  CHECK(test::slurp(other) == bytes);
  CHECK(nlohmann::json::diff(merged_contents(lab.dir / "knudsen.db", 3), merged_contents(migrated)) ==
        nlohmann::json::array());
  CHECK(lab.alpha({"5"}) == lab.alpha({"2", "--db", migrated}));

  const auto before = merged_contents(lab.dir / "knudsen.db");
  CHECK(lab.json({"merge", other}).at("present").size() == runs);
  CHECK(merged_contents(lab.dir / "knudsen.db") == before);
}

TEST_CASE("merge keeps amendments, voiding and global fits under their new numbers", "[merge]") {
  const TheoryLab other;
  other.json({"amend", "1-3", "--area=320mm2", "--reason=measured"});
  const auto global = other.json({"fit", "1-3", "--global"}).at("global").at("alpha");
  other.add("He", 0.1);
  other.json({"void", "4", "--reason=leak"});

  const Lab lab;
  lab.json(Words{"import"} + helium_set);
  lab.json({"fit", "1"});
  CHECK_THAT(lab.run({"merge", other.dir / "knudsen.db"}).out, ContainsSubstring("as runs 2-5"));
  CHECK(lab.value("SELECT void_reason FROM v_runs WHERE id = 5") == "leak");
  const auto repeated = lab.json({"fit", "--repeat=4"}).at("global");
  CHECK(repeated.at("alpha") == global);
  CHECK(repeated.at("runs").at(0).at("run") == 2);
  CHECK(lab.alpha({"4"}) == within(0.3, 1e-3));
}

TEST_CASE("merge brings what was added to a copy, and never overrules this store", "[merge]") {
  const TheoryLab lab;
  lab.json({"backup", "laptop.db"});
  lab.json({"amend", "1-2", "--area=320mm2", "--reason=measured", "--db=laptop.db"});
  lab.json({"note", "2", "from the laptop", "--db=laptop.db"});
  lab.json({"amend", "2-3", "--area=330mm2", "--reason=guessed"});

  const auto merged = lab.json({"merge", "laptop.db"});
  CHECK(merged.at("copied").empty());
  CHECK_THAT(merged.at("warnings").at(0), ContainsSubstring("run 2 went on separately"));
  CHECK(lab.value("SELECT group_concat(round(area * 1e6)) FROM v_runs") == "320.0,330.0,330.0");
  CHECK(lab.value("SELECT group_concat(text) FROM v_notes") == "from the laptop");

  lab.json({"amend", "1", "--undo"});
  CHECK(lab.json({"merge", "laptop.db"}).at("present").size() == 3);
  CHECK(lab.value("SELECT area FROM v_runs WHERE id = 1") == within(307.9075e-6, 1e-6));
}

TEST_CASE("a table that was imported into both stores stays one run", "[merge]") {
  const TheoryLab lab;
  const TheoryLab other;
  other.add("He", 0.31);
  CHECK(lab.json({"merge", other.dir / "knudsen.db"}).at("copied") ==
        nlohmann::json::parse(R"([{"from": 4, "run": 4}])"));
}

TEST_CASE("a table that each store read in its own way is copied with a warning", "[merge]") {
  const Lab lab;
  const Words import = Words{"import"} + helium_set;
  lab.json(import);
  lab.json(import + Words{"--r-hot=4mm", "--db=other.db"});
  CHECK_THAT(lab.json({"merge", "other.db"}).at("warnings").at(0),
             ContainsSubstring("run 2 came from the same file as run 1"));
  CHECK(lab.json({"merge", "other.db"}).at("warnings").empty());
}

TEST_CASE("the advice on a file that cannot be merged is about that file", "[merge]") {
  const Lab lab;
  CHECK_THAT(lab.run({"merge", lab.dir.write("other.db", "no store")}).err,
             !ContainsSubstring("with --db") && ContainsSubstring("NEW.db --db " + lab.dir / "other.db"));
}

TEST_CASE("a merge that fails leaves nothing behind", "[merge]") {
  const TheoryLab other;
  const Lab lab;
  lab.json(Words{"import"} + helium_set);
  lab.sql(
      "CREATE TRIGGER last_run_fails BEFORE INSERT ON runs WHEN new.composition = 'He' "
      "BEGIN SELECT raise(ABORT, 'no room'); END");
  const auto before = merged_contents(lab.dir / "knudsen.db");
  for (const std::string& file :
       {other.dir / "knudsen.db", other.dir / "table.csv", other.dir / "absent.db", lab.dir / "knudsen.db"}) {
    CHECK(lab.run({"merge", file}).exit_code != 0);
    CHECK(merged_contents(lab.dir / "knudsen.db") == before);
  }
}

}  // namespace
}  // namespace knudsen
