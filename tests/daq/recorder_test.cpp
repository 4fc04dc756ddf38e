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

}  // namespace
}  // namespace knudsen
