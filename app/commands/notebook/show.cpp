#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/fit_output.hpp"
#include "app/output/output.hpp"
#include "app/output/run_output.hpp"
#include "db/fits.hpp"
#include "db/notebook.hpp"
#include "fitting/reduction/reduction.hpp"
#include "physics/flux/heat_flux.hpp"

namespace knudsen {
namespace {

void show_section(std::string_view title, const TextTable& table) {
  if (table.size() < 2) return;
  print_line(fmt::format("\n{}", title));
  print_table(table);
}

void show_heading(const Run& run) {
  print_line(fmt::format("Run {}: {}{}", run.id,
                         run.gas.empty() ? "a monitor record" : format_composition(run.gas),
                         run.simulated ? "  (SIMULATED)" : ""));
  print_table(run_facts(run));
}

void show_amendments(const Run& run) {
  TextTable table{{"amendment", "made (UTC)", "what", "reason"}};
  for (const auto& [number, utc, reason, change] : run.amendments) {
    table.push_back({std::to_string(number), utc, change_flags(change), reason});
  }
  show_section("Amendments", table);
}

void show_points(Database& db, const Run& run) {
  const auto measured = [](double value, const std::optional<double>& u) {
    return u ? plus_minus(value, *u) : fmt::format("{:.6g}", value);
  };
  const auto reasons = load_exclusions(db, run.id);
  TextTable table{{"point", "p (Pa)", "q (W/m²)", "T_H (K)", "T_C (K)", "gas", ""}};
  const std::vector<Point> points = load_points(db, run.id, run.reduction);
  for (const auto& point : points) {
    const auto reason = reasons.find(point.index);
    table.push_back({std::to_string(point.index), measured(point.p, point.u_p), measured(point.q, point.u_q),
                     fmt::format("{:.2f}", point.t_hot), fmt::format("{:.2f}", point.t_cold),
                     format_composition(point.gas.empty() ? run.gas : point.gas, 4),
                     (point.settled ? "" : "never settled  ") +
                         (reason == reasons.end() ? "" : "excluded: " + reason->second)});
  }
  show_section("Points", table);
  if (!points.empty()) print_line(transpiration_note(corrects_transpiration(points) ? 1 : 0, 1));
}

void show_fits(Database& db, RunId run) {
  const auto fits = load_fits(db, run);
  TextTable table{{"fit", "made (UTC)", "model", "α ± fit scatter", "u total", "points", "options"}};
  for (const auto& fit : fits) {
    table.push_back({std::to_string(fit.id), fit.utc, std::string(model_label(fit.model)),
                     plus_minus(fit.alpha, fit.u_alpha),
                     fit.u_total ? round_to_uncertainty(0, *fit.u_total).u : "-", std::to_string(fit.points),
                     describe_fit_options(Json::parse(fit.options))});
  }
  show_section("Fits", table);
  if (fits.empty()) return;
  for (const auto& warning : Json::parse(fits.back().result).value("warnings", std::vector<std::string>())) {
    print_line(fmt::format("Fit {} warned: {}", fits.back().id, warning));
  }
}

void show_history(Database& db, RunId run) {
  TextTable instruments{{"name", "driver", "identity"}};
  for (const auto& [name, driver, identity] : load_instruments(db, run))
    instruments.push_back({name, driver, identity});
  show_section("Instruments", instruments);

  TextTable events{{"time (s)", "kind", "message"}};
  for (const auto& event : load_events(db, run)) {
    const bool afterwards = event.kind == "exclusion" || event.kind == "amendment" || event.kind == "void" ||
                            event.kind == "merge";
    events.push_back({afterwards ? "-" : fmt::format("{:.1f}", event.time), event.kind, event.message});
  }
  show_section("Events", events);

  TextTable notes{{"written (UTC)", "note"}};
  for (const auto& [utc, text] : load_notes(db, run)) notes.push_back({utc, text});
  show_section("Notes", notes);
}

int show_run(const Arguments& arguments) {
  const RunId id = *arguments.integer("RUN");
  Database db = open_notebook_without_samples(arguments.store());
  Run run = load_run(db, id);
  correct_stale_status(db, run);
  if (arguments.json()) {
    print_json(run_details_json(db, run));
  } else if (arguments.has("--rig-text") || arguments.has("--plan-text")) {
    const std::string& text = arguments.has("--rig-text") ? run.rig : run.plan;
    if (text.empty()) throw InputError(fmt::format("run {} was made without such a file", id));
    print_line(text);
  } else {
    const ShownRun shown = shown_run(db, run);
    show_heading(shown.run);
    for (const SetupDifference& change : shown.changes)
      print_line("For the latest fit only, " + change.text() + ".");
    show_amendments(run);
    show_points(db, shown.run);
    show_fits(db, id);
    show_history(db, id);
  }
  return 0;
}

}  // namespace

Command show_command() {
  return {"show",
          Group::notebook,
          "Show a run: its points, every fit, amendments, events and notes",
          "knudsen show 3",
          {{"RUN", "", "the run's number", true},
           {"--rig-text", "", "print only the rig file that the run was taken with"},
           {"--plan-text", "", "print only its plan file"}},
          show_run};
}

}  // namespace knudsen
