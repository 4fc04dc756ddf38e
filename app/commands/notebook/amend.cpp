#include "analysis/notebook/amend.hpp"

#include <fmt/core.h>

#include "app/cli/store_access.hpp"
#include "app/options/model_options.hpp"
#include "app/options/setup_options.hpp"
#include "app/output/run_output.hpp"

namespace knudsen {
namespace {

Json amended_json(const std::vector<AmendedRun>& runs) {
  Json list = Json::array();
  for (const AmendedRun& run : runs) {
    list.push_back({{"run", run.run},
                    {"changes", changes_json(run.changes)},
                    {"alpha_before", or_null(run.alpha_before)},
                    {"alpha", run.alpha ? Json(run.alpha->value) : Json()},
                    {"warnings", run.warnings}});
  }
  return {{"runs", list}};
}

void print_amended(const AmendedRun& run, bool undone) {
  print_line(fmt::format("Run {} {}{}", run.run, undone ? "is without its last amendment" : "is amended",
                         run.changes.empty() ? ", which changes nothing." : ":"));
  for (const SetupDifference& change : run.changes) print_line("  " + change.text());
  if (run.alpha && run.alpha_before) {
    const Rounded now = round_to_uncertainty(run.alpha->value, run.alpha->u);
    print_line(fmt::format("  α, fitted again: {} → {} ± {}",
                           round_to_uncertainty(*run.alpha_before, run.alpha->u).value, now.value, now.u));
  }
}

int run_amend(const Arguments& arguments) {
  const std::vector<RunId> runs = arguments.integers("RUN");
  const SetupChange change = read_setup_change(arguments);
  const bool undo = arguments.has("--undo");
  if (undo != change.empty()) {
    throw InputError(undo ? "--undo takes back the last amendment whole, so give no other flag with it"
                          : "say what the apparatus really was, as in --area 320mm2; `knudsen amend --help` "
                            "lists the flags");
  }
  const std::string reason = undo ? "" : arguments.reason();
  Database db = open_notebook(arguments);
  const std::vector<AmendedRun> amended =
      undo ? undo_amendments(db, runs) : amend_runs(db, runs, change, reason);
  if (arguments.json()) print_json(amended_json(amended));
  for (const AmendedRun& run : amended) {
    if (!arguments.json()) print_amended(run, undo);
    for (const std::string& warning : run.warnings)
      print_warning(fmt::format("run {}: {}", run.run, warning));
  }
  return 0;
}

}  // namespace

Command amend_command() {
  return {
      .name = "amend",
      .group = Group::notebook,
      .summary = "Record what the apparatus really was, for every later fit and view",
      .example =
          "knudsen amend 1-30 --area 320mm2 --reason \"foil measured again\"\n"
          "knudsen amend 4 --rig corrected.toml --reason \"the gauge is 0.1 Torr\"\n"
          "knudsen amend 4 --undo",
      .options = combine({{{"RUN", "", "the runs, as in 3 or 1-30", true, true},
                           {"--reason", "TEXT", "why; kept with the amendment"},
                           {"--undo", "", "take back each run's last amendment"},
                           {"--gas", "G", "the gas, in place of the recorded one and of the measured flows"},
                           {"--surface", "S", "the heater's surface"},
                           {"--t-hot", "T", "the heater's temperature, in place of any reading"},
                           {"--t-cold", "T", "the bath's temperature, likewise"}},
                          geometry_options(),
                          correction_options(),
                          uncertainty_options()}),
      .run = run_amend};
}

}  // namespace knudsen
