#include <fstream>

#include "db/spool/recover.hpp"
#include "tests/db/spool_fixture.hpp"

namespace knudsen {
namespace {

TEST_CASE_METHOD(RecordingStore, "recovery merges a torn spool, and may itself be cut short", "[spool]") {
  for (int attempt = 0; attempt < 2; ++attempt) {
    leave_spool();
    std::ofstream(folder.spool, std::ios::app) << R"([1,[{"c":"pressure","t":5,"v":0.12)";
    recover(db);
    check_two_runs();
    CHECK(load_run(db, 2).status == RunStatus::interrupted);
    CHECK_FALSE(std::filesystem::exists(folder.path));
  }
}

TEST_CASE_METHOD(RecordingStore, "recovery leaves a live or locked store alone", "[spool]") {
  {
    const LiveLock lock(file);
    CHECK(is_live(dir / "./lab.db"));
    CHECK_FALSE(LiveLock::attempt(file));
    recover(db);
    CHECK(load_run(db, run.id).status == RunStatus::running);
  }
  CHECK_FALSE(is_live(file));
  leave_spool();
  Database other = open_store(file);
  other.execute_script("BEGIN EXCLUSIVE");
  recover(db);
  other.execute_script("ROLLBACK");
  CHECK(samples(run.id) == 0);
  recover(db);
  check_two_runs();
}

TEST_CASE_METHOD(RecordingStore, "the spool of a store that was replaced is set aside", "[spool]") {
  leave_spool();
  db.execute("UPDATE runs SET started = '2026-04-01T09:00:00Z'");
  recover(db);
  CHECK(samples(run.id) == 0);
  CHECK_FALSE(std::filesystem::exists(folder.spool));
  CHECK_FALSE(std::filesystem::is_empty(folder.path));
}

}  // namespace
}  // namespace knudsen
