// A store with a running run, and records to write into it.
#pragma once

#include "db/campaigns.hpp"
#include "db/points.hpp"
#include "db/samples.hpp"
#include "db/spool/live_folder.hpp"
#include "db/spool/spool.hpp"
#include "db/store.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace knudsen {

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
    std::vector<double> pressures;
    visit_samples(db, run.id, "pressure", {},
                  [&](double, double value, double) { pressures.push_back(value); });
    CHECK(pressures == std::vector{0.1 + 0.2, 0.4});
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

}  // namespace knudsen
