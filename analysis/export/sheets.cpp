#include "analysis/export/sheets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "analysis/refit/run_points.hpp"
#include "base/clock.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "db/amendments.hpp"
#include "db/fits.hpp"
#include "db/notebook.hpp"
#include "model/composition_json.hpp"
#include "model/setup/setup_text.hpp"

namespace knudsen {
namespace {

SheetCell composition_cell(const Composition& gas) {
  if (gas.empty()) return {};
  return JsonCell{json_text(composition_json(gas)), format_composition(gas, 17)};
}

std::vector<SheetColumn> point_columns() {
  return {{"run"},
          {"point"},
          {"p", "Pa"},
          {"q", "W/m2"},
          {"u_p", "Pa"},
          {"u_q", "W/m2"},
          {"t_hot", "K"},
          {"t_cold", "K"},
          {"excluded"},
          {"exclusion_reason"},
          {"settled"},
          {"direction"},
          {"voltage", "V"},
          {"current", "A"},
          {"baseline", "W"},
          {"u_baseline", "W"},
          {"u_zero", "Pa"},
          {"transpiration"},
          {"measured_composition"},
          {"u_fraction"}};
}

SheetRow point_cells(RunId run, const Point& point, const std::map<int, std::string>& exclusions) {
  return {count_cell(run),
          count_cell(point.index),
          point.p,
          point.q,
          optional_cell(point.u_p),
          optional_cell(point.u_q),
          point.t_hot,
          point.t_cold,
          point.excluded,
          point.excluded ? SheetCell(exclusions.at(point.index)) : SheetCell(),
          point.settled,
          count_cell(point.direction),
          optional_cell(point.voltage),
          optional_cell(point.current),
          optional_cell(point.baseline),
          optional_cell(point.u_baseline),
          optional_cell(point.u_zero),
          point.transpiration,
          composition_cell(point.gas),
          optional_cell(point.u_fraction)};
}

}  // namespace

std::vector<SheetColumn> run_columns() {
  return {{"composition"},
          {"repeat"},
          {"surface"},
          {"simulated"},
          {"r_hot", "m"},
          {"r_cold", "m"},
          {"area", "m2"},
          {"reference_geometry"},
          {"baseline_unknown"},
          {"started"},
          {"source_name"},
          {"source_sha256"},
          {"version"},
          {"geometry"},
          {"size"},
          {"length", "m"},
          {"wire_conductivity", "W/m/K"},
          {"gap", "m"}};
}

SheetRow run_cells(const Run& run) {
  const Geometry& geometry = run.geometry;
  const GeometryChange sizes = geometry_statement(geometry);
  const auto& [a, b, c] = geometry.size;
  return {composition_cell(run.gas),
          count_cell(run.repeat),
          run.surface,
          run.simulated,
          sizes.gap ? SheetCell() : geometry.r_hot,
          optional_cell(sizes.r_cold),
          geometry.area_known ? geometry.area : SheetCell(),
          run.reference_geometry,
          run.baseline_unknown,
          run.started,
          run.source_name,
          run.source_sha256,
          run.version,
          sizes.shape ? std::string(shape_name(geometry.shape)) : SheetCell(),
          sizes.size ? fmt::format("{}x{}x{} m", a, b, c) : SheetCell(),
          optional_cell(sizes.length),
          optional_cell(sizes.wire_conductivity),
          optional_cell(sizes.gap)};
}

SheetCell setup_cell(const Run& run) {
  SetupChange rest = run.given;
  rest.t_hot = run.t_hot;
  rest.t_cold = run.t_cold;
  rest.geometry.like_walls = run.geometry.like_walls;
  return rest.empty() ? SheetCell() : SheetCell(json_text(change_json(rest)));
}

std::vector<Point> exported_points(Database& db, const ExportedRun& exported) {
  return exported.points ? *exported.points : load_points(db, exported.run.id, exported.run.reduction);
}

ExportSheet points_sheet(Database& db, std::span<const ExportedRun> runs) {
  const bool with_rig =
      std::any_of(runs.begin(), runs.end(), [](const auto& one) { return !one.run.rig.empty(); });
  ExportSheet sheet{"points", followed_by(point_columns(), run_columns())};
  if (with_rig) sheet.columns.push_back({"rig_text"});
  sheet.columns.push_back({"setup"});
  sheet.rows = [&db, runs, with_rig](const SheetRowSink& write) {
    for (const ExportedRun& exported : runs) {
      const Run& run = exported.run;
      const SheetRow shared = run_cells(run);
      const auto exclusions = load_exclusions(db, run.id);
      SheetRow once;  // in the run's first row
      if (with_rig) once.emplace_back(to_one_line(run.rig));
      once.push_back(setup_cell(run));
      for (const Point& point : exported_points(db, exported)) {
        write(followed_by(followed_by(point_cells(run.id, point, exclusions), shared),
                          std::exchange(once, {})));
      }
    }
  };
  return sheet;
}

ExportSheet fits_sheet(Database& db, std::span<const ExportedRun> runs) {
  return {"fits",
          {{"run"},
           {"fit"},
           {"composition"},
           {"surface"},
           {"simulated"},
           {"model"},
           {"alpha"},
           {"u_alpha"},
           {"u_total"},
           {"points"},
           {"utc"},
           {"version"},
           {"options"},
           {"result"}},
          [&db, runs](const SheetRowSink& write) {
            for (const ExportedRun& exported : runs) {
              const Run& run = exported.run;
              const Run recorded = load_run(db, run.id);
              for (const StoredFit& fit : load_fits(db, run.id)) {
                // An α belongs to the gas that it was fitted with, whatever has been said of the run since.
                const Composition gas = stored_setup(db, recorded, fit.reduction).gas;
                write({count_cell(run.id), count_cell(fit.id), composition_cell(gas), run.surface,
                       run.simulated, fit.model, fit.alpha, fit.u_alpha, optional_cell(fit.u_total),
                       count_cell(fit.points), fit.utc, fit.version, JsonCell{fit.options, fit.options},
                       JsonCell{fit.result, fit.result}});
              }
            }
          }};
}

ExportSheet notes_sheet(Database& db, std::span<const ExportedRun> runs) {
  return {"notes", {{"run"}, {"utc"}, {"text"}}, [&db, runs](const SheetRowSink& write) {
            for (const ExportedRun& exported : runs) {
              const Run& run = exported.run;
              for (const Note& note : load_notes(db, run.id))
                write({count_cell(run.id), note.utc, note.text});
            }
          }};
}

ExportSheet runs_sheet(Database& db, std::span<const ExportedRun> runs) {
  const auto columns = followed_by<SheetColumn>({{"run"}, {"status"}, {"origin"}}, run_columns());
  return {"runs",
          followed_by(
              columns,
              {{"ended"}, {"exported"}, {"exported_by"}, {"rig"}, {"plan"}, {"void_reason"}, {"amendments"}}),
          [&db, runs](const SheetRowSink& write) {
            for (const ExportedRun& exported : runs) {
              const Run& run = exported.run;
              std::vector<std::string> amendments;
              for (const Amendment& amendment : load_amendments(db, run.id))
                amendments.push_back(amendment_text(amendment));
              const SheetRow start{count_cell(run.id), std::string(status_name(run.status)),
                                   std::string(origin_name(run.origin))};
              write(followed_by(followed_by(start, run_cells(run)),
                                {run.ended, utc_now(), "knudsen " + std::string(program_version()), run.rig,
                                 run.plan, run.void_reason.value_or(""), join(amendments, "; ")}));
            }
          }};
}

}  // namespace knudsen
