#include <fmt/format.h>

#include "app/cli/store_access.hpp"
#include "app/options/model_options.hpp"
#include "app/options/setup_options.hpp"
#include "app/output/amend_output.hpp"
#include "app/output/output.hpp"

namespace knudsen {
namespace {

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
    if (!arguments.json()) print_line(amended_text(run, undo));
    for (const std::string& warning : run.warnings)
      print_warning(fmt::format("run {}: {}", run.run, warning));
  }
  return 0;
}

}  // namespace

Command amend_command() {
  return {.name = "amend",
          .group = Group::notebook,
          .summary = "Record what the apparatus really was, for every later fit and view",
          .example =
              "knudsen amend 1-30 --area 320mm2 --reason \"foil measured again\"\n"
              "knudsen amend 4 --rig corrected.toml --reason \"the gauge is 0.1 Torr\"\n"
              "knudsen amend 4 --undo",
          .options = combine({{{"RUN", "", "the runs, as in 3 or 1-30", true, true},
                               {"--reason", "TEXT", "why; kept with the amendment"},
                               {"--undo", "", "take back each run's last amendment"}},
                              amendment_options()}),
          .run = run_amend};
}

}  // namespace knudsen
