#include <fmt/format.h>

#include "app/cli/rig_access.hpp"
#include "app/console/campaign_console.hpp"
#include "app/output/output.hpp"
#include "app/output/snapshot_output.hpp"
#include "daq/safety/gas_warning.hpp"
#include "db/spool/live_folder.hpp"
#include "guard/gas_mark.hpp"

namespace knudsen {
namespace {

struct RigReading {
  Rig rig;
  Snapshot snapshot;
};

/// From the latest of the rigs, in the first of its versions that answers.
std::optional<RigReading> read_idle_rig(const Arguments& arguments) {
  const std::vector<RigVersions> rigs = named_or_known_rigs(arguments);
  if (rigs.empty()) return std::nullopt;
  const StopSignals signals;
  std::optional<RigReading> reading;
  for (const Rig& rig : rigs.back()) {
    reading = {rig, LiveRig(rig, arguments.text("--trace")).poll()};
    if (reading->snapshot.problems().empty()) break;
  }
  return reading;
}

/// When `set` last left the gas as it is.
std::optional<std::string> time_of_setting(const std::filesystem::path& store) {
  std::optional<std::string> time;
  for (const GasMark& mark : read_gas_marks(store)) {
    if (mark.deliberate) time = mark.since;
  }
  return time;
}

void print_live_run(const LiveStatus& status, double age) {
  print_line(fmt::format("Run {} is live: {}", status.run, progress_line(status)));
  if (age > 2) print_line(fmt::format("It has given no sign for {:.0f} s, so all this is old.", age));
  for (const std::string& alarm : status.alarms) print_line("Alarm: " + alarm);
  if (!status.prompt.empty()) print_line(">>> " + status.prompt);
  print_readings(status.readings);
}

void print_idle_rig(const RigReading& reading) {
  print_line(fmt::format("{} {}:", reading.rig.simulated() ? "Simulated rig" : "Rig", reading.rig.file));
  print_snapshot(reading.snapshot, rig_displays(reading.rig));
  print_warnings(reading.snapshot.problems());
}

int run_status(const Arguments& arguments) {
  const auto store = arguments.store();
  // Whatever records holds the ports, so then they are left alone.
  const bool recording = is_live(store);
  const auto live = read_live_status(store);
  const auto reading = recording ? std::nullopt : read_idle_rig(arguments);
  const auto warning = gas_warning(store);
  const auto set_at = time_of_setting(store);

  if (arguments.json()) {
    print_json({{"state", live        ? live->state
                          : recording ? "recording"
                                      : "idle"},
                {"gas_unconfirmed", warning.has_value()},
                {"gas_warning", warning.value_or("")},
                {"gas_set_at", or_null(set_at)},
                {"live", live ? live_status_json(*live) : Json()},
                {"rig", reading ? Json(reading->rig.file) : Json()},
                {"reading", reading ? snapshot_json(reading->snapshot, reading->rig) : Json()}});
  } else if (live) {
    print_live_run(*live, live_status_age(store));
  } else if (recording) {
    print_line(fmt::format("A run is starting or ending on {}, or `monitor` is recording.", store.string()));
  } else {
    print_line(fmt::format("No run is live on {}.{}", store.string(),
                           warning ? " The gas is NOT confirmed off." : ""));
    if (set_at) print_line(fmt::format("The gas was set by hand at {}.", *set_at));
    reading ? print_idle_rig(*reading)
            : print_line("No run tells the rig; name it with --rig to see its readings.");
  }
  return 0;
}

}  // namespace

Command status_command() {
  return {"status",         Group::bench,        "Tell what the rig is doing; it moves nothing",
          "knudsen status", known_rig_options(), run_status};
}

}  // namespace knudsen
