#include <fmt/format.h>

#include "analysis/refit/fit_run.hpp"
#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/output.hpp"
#include "db/amendments.hpp"

namespace knudsen {
namespace {

int run_void(const Arguments& arguments) {
  const std::vector<RunId> runs = arguments.integers("RUN");
  const bool undo = arguments.has("--undo");
  const std::string reason = undo ? "" : arguments.reason();
  Database db = open_notebook(arguments);
  Transaction transaction(db);
  std::vector<RunId> changed;
  for (const RunId run : runs) {
    load_run(db, run);
    if (!undo) void_run(db, run, reason);
    if (!undo || restore_run(db, run)) changed.push_back(run);
  }
  if (changed.empty()) throw InputError(fmt::format("there is no voiding to undo in {}", runs_label(runs)));
  transaction.commit();
  if (arguments.json()) {
    print_json({{"runs", changed}, {"void", !undo}});
  } else if (undo) {
    print_line(fmt::format("No longer void: {}.", runs_label(changed)));
  } else {
    print_line(fmt::format("Void, and so out of every fit, comparison and report: {}.", runs_label(changed)));
  }
  return 0;
}

}  // namespace

Command void_command() {
  return {"void",
          Group::notebook,
          "Keep a junk run in the store, but out of every fit, comparison and report",
          "knudsen void 4-6 --reason \"air leak\"\nknudsen void 5 --undo",
          {{"RUN", "", "the runs, as in 3 or 1-30", true, true},
           {"--reason", "TEXT", "why; kept with the run"},
           {"--undo", "", "take the runs in again"}},
          run_void};
}

}  // namespace knudsen
