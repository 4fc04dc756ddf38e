#include "app/output/amend_output.hpp"

#include <fmt/format.h>

#include "app/output/run_output.hpp"

namespace knudsen {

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

std::string amended_text(const AmendedRun& run, bool undone) {
  std::string text =
      fmt::format("Run {} {}{}", run.run, undone ? "is without its last amendment" : "is amended",
                  run.changes.empty() ? ", which changes nothing." : ":");
  for (const SetupDifference& change : run.changes) text += "\n  " + change.text();
  if (run.alpha && run.alpha_before) {
    text += fmt::format("\n  α, fitted again: {} → {}",
                        round_to_uncertainty(*run.alpha_before, run.alpha->u).value,
                        plus_minus(run.alpha->value, run.alpha->u));
  }
  return text;
}

}  // namespace knudsen
