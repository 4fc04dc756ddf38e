#include <algorithm>
#include <fstream>
#include <future>
#include <latch>

#include "db/spool/record.hpp"
#include "db/spool/recover.hpp"
#include "model/setup/geometry_change.hpp"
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

TEST_CASE_METHOD(RecordingStore, "readers that start together after a crash all find it recovered",
                 "[spool]") {
  if (GENERATE(false, true)) leave_spool();
  std::vector<Database> readers;
  std::generate_n(std::back_inserter(readers), 4, [&] { return open_store(file); });
  std::latch start(std::ssize(readers));
  std::vector<std::future<bool>> recovered(readers.size());
  std::ranges::transform(readers, recovered.begin(), [&](Database& reader) {
    return std::async(std::launch::async, [&] {
      start.arrive_and_wait();
      recover(reader);
      return running_runs(reader).empty();
    });
  });
  for (auto& one : recovered) CHECK(one.get());
}

TEST_CASE_METHOD(RecordingStore, "the spool of a store that was replaced is set aside", "[spool]") {
  leave_spool();
  db.execute("UPDATE runs SET started = '2026-04-01T09:00:00Z'");
  recover(db);
  CHECK(samples(run.id) == 0);
  CHECK_FALSE(std::filesystem::exists(folder.spool));
  CHECK_FALSE(std::filesystem::is_empty(folder.path));
}

TEST_CASE_METHOD(RecordingStore, "a run that is opened through the spool keeps its shape", "[spool]") {
  const auto sizes = GENERATE(
      GeometryChange{.r_hot = 3e-3, .shape = Shape::sphere},
      GeometryChange{.area = 3.1e-4, .shape = Shape::flat, .size = Edges{0.0118, 0.012, 4e-4}},
      GeometryChange{
          .r_hot = 25e-6, .r_cold = 5e-3, .shape = Shape::wire, .length = 0.22, .wire_conductivity = 71.6},
      GeometryChange{.area = 0.01, .shape = Shape::plates, .gap = 1e-3, .like_walls = true});
  Run next = run;
  next.id = 0;
  next.position = run.position + 1;
  next.geometry = changed_geometry({}, sizes);
  Run current;
  store_record(db, current, decode_record(encode_record(OpenRun{next})).value());
  REQUIRE(current.id != run.id);
  CHECK(load_run(db, current.id).geometry == next.geometry);
}

}  // namespace
}  // namespace knudsen
