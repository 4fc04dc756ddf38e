#include "daq/campaign/resumption.hpp"

#include <fmt/format.h>

#include <tuple>

#include "analysis/refit/run_points.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "daq/rig/checked_rig.hpp"
#include "db/campaigns.hpp"
#include "db/points.hpp"
#include "db/samples.hpp"

namespace knudsen {
namespace {

std::vector<double> calibration_numbers(const Rig& rig) {
  std::vector<double> numbers{rig.lead_resistance};
  if (!rig.calibration) return numbers;
  for (const auto& [temperature, resistance] : rig.calibration->points()) {
    numbers.insert(numbers.end(), {temperature, resistance});
  }
  return numbers;
}

// The gauge's offset may change, as it does by zeroing: every resumption takes its own baseline.
auto channel_meaning(const RigChannel& c) {
  return std::tuple(c.signal, c.gain, c.name == channel::pressure ? 0 : c.offset, c.full_scale, c.shunt,
                    c.constant);
}

std::string changed_part(const Rig& before, const Rig& now) {
  if (before.simulated() != now.simulated()) return "being simulated";
  Geometry geometry = now.geometry;
  geometry.shape_stated = before.geometry.shape_stated;  // to state an assumed sphere changes no number
  if (before.geometry != geometry) return "its geometry";
  if (calibration_numbers(before) != calibration_numbers(now)) return "the heater's calibration";
  if (before.head != now.head) return "the manometer's head";
  if (before.pumping_speeds() != now.pumping_speeds()) return "its pumping speeds";
  for (const RigChannel& channel : before.channels) {
    const RigChannel* same = now.find_channel(channel.name);
    if (same == nullptr || channel_meaning(*same) != channel_meaning(channel))
      return "[channel." + channel.name + "]";
  }
  return {};
}

}  // namespace

int first_unfinished_position(Database& db, std::int64_t campaign) {
  int position = 0;
  for (const RunId id : campaign_runs(db, campaign)) {
    if (load_run(db, id).status != RunStatus::complete) break;
    ++position;
  }
  return position;
}

RunSoFar run_so_far(Database& db, const Run& run) {
  RunSoFar so_far{.segment = 1,
                  .time = std::max(last_sample_time(db, run.id) + 1, seconds_since_start(db, run.id))};
  const auto exclusions = load_exclusions(db, run.id);
  for (const Window& window : load_windows(db, run.id)) {
    int& highest = window.kind == Window::Kind::point ? so_far.points_taken : so_far.baselines;
    highest = std::max(highest, window.index);
    so_far.segment = std::max(so_far.segment, window.segment + 1);
  }
  // The transient method needs a run in one piece, and takes it again.
  const RunWindows taken = windows_in_force(db, run.id);
  if (taken.transient) return so_far;
  for (const Window& window : taken.windows) {
    const auto exclusion = exclusions.find(window.index);
    const bool spoilt = exclusion != exclusions.end() && exclusion->second == leak_exclusion;
    if (window.kind == Window::Kind::point && !spoilt) so_far.finished.push_back(window.target_pressure);
  }
  if (so_far.points_taken > 0) so_far.points = run_points(db, run, recorded_setup(run)).points;
  return so_far;
}

Rig rig_for_resuming(Database& db, const Run& run, const std::optional<std::filesystem::path>& rig_file) {
  const std::string stored_name = fmt::format("the rig file of run {}", run.id);
  const std::filesystem::path file = rig_file.value_or(campaign_rig_path(db, run.campaign.value_or(0)));
  std::error_code unreadable;
  if (!rig_file && !std::filesystem::is_regular_file(file, unreadable))
    return parse_checked_rig(run.rig, stored_name);
  Rig rig = load_checked_rig(file);
  if (const std::string part = changed_part(parse_rig(run.rig, stored_name), rig); !part.empty()) {
    throw InputError(fmt::format(
        "{} differs from the rig of run {} in {}; resume with the old values, and correct them afterwards "
        "with `knudsen amend --rig`",
        file.string(), run.id, part));
  }
  return rig;
}

std::vector<std::string> changed_controllers(const Run& run, const Rig& rig) {
  std::vector<std::string> warnings;
  const Rig begun = parse_rig(run.rig);
  for (const RigGas& before : begun.gases) {
    const RigGas* now = rig.find_gas(*before.species);
    if (now == nullptr || fraction_of(run.gas, *before.species) <= 0) continue;
    if (now->instrument == before.instrument && equal_ignoring_case(now->unit, before.unit)) continue;
    warnings.push_back(fmt::format(
        "changed controller: the run began with {0} from unit {1} of \"{2}\", and was resumed with unit {3} "
        "of \"{4}\". Unless both carried {0}, it holds two gases: `void` it, and measure again",
        before.name(), before.unit, before.instrument, now->unit, now->instrument));
  }
  return warnings;
}

}  // namespace knudsen
