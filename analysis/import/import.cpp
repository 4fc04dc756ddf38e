#include "analysis/import/import.hpp"

#include <algorithm>

#include "analysis/import/interpret.hpp"
#include "base/clock.hpp"
#include "db/notebook.hpp"
#include "db/points.hpp"
#include "db/samples.hpp"

namespace knudsen {
namespace {

/// With the rig's inverse as the raw value, a corrected rig file can be applied to them later.
void store_series(Database& db, RunId run, const std::string& name, const Series& series,
                  const RigChannel* channel) {
  constexpr std::size_t batch_size = 1 << 14;
  std::vector<Sample> batch(std::min(batch_size, series.time.size()), Sample{.channel = name});
  for (std::size_t first = 0; first < series.time.size(); first += batch_size) {
    batch.resize(std::min(batch_size, series.time.size() - first));
    for (std::size_t i = 0; i < batch.size(); ++i) {
      batch[i].time = series.time[first + i];
      batch[i].value = series.value[first + i];
      batch[i].raw =
          channel != nullptr && !channel->constant ? channel_raw(*channel, batch[i].value) : batch[i].value;
    }
    append_samples(db, run, batch);
  }
}

RunId store_run(Database& db, const ImportedRun& imported, const std::string& now) {
  Run run = imported.run;
  run.started = run.ended = now;
  const RunId id = insert_run(db, run);
  const Rig rig = imported.samples.empty() ? Rig() : make_setup(run).rig;
  for (const auto& [name, series] : imported.samples)
    store_series(db, id, name, series, rig.find_channel(name));
  for (const Window& window : imported.windows) add_window(db, id, window);
  add_reduction(db, id, imported.points);
  for (const auto& [point, reason] : imported.exclusions) exclude_point(db, id, point, reason);
  return id;
}

bool holds_same_reading(Database& db, RunId id, const ImportedRun& imported) {
  const Run run = load_run(db, id);
  if (run.gas != imported.run.gas || run.surface != imported.run.surface ||
      run.geometry != imported.run.geometry)
    return false;
  const auto points = load_points(db, id, first_reduction(db, id));
  return std::equal(points.begin(), points.end(), imported.points.begin(), imported.points.end(),
                    [](const Point& a, const Point& b) {
                      return a.p == b.p && a.q == b.q && a.u_q == b.u_q && a.t_hot == b.t_hot &&
                             a.t_cold == b.t_cold;
                    });
}

}  // namespace

std::string_view shape_name(TableShape shape) {
  if (shape == TableShape::time_series) return "time series";
  return shape == TableShape::raw_points ? "raw points" : "reduced points";
}

Import read_import(TableSource source, const ImportOptions& options) {
  ImportContext context = import_context(options);
  const std::string sha256 = source_sha256(source);
  Table table = read_table(std::move(source), options.table.format,
                           table_vocabulary(options.table, context.given_rig()));
  Import import = interpret_table(table, import_columns(table, context), context);
  for (ImportedRun& imported : import.runs) {
    imported.run.source_name = table.name;
    imported.run.source_sha256 = sha256;
  }
  return import;
}

FitTask imported_task(ImportedRun imported, FitRequest request) {
  request.flags = {};
  FitTask task{.run = std::move(imported.run), .request = std::move(request)};
  task.setup = make_setup(task.run);
  task.points.warnings = setup_warnings(imported.points, task.run.origin, task.setup);
  task.points.points = std::move(imported.points);
  return task;
}

EarlierImports earlier_imports(Database& db, const Import& import) {
  const ImportedRun& first = import.runs.front();
  EarlierImports earlier;
  for (auto row = db.query(
           "SELECT id FROM runs WHERE source_sha256 = ? AND id NOT IN (SELECT run FROM voids) ORDER BY id",
           first.run.source_sha256);
       row.next();) {
    earlier.runs.push_back(row.integer(0));
  }
  earlier.identical = std::any_of(earlier.runs.begin(), earlier.runs.end(),
                                  [&](RunId id) { return holds_same_reading(db, id, first); });
  return earlier;
}

std::vector<RunId> store_import(Database& db, const Import& import) {
  Transaction transaction(db);
  const std::string now = utc_now();
  std::vector<RunId> ids;
  ids.reserve(import.runs.size());
  for (const ImportedRun& imported : import.runs) ids.push_back(store_run(db, imported, now));
  // What was skipped or assumed is said of the whole file, and is kept with its first run.
  for (const auto* remarks : {&import.notes, &import.warnings}) {
    for (const std::string& remark : *remarks)
      add_event(db, ids.front(), {.kind = "import", .message = remark});
  }
  transaction.commit();
  return ids;
}

}  // namespace knudsen
