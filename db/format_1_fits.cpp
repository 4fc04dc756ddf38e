#include "db/format_1_fits.hpp"

#include "base/error.hpp"
#include "base/json.hpp"

namespace knudsen {
namespace {

/// Any rig file then replaced the run's own, and its geometry counted only if it gave both radii.
Setup format_1_setup(const Run& run, const Json& options) {
  Setup setup = recorded_setup(run);
  SetupChange flags = read_change(options);
  flags.alpha_wall = flags.alpha_wall.value_or(1);
  if (flags.alpha_wall == setup.alpha_wall) flags.alpha_wall.reset();
  if (!flags.rig_text) return changed_setup(std::move(setup), flags);

  setup.recorded = std::make_shared<const Setup>(setup);
  setup.rig = parse_rig(*flags.rig_text);
  flags.rig_text.reset();
  if (!setup.rig.reference_geometry) {
    setup.geometry = setup.rig.geometry;
    setup.reference_geometry = false;
  }
  if (setup.rig.calibration) setup.t_hot.reset();
  const auto& head = setup.rig.head;
  setup.head_temperature = head ? std::optional(head->temperature) : std::nullopt;
  setup.tube_diameter = head.value_or(ManometerHead{}).tube_diameter;
  setup.head_stated = true;
  return changed_setup(std::move(setup), flags);
}

void keep_setups_of_run(Database& db, const Run& run) {
  std::map<std::pair<ReductionId, std::string>, ReductionId> copies;
  const std::vector<StoredFit> fits = load_fits(db, run.id);
  for (const StoredFit& fit : fits) {
    const Setup setup = format_1_setup(run, Json::parse(fit.options));
    if (!setup.recorded) continue;
    ReductionId& copy = copies[{fit.reduction, encode_setup(setup)}];
    if (copy == 0) copy = copy_reduction(db, fit.reduction, setup);
    db.execute("UPDATE fits SET reduction = ? WHERE id = ?", copy, fit.id);
    if (&fit == &fits.back() && fit.reduction == run.reduction) set_latest_reduction(db, run.id, copy);
  }
}

}  // namespace

void keep_setups_of_format_1_fits(Database& db) {
  std::vector<RunId> runs;
  for (auto row = db.query("SELECT DISTINCT run FROM fits"); row.next();) runs.push_back(row.integer(0));
  for (const RunId run : runs) {
    try {
      keep_setups_of_run(db, load_run(db, run));
    } catch (const InputError&) {
      continue;  // the store must open all the same; repeating such a fit gives the reason
    } catch (const Json::exception&) {
      continue;
    } catch (const StoreDamaged&) {
      continue;  // only a rescue gets this far with such a store, and it leaves the run out
    }
  }
}

std::optional<StoredFit> last_format_1_fit(Database& db, RunId run) {
  const std::int64_t fit = db.integer("SELECT fit FROM format_1_fits WHERE run = ?", run);
  return fit == 0 ? std::nullopt : std::optional(load_fit(db, fit));
}

}  // namespace knudsen
