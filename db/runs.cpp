#include "db/runs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/clock.hpp"
#include "base/error.hpp"
#include "base/json.hpp"
#include "base/version.hpp"
#include "db/amendments.hpp"
#include "model/setup/geometry_text.hpp"

namespace knudsen {
namespace {

// In the order of the enumerations.
constexpr std::array<std::string_view, 5> status_names{"running", "complete", "interrupted", "aborted",
                                                       "failed"};
constexpr std::array<std::string_view, 3> origin_names{"acquired", "imported", "monitored"};

template <typename Enum, typename Names>
Enum enumerator_named(const Names& names, std::string_view name) {
  return static_cast<Enum>(std::find(names.begin(), names.end(), name) - names.begin());
}

constexpr std::string_view select_runs =
    "SELECT id, status, runs.reason, origin, simulated, composition, surface, started, ended, r_hot, r_cold, "
    "area, reference_geometry, t_hot, t_cold, baseline_unknown, campaign, position, repeat, rig, plan, "
    "source_name, source_sha256, version, samples, reduction, given, voids.reason, "
    "EXISTS (SELECT 1 FROM amendments WHERE run = id) FROM runs "
    "LEFT JOIN run_setups ON run_setups.run = id LEFT JOIN voids ON voids.run = id ";

Run run_from_row(Database& db, const Statement& row) {
  const auto text = [&](int column) { return std::string(row.text(column)); };
  Run run{.id = row.integer(0),
          .status = enumerator_named<RunStatus>(status_names, row.text(1)),
          .reason = text(2),
          .origin = enumerator_named<RunOrigin>(origin_names, row.text(3)),
          .simulated = row.integer(4) != 0,
          .gas = row.text(5).empty() ? Composition() : parse_composition(row.text(5)),
          .surface = text(6),
          .started = text(7),
          .ended = text(8),
          .geometry = {row.real(9), row.real(10), row.real(11)},
          .reference_geometry = row.integer(12) != 0,
          .t_hot = row.optional_real(13),
          .t_cold = row.optional_real(14),
          .baseline_unknown = row.integer(15) != 0,
          .campaign = row.is_null(16) ? std::nullopt : std::optional(row.integer(16)),
          .position = static_cast<int>(row.integer(17)),
          .repeat = static_cast<int>(row.integer(18)),
          .rig = text(19),
          .plan = text(20),
          .source_name = text(21),
          .source_sha256 = text(22),
          .version = text(23),
          .samples = row.integer(24),
          .reduction = row.integer(25)};
  if (!row.is_null(26)) {
    const Json given = Json::parse(row.text(26));
    run.given = read_change(given);
    take_recorded_shape(given, run.geometry);
  }
  if (!row.is_null(27)) run.void_reason = text(27);
  if (row.integer(28) != 0) run.amendments = load_amendments(db, run.id);
  return run;
}

}  // namespace

std::string_view status_name(RunStatus status) { return status_names.at(static_cast<std::size_t>(status)); }
std::string_view origin_name(RunOrigin origin) { return origin_names.at(static_cast<std::size_t>(origin)); }

RunId insert_run(Database& db, const Run& run) {
  const std::string started = run.started.empty() ? utc_now() : run.started;
  const bool ends_now = run.ended.empty() && run.status != RunStatus::running;
  db.execute(
      "INSERT INTO runs (status, reason, origin, simulated, composition, surface, started, ended, r_hot, "
      "r_cold, area, reference_geometry, t_hot, t_cold, baseline_unknown, campaign, position, repeat, rig, "
      "plan, source_name, source_sha256, version) VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)",
      status_name(run.status), run.reason, origin_name(run.origin), run.simulated,
      format_composition(run.gas, 17), run.surface, started, ends_now ? started : run.ended,
      run.geometry.r_hot, run.geometry.r_cold, run.geometry.area, run.reference_geometry, run.t_hot,
      run.t_cold, run.baseline_unknown, run.campaign, run.position, run.repeat, run.rig, run.plan,
      run.source_name, run.source_sha256, program_version());
  const RunId id = db.last_insert_id();
  Json given = change_json(run.given);
  add_recorded_shape(given, run.geometry);
  if (!given.empty()) db.execute("INSERT INTO run_setups VALUES (?,?)", id, json_text(given));
  return id;
}

void set_status(Database& db, RunId run, RunStatus status, std::string_view reason) {
  db.execute("UPDATE runs SET status = ?, reason = ?, ended = ? WHERE id = ?", status_name(status), reason,
             status == RunStatus::running ? std::string() : utc_now(), run);
}

Run load_run(Database& db, RunId run) {
  auto row = db.query(std::string(select_runs) + "WHERE id = ?", run);
  if (!row.next())
    throw InputError(fmt::format("{} has no run {}; `knudsen runs` lists them", db.file().string(), run));
  return run_from_row(db, row);
}

std::vector<Run> load_runs(Database& db) {
  std::vector<Run> runs;
  for (auto row = db.query(std::string(select_runs) + "ORDER BY id"); row.next();)
    runs.push_back(run_from_row(db, row));
  return runs;
}

std::vector<RunId> measurement_runs(Database& db) {
  std::vector<RunId> runs;
  auto row =
      db.query("SELECT id FROM runs WHERE origin <> ? AND id NOT IN (SELECT run FROM voids) ORDER BY id",
               origin_name(RunOrigin::monitored));
  while (row.next()) runs.push_back(row.integer(0));
  return runs;
}

void add_instrument(Database& db, RunId run, const InstrumentIdentity& instrument) {
  db.execute("INSERT OR IGNORE INTO instruments (run, name, driver, identity) VALUES (?,?,?,?)", run,
             instrument.name, instrument.driver, instrument.identity);
}

std::vector<InstrumentIdentity> load_instruments(Database& db, RunId run) {
  std::vector<InstrumentIdentity> instruments;
  for (auto row = db.query("SELECT name, driver, identity FROM instruments WHERE run = ?", run);
       row.next();) {
    instruments.push_back({std::string(row.text(0)), std::string(row.text(1)), std::string(row.text(2))});
  }
  return instruments;
}

}  // namespace knudsen
