#include <fstream>

#include "base/error.hpp"
#include "db/integrity/backup.hpp"
#include "db/integrity/checksums.hpp"
#include "db/integrity/page.hpp"
#include "db/integrity/rescue.hpp"
#include "db/integrity/verify.hpp"
#include "db/notebook.hpp"
#include "db/points.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/program.hpp"

namespace knudsen {
namespace {

/// Three runs of 200 points, so that each has pages of its own.
struct ThreeRunStore {
  ThreeRunStore() {
    Database db = open_store(file, IfMissing::create);
    Transaction transaction(db);
    for (int i = 1; i <= 200; ++i) points.push_back({.index = i, .p = 0.1 * i, .q = 1.7 * i});
    for (int run = 1; run <= 3; ++run) {
      add_reduction(db, insert_run(db, {.status = RunStatus::complete}), points);
      add_note(db, run, "a note");
    }
    transaction.commit();
  }

  /// The offset of a table's or an index's nth leaf.
  [[nodiscard]] std::size_t leaf(const std::string& name, std::size_t nth = 0) const {
    const auto pages =
        test::sql(file, "SELECT pgoffset FROM dbstat WHERE pagetype = 'leaf' AND name = '" + name + "'");
    return pages.at(nth).at("pgoffset");
  }

  void flip(std::size_t offset, std::size_t count = 1) const {
    std::string bytes = test::slurp(file);
    for (std::size_t i = offset; i < offset + count; ++i) bytes.at(i) ^= 0x10;
    dir.write("lab.db", bytes);
  }

