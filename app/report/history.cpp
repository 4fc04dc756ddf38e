#include "app/report/history.hpp"

#include <fmt/format.h>

#include "app/report/markup.hpp"
#include "app/report/wording.hpp"
#include "base/text.hpp"
#include "db/notebook.hpp"

namespace knudsen {
namespace {

std::string differences_prose(const std::vector<SetupDifference>& differences) {
  std::vector<std::string> parts;
  for (const auto& [name, before, after, moves_alpha] : differences) {
    const auto value = name == "gas" ? with_symbols : literal;
    parts.push_back(fmt::format("{} from {} to {}", with_symbols(name), value(before), value(after)));
  }
  return parts.empty() ? "nothing that the fit uses" : join(parts, "; ");
}

std::string reason_prose(std::string_view reason) {
  return reason.empty() ? "No reason was given." : fmt::format("Reason: “{}”", literal(reason));
}

void add_amendments(RunStatements& statements, const Run& run) {
  Setup setup = recorded_setup(run);
  for (const Amendment& amendment : run.amendments) {
    Setup amended = changed_setup(setup, amendment.change);
    statements.add(
        fmt::format("amended on {}, changing {}. {}", literal(amendment.utc.substr(0, 10)),
                    differences_prose(setup_differences(setup, amended)), reason_prose(amendment.reason)),
        run.id);
    setup = std::move(amended);
  }
}

void add_exclusions(RunStatements& statements, const RunFit& fit, const std::map<int, std::string>& reasons) {
  bool cut = false;
  for (const Point& point : fit.data.points) {
    if (const auto reason = reasons.find(point.index); reason != reasons.end()) {
      statements.add(fmt::format("point {}, at {:.3g}\u00A0Pa and {:.4g}\u00A0W/m², is excluded. {}",
                                 point.index, point.p, point.q, reason_prose(reason->second)),
                     fit.run.id);
    } else {
      cut = cut || point.p > fit.options.p_max.value_or(point.p);
    }
  }
  if (cut)
    statements.add(
        fmt::format("the points above {:g}\u00A0Pa are not fitted.", fit.options.p_max.value_or(0)),
        fit.run.id);
}

std::string origin_record(const Run& run) {
  std::string text = run.origin == RunOrigin::imported
                         ? fmt::format("imported by knudsen {} from {} (SHA-256 {})", run.version,
                                       run.source_name, run.source_sha256)
                         : fmt::format("recorded by knudsen {} from {}{}", run.version, run.started,
                                       run.ended.empty() ? "" : " to " + run.ended);
  if (run.campaign) text += fmt::format(", as repeat {} in campaign {}", run.repeat, *run.campaign);
  if (run.samples > 0) text += fmt::format(", with {} samples", run.samples);
  if (run.status != RunStatus::complete) text += fmt::format("; {}", status_name(run.status));
  return text + (run.reason.empty() ? "." : " (" + run.reason + ").");
}

}  // namespace

std::vector<std::string> amendments_and_exclusions(Database& db, const std::map<RunId, const RunFit*>& fits) {
  RunStatements statements;
  for (const auto& [id, fit] : fits) {
    add_amendments(statements, load_run(db, id));
    if (!fit->changes.empty())
      statements.add(fmt::format("the fit, but not the record, changes {}.", differences_prose(fit->changes)),
                     id);
    add_exclusions(statements, *fit, load_exclusions(db, id));
  }
  for (const Run& run : load_runs(db)) {
    if (run.void_reason)
      statements.add("void, and part of no result. " + reason_prose(*run.void_reason), run.id);
  }
  return statements.lines();
}

std::vector<std::string> run_records(Database& db, const std::map<RunId, const RunFit*>& fits) {
  RunStatements statements;
  for (const auto& [id, fit] : fits) statements.add(literal(origin_record(fit->run)), id);
  for (const auto& [id, fit] : fits) {
    const Run& run = fit->run;
    statements.add(run.surface.empty() ? "" : fmt::format("the surface is “{}”.", literal(run.surface)), id);
    for (const auto& [name, driver, identity] : load_instruments(db, id))
      statements.add(
          literal(fmt::format("instrument “{}” ({}) identified itself as {}.", name, driver, identity)), id);
    for (const auto& [utc, text] : load_notes(db, id))
      statements.add(literal(fmt::format("note of {}: “{}”", utc, text)), id);
  }
  return statements.lines();
}

}  // namespace knudsen
