#include "daq/recording/recorder.hpp"

#include "db/spool/recover.hpp"
#include "tests/db/spool_fixture.hpp"

namespace knudsen {
namespace {

TEST_CASE_METHOD(RecordingStore, "records go through the spool while the store is locked", "[recorder]") {
  const std::string lock_taken = GENERATE("BEGIN EXCLUSIVE", "BEGIN IMMEDIATE", "BEGIN; SELECT * FROM runs");
  {
    const LiveLock lock(file);
    Recorder recorder(open_store(file), lock, run.id);
    db.execute_script(lock_taken);
    for (const Record& record : two_runs()) recorder.write(record);
    CHECK_FALSE(recorder.flush());
    CHECK_NOTHROW(recorder.check());
    CHECK(std::filesystem::file_size(folder.spool) > 0);
    CHECK(recorder.run_at(1) == 0);

    db.execute_script("ROLLBACK");
    CHECK(recorder.flush());
    CHECK(recorder.run_at(1) == 2);
  }
  check_two_runs();
  CHECK_FALSE(std::filesystem::exists(folder.path));
}

TEST_CASE_METHOD(RecordingStore, "a long spool is merged whole", "[recorder]") {
  const LiveLock lock(file);
  Recorder recorder(open_store(file), lock, run.id);
  db.execute_script("BEGIN EXCLUSIVE");
  for (int time = 0; time < 8000; ++time)
    recorder.write(std::vector<Sample>{{"pressure", 1.0 * time, 0.1, 0.2}});
  CHECK_FALSE(recorder.flush());
  CHECK(std::filesystem::file_size(folder.spool) > 300000);
  db.execute_script("ROLLBACK");
  CHECK(recorder.flush());
  CHECK(samples(run.id) == 8000);
}

TEST_CASE_METHOD(RecordingStore, "a full store is reported, and its records are kept", "[recorder]") {
  {
    const LiveLock lock(file);
    Database small = open_store(file);
    small.execute("PRAGMA max_page_count = 1");
    Recorder recorder(std::move(small), lock, run.id);
    for (int time = 0; time < 1000; ++time)
      recorder.write(std::vector<Sample>{{"pressure", 1.0 * time, 0.1, 0.2}});
    CHECK_FALSE(recorder.flush());
    CHECK_THROWS_WITH(recorder.check(), ContainsSubstring("full"));
    CHECK_FALSE(std::filesystem::exists(folder.reserve));
  }
  recover(db);
  CHECK(samples(run.id) == 1000);
}

TEST_CASE_METHOD(RecordingStore, "a store that is overwritten is saved whole, and left alone", "[recorder]") {
  const LiveLock lock(file);
  const std::string earlier = test::slurp(file);  // a backup of this very run
  const std::vector<Record> records = two_runs();
  Recorder recorder(open_store(file), lock, run.id);
  recorder.write(records.front());
  REQUIRE(recorder.flush());

  const bool spooling = GENERATE(false, true);
  if (spooling) db.execute_script("BEGIN EXCLUSIVE");
  if (!spooling) dir.write("lab.db", earlier);
  for (const Record& record : std::span(records).subspan(1)) recorder.write(record);
  if (spooling) {
    CHECK_FALSE(recorder.flush());
    dir.write("lab.db", earlier);
    db.execute_script("ROLLBACK");
  }
  CHECK(recorder.flush());
  CHECK_THROWS_WITH(recorder.check(),
                    ContainsSubstring("overwritten") && ContainsSubstring(recorder.store()));
  CHECK(test::slurp(file) == earlier);
  db = open_store(recorder.store());
  check_two_runs();
}

}  // namespace
}  // namespace knudsen