  test::TempDir dir;
  std::string file = dir / "lab.db";
  std::string copy = dir / "copy.db";
  std::vector<Point> points;
};

TEST_CASE("any one wrong byte of a page is noticed and mended, and two are not", "[integrity]") {
  Page sound{GENERATE(1, 7)};
  for (std::size_t i = 0; i < sound.bytes.size(); ++i) sound.bytes[i] = static_cast<unsigned char>(i * i / 7);
  write_trailer(sound);
  int noticed = 0;
  int mended = 0;
  for (std::size_t i = 0; i < sound.bytes.size(); ++i) {
    Page page = sound;
    page.bytes[i] ^= static_cast<unsigned char>(1 + i % 255);
    noticed += !trailer_matches(page);
    mended += mend_one_byte(page) && page.bytes == sound.bytes;
  }
  CHECK(noticed == 4096);
  CHECK(mended == 4096);

  Page twice = sound;
  ++twice.bytes[100];
  ++twice.bytes[102];  // to Adler's sums this is byte 101, too high by 2
  CHECK_FALSE(mend_one_byte(twice));
  CHECK_FALSE(trailer_matches({8, sound.bytes}));
}

TEST_CASE_METHOD(ThreeRunStore, "a wrong byte stops the reads that meet it, and no others", "[integrity]") {
  const std::size_t within_page = GENERATE(4U, 4000U);  // the count of cells, and a value
  flip(leaf("points") + within_page);
  Database db = open_store(file);
  CHECK_THROWS_WITH(load_points(db, 1, 1),
                    ContainsSubstring("damaged") && ContainsSubstring("verify --rescue"));
  CHECK(load_points(db, 3, 3) == points);
  CHECK(damaged_pages(db).size() == 1);
  CHECK_THROWS_AS(back_up(db, copy), StoreDamaged);
  CHECK_FALSE(std::filesystem::exists(copy));
}

TEST_CASE_METHOD(ThreeRunStore, "a wrong byte in an index, the schema or the header is damage",
                 "[integrity]") {
  SECTION("index") {
    flip(leaf("reductions_by_run") + 4082);
    Database db = open_store(file);
    CHECK_THROWS_AS(first_reduction(db, 1), StoreDamaged);
  }
  SECTION("schema") {
    flip(test::slurp(file).find("NULL where it equals value"));  // a comment, which SQLite would not miss
    CHECK_THROWS_WITH(open_store(file), ContainsSubstring("damaged"));
  }
  SECTION("header") {
    flip(GENERATE(20U, 27U, 43U, 63U, 4085U));
    CHECK_THROWS_WITH(open_store(file), ContainsSubstring("damaged"));
  }
}

TEST_CASE_METHOD(ThreeRunStore, "another program's writing is no damage", "[integrity]") {
  Database opened_before = open_store(file);
  test::sql(file, GENERATE("UPDATE points SET t_hot = 340", "VACUUM", "CREATE INDEX mine ON points (q)"));
  CHECK_FALSE(has_checksums(opened_before));
  add_note(opened_before, 1, "written meanwhile");
  CHECK(load_points(opened_before, 2, 2).size() == 200);

  Database db = open_store(file);
  CHECK(has_checksums(db));
  add_note(opened_before, 1, "and afterwards");
  CHECK(store_faults(db).empty());
  CHECK(load_notes(db, 1).size() == 3);
}

TEST_CASE_METHOD(ThreeRunStore, "a store that was given a write-ahead log still works", "[integrity]") {
  test::sql(file, "PRAGMA journal_mode = WAL");
  Database db = open_store(file);
  add_note(db, 1, "logged");
  test::sql(file, "UPDATE notes SET text = 'changed'");
  CHECK(store_faults(db).empty());
  back_up(db, copy);
  Database copied = open_store(copy);
  CHECK(load_notes(copied, 1).at(1).text == "changed");
}

TEST_CASE_METHOD(ThreeRunStore, "points that have gone are missed, checksums or none", "[integrity]") {
  test::sql(file, "DELETE FROM points WHERE reduction = 2 AND number > 14");
  Database db = open_store(file);
  CHECK_THROWS_AS(load_points(db, 2, 2), StoreDamaged);
  CHECK(store_faults(db) == std::vector<std::string>{"points or samples are missing from run 2"});
}

TEST_CASE_METHOD(ThreeRunStore, "a write that is rolled back, by any program, leaves the checksums right",
                 "[integrity]") {
  Database db = open_store(file);
  add_note(db, 1, "this page is now in the cache");
  db.execute("PRAGMA cache_size = 1");
  {
    const Transaction never_committed(db);
    db.execute("UPDATE notes SET text = 'lost'");
    db.execute("UPDATE points SET q = 0");
    // What a power cut would leave.
    std::filesystem::copy_file(file, copy);
    std::filesystem::copy_file(file + "-journal", copy + "-journal");
  }
  if (GENERATE(false, true)) test::sql(copy, "SELECT * FROM runs");
  for (const std::string& name : {file, copy}) {
    Database after = open_store_as_it_is(name);
    CHECK(has_checksums(after));
    CHECK(store_faults(after).empty());
    CHECK(load_points(after, 1, 1) == points);
  }
}

TEST_CASE_METHOD(ThreeRunStore, "a store copied in during a transaction is not written to", "[integrity]") {
  open_store(copy, IfMissing::create);
  {
    Database db = open_store(file);
    Transaction transaction(db);
    add_note(db, 1, "for the store that was there");
    std::ofstream(file, std::ios::binary) << test::slurp(copy);
    CHECK_THROWS_AS(transaction.commit(), StoreError);
  }
  open_store(file);
  CHECK(test::slurp(file) == test::slurp(copy));
}

TEST_CASE_METHOD(ThreeRunStore, "a rescue keeps the sound runs under their numbers", "[integrity]") {
  std::vector<RunId> sound{1, 2, 3};
  SECTION("one wrong byte is mended") { flip(GENERATE_REF(std::size_t{3}, leaf("points") + 4)); }
  SECTION("more cost their run") {
    flip(leaf("points") + 3000, 50);
    sound = {2, 3};
  }
  SECTION("damaged notes cost none") { flip(leaf("notes"), 50); }
  SECTION("a file that was cut short") {
    std::filesystem::resize_file(file, std::filesystem::file_size(file) - 1000);
    sound = {1, 2};
  }
  const std::string before = test::slurp(file);
  const Rescue rescue = rescue_runs(file, copy);
  CHECK(rescue.sound == sound);
  CHECK(rescue.damaged.size() == 3 - sound.size());
  CHECK(test::slurp(file) == before);

  Database db = open_store_as_it_is(copy);
  CHECK(has_checksums(db));
  CHECK(store_faults(db).empty());
  CHECK(measurement_runs(db) == sound);
  for (const RunId run : sound) CHECK(load_points(db, run, load_run(db, run).reduction) == points);
}

TEST_CASE_METHOD(ThreeRunStore, "a commit waits for the removal of its journal to reach the disk",
                 "[integrity]") {
  CHECK(open_store(file).integer("PRAGMA synchronous") == 3);  // EXTRA
}

}  // namespace
}  // namespace knudsen
