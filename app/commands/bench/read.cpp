#include "app/cli/rig_access.hpp"
#include "app/output/output.hpp"
#include "app/output/snapshot_output.hpp"

namespace knudsen {
namespace {

int run_read(const Arguments& arguments) {
  Bench bench(arguments);
  const Rig& rig = bench.live.rig();
  const auto displays = readable_displays(rig);
  const Snapshot snapshot = bench.live.poll();
  if (arguments.json()) {
    print_json(snapshot_json(snapshot, rig));
  } else if (!snapshot.samples(0).empty()) {
    bench.label_simulated();
    print_snapshot(snapshot, displays);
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
