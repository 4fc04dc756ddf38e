#include "daq/recording/recorder.hpp"

#include <fstream>

#include "db/campaigns.hpp"
#include "db/points.hpp"
#include "db/samples.hpp"
#include "db/spool/recover.hpp"
#include "db/store.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace knudsen {
namespace {

struct RecordingStore {
  RecordingStore() {
    run.campaign = insert_campaign(db, "plan", "rig");
    run.id = insert_run(db, run);
  }

  [[nodiscard]] std::int64_t samples(RunId id) { return load_run(db, id).samples; }

  /// The end of the first run, and the start of a second.
  [[nodiscard]] std::vector<Record> two_runs() const {
    Run next = run;
    next.id = 0;
    next.position = 1;
    next.surface = "Pt \"foil\"\n";
    return {std::vector<Sample>{{"pressure", 1, 0.1 + 0.2, 7}, {"pressure", 2, 0.4, 8}},
            Window{.index = 1, .start = 1, .end = 2, .direction = -1, .settled = false},
            Event{1.5, "gap", "no reply \xff", "2026-03-01T18:30:00Z"},
            InstrumentIdentity{"meter", "scpi", "ACME"},
            ProvisionalPoints{{{.index = 1, .p = 0.35, .q = 9, .u_q = 0.1, .gas = run.gas}}},
            ExcludedPoint{1, "leak"},
            RunOutcome{},
            OpenRun{next},
            std::vector<Sample>{{"pressure", 1, 0.5, 9}}};
  }

  void check_two_runs() {
    const auto runs = load_runs(db);
    REQUIRE(runs.size() == 2);
    CHECK(runs[0].status == RunStatus::complete);
    CHECK(runs[0].samples == 2);
    CHECK(runs[1].samples == 1);
    CHECK(runs[1].surface == "Pt \"foil\"\n");
    visit_samples(db, run.id, "pressure", {1, 1},
                  [](double, double value, double) { CHECK(value == 0.1 + 0.2); });
    CHECK(load_windows(db, run.id).at(0).direction == -1);
    CHECK(load_events(db, run.id).size() == 2);  // the gap and the exclusion
    CHECK(load_instruments(db, run.id).size() == 1);
    const Point point = load_points(db, run.id, runs[0].reduction).at(0);
    CHECK(point == Point{.index = 1, .p = 0.35, .q = 9, .u_q = 0.1, .gas = run.gas, .excluded = true});
  }

  void leave_spool() const {
    std::filesystem::create_directory(folder.path);
    Spool(folder.spool).append(run, two_runs());
  }

  test::TempDir dir;
  std::string file = dir / "lab.db";
  LiveFolder folder{file};
  Database db = open_store(file, IfMissing::create);
  Run run{.gas = parse_composition("He=0.25,Ar=0.75"), .started = "2026-03-01T18:00:00Z"};
};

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

TEST_CASE_METHOD(RecordingStore, "recovery merges a torn spool, and may itself be cut short", "[recorder]") {
  for (int attempt = 0; attempt < 2; ++attempt) {
    leave_spool();
    std::ofstream(folder.spool, std::ios::app) << R"([1,[{"c":"pressure","t":5,"v":0.12)";
    recover(db);
    check_two_runs();
    CHECK(load_run(db, 2).status == RunStatus::interrupted);
    CHECK_FALSE(std::filesystem::exists(folder.path));
  }
}

TEST_CASE_METHOD(RecordingStore, "recovery leaves a live or locked store alone", "[recorder]") {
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

TEST_CASE_METHOD(RecordingStore, "the spool of a store that was replaced is set aside", "[recorder]") {
  leave_spool();
  db.execute("UPDATE runs SET started = '2026-04-01T09:00:00Z'");
  recover(db);
  CHECK(samples(run.id) == 0);
  CHECK_FALSE(std::filesystem::exists(folder.spool));
  CHECK_FALSE(std::filesystem::is_empty(folder.path));
}

}  // namespace
}  // namespace knudsen
