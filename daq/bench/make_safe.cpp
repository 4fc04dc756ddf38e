#include "daq/bench/make_safe.hpp"

#include <algorithm>

#include "daq/recording/live_status.hpp"
#include "daq/rig/live_rig.hpp"
#include "daq/safety/gas_warning.hpp"
#include "db/spool/live_folder.hpp"
#include "guard/gas_mark.hpp"
#include "guard/guard_protocol.hpp"

namespace knudsen {
namespace {

bool has_held_controller(LiveRig& live) {
  const auto& instruments = live.rig().instruments;
  return std::any_of(instruments.begin(), instruments.end(), [&](const InstrumentSettings& settings) {
    return moves_gas(settings) && live.instrument(settings.name).port_in_use();
  });
}

/// A port may be held by a run that hangs, or by its guard, and then it soon comes free.
std::vector<std::string> shut_off_when_free(LiveRig& live, const std::filesystem::path& store) {
  constexpr double least_patience = 1.5;  // s; by then a run that hangs can be told from one that works
  const bool marked = gas_is_marked(store);
  const Clock wall;
  const auto worth_waiting = [&] {
    const bool works = is_live(store) && live_status_age(store) < 1;
    return wall.now() < (marked && !works ? hang_limit + rescue_limit : least_patience);
  };
  const bool was_held = has_held_controller(live);
  auto failures = live.make_safe();
  if (!was_held) return failures;
  while (has_held_controller(live)) {
    if (!worth_waiting()) return failures;
    wall.sleep_until(wall.now() + 0.1);
  }
  return live.make_safe();
}

}  // namespace

ShutOffOutcome make_rigs_safe(const std::vector<RigVersions>& rigs, const std::filesystem::path& store,
                              const std::optional<std::string>& trace_file) {
  ShutOffOutcome outcome;
  for (const RigVersions& versions : rigs) {
    std::vector<std::string> failures;
    const Rig* tried = &versions.front();
    for (const Rig& rig : versions) {
      if (&rig != tried && std::none_of(rig.instruments.begin(), rig.instruments.end(), moves_gas)) continue;
      tried = &rig;
      LiveRig live(rig, trace_file);
      failures = shut_off_when_free(live, store);
      settle_gas_marks(store, rig, failures);
      if (failures.empty()) break;
    }
    outcome.failures.insert(outcome.failures.end(), failures.begin(), failures.end());
    outcome.simulated = outcome.simulated && tried->simulated();
    for (const InstrumentSettings& settings : tried->instruments) {
      auto& names = outcome.instruments;
      if (moves_gas(settings) && std::count(names.begin(), names.end(), settings.name) == 0)
        names.push_back(settings.name);
    }
  }
  return outcome;
}

}  // namespace knudsen
