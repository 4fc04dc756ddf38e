#include <algorithm>

#include "app/cli/rig_access.hpp"
#include "app/output/output.hpp"
#include "app/output/snapshot_output.hpp"

namespace knudsen {
namespace {

void print_snapshot(const Bench& bench, const Snapshot& snapshot, const std::vector<Display>& displays) {
  const auto has_value = [&](const Display& display) { return snapshot.value(display.channel).has_value(); };
  if (std::none_of(displays.begin(), displays.end(), has_value)) return;
  TextTable rows{{"quantity", "value", "unit", ""}};
  for (const auto& display : displays) {
    rows.push_back({display.label, display.number(snapshot.value(display.channel)), display.unit,
                    controller_remark(snapshot, display)});
  }
  bench.label_simulated();
  print_table(rows);
}

int run_read(const Arguments& arguments) {
  Bench bench(arguments);
  const Rig& rig = bench.live.rig();
  const auto displays = readable_displays(rig);
  const Snapshot snapshot = bench.live.poll();
  if (arguments.json()) {
    print_json(snapshot_json(snapshot, rig));
  } else {
    print_snapshot(bench, snapshot, displays);
  }
  require_whole(snapshot);
  bench.warn_of_events();
  return 0;
}

}  // namespace

Command read_command() {
  return {"read",          Group::bench, "Read every channel and flow once", "knudsen read --rig rig.toml",
          bench_options(), run_read};
}

}  // namespace knudsen
