#include "analysis/notebook/merge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "analysis/refit/fit_run.hpp"
#include "db/fits.hpp"
#include "db/notebook.hpp"
#include "db/run_copy.hpp"
#include "db/spool/live_folder.hpp"

namespace knudsen {
namespace {

/// One reading of one file is one run, whenever it was imported, or it would count as its own repeat.
/// The first sample tells apart twin rigs that were started together.
constexpr std::string_view run_identities = R"sql(
SELECT id, json_array(origin, simulated, composition, surface, position, repeat, r_hot, r_cold, area, source_sha256,
  (SELECT given FROM run_setups WHERE run = id),
  iif(origin = 'imported',
      (SELECT json_array(total(p), total(q), total(t_hot), total(t_cold), total(u_q)) FROM points
       WHERE reduction = (SELECT min(id) FROM reductions WHERE run = runs.id)),
      json_array(started, (SELECT json_array(time, value) FROM samples WHERE run = runs.id AND channel =
                           (SELECT id FROM channels WHERE name = 'pressure') ORDER BY time LIMIT 1))))
FROM runs ORDER BY id)sql";

/// Every change of mind leaves an event, so these tell which store is ahead, even after an undoing.
constexpr std::string_view run_decisions =
    "SELECT id, kind || message FROM events WHERE run = ? AND kind IN ('amendment', 'exclusion', 'void') "
    "ORDER BY id";

struct RunInStore {
  Database& db;
  Run run;
};

bool has_own_decisions(const RunInStore& one, const RunInStore& twin) {
  const IdMap pairs =
      pair_rows(one.db.query(run_decisions, one.run.id), twin.db.query(run_decisions, twin.run.id));
  return std::any_of(pairs.begin(), pairs.end(), [](const auto& pair) { return pair.second == 0; });
}

/// Whether it holds what would change the twin's α.
bool is_ahead(const RunInStore& one, const RunInStore& twin) {
  return one.run.samples > twin.run.samples || has_own_decisions(one, twin);
}

std::vector<std::int64_t> own_records(const RunInStore& one, const RunInStore& twin, RowKind kind) {
  return missing_records(one.db, one.run.id, twin.db, twin.run.id, kind);
}

/// The time of the last fit that the twin lacks; empty if there is none.
std::string own_fit_time(const RunInStore& one, const RunInStore& twin) {
  const auto fits = own_records(one, twin, RowKind::fits);
  return fits.empty() ? std::string() : load_fit(one.db, fits.back()).utc;
}

enum class RunUpdate { none, whole, conflict };

RunUpdate needed_update(const RunInStore& here, const RunInStore& there) {
  const std::string fitted_there = own_fit_time(there, here);
  const bool ahead_there = is_ahead(there, here);
  if (!ahead_there && fitted_there.empty()) return RunUpdate::none;
  // A copied fit becomes its run's latest, so it must not cover a later one.
  const bool fitted_later_here = !ahead_there && own_fit_time(here, there) > fitted_there;
  return here.run.status == RunStatus::running || is_ahead(here, there) || fitted_later_here
             ? RunUpdate::conflict
             : RunUpdate::whole;
}

void record_arrival(Database& db, const MergedRun& merged, const std::string& source) {
  if (load_run(db, merged.run).status == RunStatus::running) {
    set_status(db, merged.run, RunStatus::interrupted,
               "it had not ended in the store that it was merged from");
  }
  const bool whole = merged.outcome == MergedRun::Outcome::copied;
  add_event(
      db, merged.run,
      {.kind = "merge",
       .message = fmt::format("{} from run {} of {}", whole ? "copied" : "updated", merged.from, source)});
}

/// A table that each store read in its own way, such as with another area, gives two runs of one measurement.
void warn_of_tables_read_twice(Database& db, Merge& merge) {
  std::map<RunId, MergedRun::Outcome> outcomes;
  for (const MergedRun& merged : merge.runs) outcomes[merged.run] = merged.outcome;
  std::map<std::string, std::vector<RunId>, std::less<>> only_here;
  std::set<RunId> copies;
  std::set<RunId> originals;
  for (auto row = db.query("SELECT id, source_sha256 || composition FROM v_runs "
                           "WHERE origin = 'imported' AND NOT void ORDER BY id");
       row.next();) {
    const auto outcome = outcomes.find(row.integer(0));
    std::vector<RunId>& alike = only_here[std::string(row.text(1))];
    if (outcome == outcomes.end()) {
      alike.push_back(row.integer(0));
    } else if (outcome->second == MergedRun::Outcome::copied && !alike.empty()) {
      copies.insert(outcome->first);
      originals.insert(alike.begin(), alike.end());
    }
  }
  if (copies.empty()) return;
  merge.warnings.push_back(fmt::format(
      "{} came from the same file as {}, imported in another way; if it is one measurement, void one of the "
      "two, or it may count as its own repeat",
      runs_label({copies.begin(), copies.end()}), runs_label({originals.begin(), originals.end()})));
}

}  // namespace

Merge merge_store(Database& db, Database& other) {
  const std::string source = other.file();
  const bool recording = is_live(other.file());
  Merge merge;
  std::error_code unreadable;
  if (!recording && std::filesystem::exists(LiveFolder(other.file()).spool, unreadable)) {
    merge.warnings.push_back(
        fmt::format("the last samples of {0} wait in its spool; `knudsen runs --db {0}` takes them in, and "
                    "then merge again",
                    source));
  }
  const Transaction one_view(other, Transaction::Kind::read);
  Transaction transaction(db);
  IdMap to_copy;
  IdMap campaigns;
  std::vector<RunId> conflicts;
  for (const auto& [id, twin] : pair_rows(other.query(run_identities), db.query(run_identities))) {
    const RunInStore there{other, load_run(other, id)};
    if (recording && there.run.status == RunStatus::running) {
      merge.warnings.push_back(
          fmt::format("left out: run {} of {} is still running; merge again when it has ended", id, source));
      continue;
    }
    MergedRun& merged = merge.runs.emplace_back(MergedRun{id, twin, MergedRun::Outcome::copied});
    if (twin == 0) {
      to_copy[id] = 0;
      continue;
    }
    const RunInStore here{db, load_run(db, twin)};
    if (there.run.campaign && here.run.campaign) campaigns[*there.run.campaign] = *here.run.campaign;
    const RunUpdate update = needed_update(here, there);
    const bool gains = update == RunUpdate::whole || !own_records(there, here, RowKind::notes).empty();
    merged.outcome = gains ? MergedRun::Outcome::updated : MergedRun::Outcome::present;
    copy_notes(other, id, db, twin);
    if (update == RunUpdate::whole) to_copy[id] = twin;
    if (update == RunUpdate::conflict) conflicts.push_back(twin);
  }
  if (!to_copy.empty()) copy_runs(other, db, to_copy, campaigns);
  for (MergedRun& merged : merge.runs) {
    if (merged.run == 0) merged.run = to_copy.at(merged.from);
    if (merged.outcome != MergedRun::Outcome::present) record_arrival(db, merged, source);
  }
  warn_of_tables_read_twice(db, merge);
  transaction.commit();
  if (!conflicts.empty()) {
    merge.warnings.push_back(
        fmt::format("{} went on separately in the two stores, so only the notes of {} were taken, and not "
                    "its fits, amendments, exclusions or samples; compare them with `knudsen show`",
                    runs_label(conflicts), source));
  }
  return merge;
}

}  // namespace knudsen
