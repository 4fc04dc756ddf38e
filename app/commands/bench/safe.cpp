#include <fmt/format.h>

#include <algorithm>

#include "app/cli/rig_access.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"
#include "daq/bench/make_safe.hpp"
#include "daq/safety/gas_warning.hpp"
#include "db/spool/live_folder.hpp"
#include "guard/gas_mark.hpp"
#include "guard/shut_off.hpp"

namespace knudsen {
namespace {

void print_safe_advice(const std::filesystem::path& store, const ShutOffOutcome& outcome) {
  if (!outcome.failures.empty() && is_live(store)) {
    print_progress("A live run holds the ports; `knudsen abort` stops it and shuts off the gas.");
  } else if (gas_warning(store)) {
    print_progress(
        fmt::format("{}If that rig is gone, or you have closed its cylinders, delete {} to end the warning.",
                    outcome.failures.empty() ? "The gas mark is of other controllers than these. " : "",
                    gas_mark_folder(store).string()));
  }
}

int run_safe(const Arguments& arguments) {
  const auto store = arguments.store();
  const auto rigs = named_or_known_rigs(arguments);
  if (rigs.empty()) {
    throw InputError(fmt::format("safe needs --rig FILE, for no run of {} tells the rig", store.string()));
  }
  const StopSignals signals;
  const ShutOffOutcome outcome = make_rigs_safe(rigs, store, arguments.text("--trace"));
  const auto& [instruments, failures, simulated] = outcome;
  report_unsafe(failures);

  if (arguments.json()) {
    print_json({{"safe", failures.empty()},
                {"instruments", instruments},
                {"failures", failures},
                {"simulated", simulated},
                {"gas_unconfirmed", gas_warning(store).has_value()}});
  } else if (failures.empty() && !instruments.empty()) {
    if (simulated) print_line("Simulated rig.");
    print_line(fmt::format("All gas is off, as confirmed by {}.", join(instruments, " and ")));
  }
  if (instruments.empty()) {
    print_warning(rigs.front().front().file +
                  " names no flow or pressure controller, so nothing was shut; close the valves by hand");
  }
  print_safe_advice(store, outcome);
  return failures.empty() ? 0 : 3;
}

}  // namespace

Command safe_command() {
  return {"safe",
          Group::bench,
          "Shut off all gas, on every instrument that answers",
          "knudsen safe\nknudsen safe --rig rig.toml",
          known_rig_options(),
          run_safe};
}

}  // namespace knudsen
