#include "db/spool/record.hpp"

#include "base/error.hpp"
#include "db/campaigns.hpp"
#include "db/points.hpp"
#include "db/samples.hpp"

namespace knudsen {
namespace {

Run find_or_make_run(Database& db, const Run& wanted) {
  if (wanted.id == 0 && wanted.campaign) {
    const auto found = find_campaign_run(db, *wanted.campaign, wanted.position);
    return load_run(db, found ? *found : insert_run(db, wanted));
  }
  try {
    Run stored = load_run(db, wanted.id);
    if (stored.started != wanted.started) throw ForeignSpool("its run began at another time");
    return stored;
  } catch (const InputError& error) {
    throw ForeignSpool(error.what());
  }
}

struct RecordStorer {
  Database& db;
  Run& run;

  void operator()(const OpenRun& open) const { run = find_or_make_run(db, open.run); }
  void operator()(const std::vector<Sample>& samples) const {
    append_samples(db, run.id, samples);
    run.samples = db.integer("SELECT samples FROM runs WHERE id = ?", run.id);
  }
  void operator()(const Window& window) const { add_window(db, run.id, window); }
  void operator()(const InstrumentIdentity& instrument) const { add_instrument(db, run.id, instrument); }
  void operator()(const ProvisionalPoints& taken) const { add_reduction(db, run.id, taken.points, true); }
  void operator()(const RunOutcome& outcome) const { set_status(db, run.id, outcome.status, outcome.reason); }
  void operator()(const Event& event) const {
    if (!has_event(db, run.id, event)) add_event(db, run.id, event);
  }
  void operator()(const ExcludedPoint& excluded) const {
    if (!load_exclusions(db, run.id).contains(excluded.point)) {
      exclude_point(db, run.id, excluded.point, excluded.reason);
    }
  }
};

}  // namespace

void store_record(Database& db, Run& current, const Record& record) {
  std::visit(RecordStorer{db, current}, record);
}

}  // namespace knudsen
