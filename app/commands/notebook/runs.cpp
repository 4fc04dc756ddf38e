#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/output.hpp"
#include "app/output/run_output.hpp"
#include "daq/safety/gas_warning.hpp"
#include "physics/flux/heat_flux.hpp"

namespace knudsen {
namespace {

int list_runs(const Arguments& arguments) {
  const auto summaries = notebook_summaries(arguments.store());
  if (arguments.json()) {
    print_json({{"runs", run_list_json(summaries)},
                {"gas_unconfirmed", gas_warning(arguments.store()).has_value()}});
  } else if (summaries.empty()) {
    print_line("No runs in " + arguments.store().string() +
               ". `knudsen import` and `knudsen run` make them.");
  } else {
    TextTable table{{"run", "status", "gas", "surface", "data", "started (UTC)", "points", "T_H (K)",
                     "latest α", "model"}};
    for (const auto& [run, points, t_hot, amendments, fit] : summaries) {
      const std::string status = fmt::format("{}{}", status_name(run.status),
                                             run.void_reason  ? ", VOID"
                                             : amendments > 0 ? ", amended"
                                                              : "");
      table.push_back({std::to_string(run.id), status, format_composition(run.gas), run.surface,
                       std::string(data_label(run)), run.started, std::to_string(points),
                       t_hot ? fmt::format("{:.1f}", *t_hot) : "",
                       fit ? plus_minus(fit->alpha, fit->u_alpha) : "",
                       std::string(fit ? model_label(fit->model) : "")});
    }
    print_table(table);
  }
  return 0;
}

}  // namespace

Command runs_command() {
  return {"runs", Group::notebook, "List the runs in the store", "knudsen runs --db lab.db", {}, list_runs};
}

}  // namespace knudsen
