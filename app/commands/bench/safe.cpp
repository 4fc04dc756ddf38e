#include <fmt/core.h>

#include "app/cli/rig_access.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

int run_safe(const Arguments& arguments) {
  Bench bench(arguments);
  const Rig& rig = bench.live.rig();
  std::vector<std::string> instruments;
  for (const auto& instrument : rig.instruments) {
    if (moves_gas(instrument)) instruments.push_back(instrument.name);
  }
  const auto failures = bench.live.make_safe();
  report_unsafe(failures);

  if (arguments.json()) {
    print_json({{"safe", failures.empty()},
                {"instruments", instruments},
                {"failures", failures},
                {"simulated", rig.simulated()}});
  } else if (failures.empty() && !instruments.empty()) {
    bench.label_simulated();
    print_line(fmt::format("All gas is off, as confirmed by {}.", join(instruments, " and ")));
  }
  if (instruments.empty()) {
    print_warning(rig.file +
                  " names no flow or pressure controller, so nothing was shut; close the valves by hand");
  }
  return failures.empty() ? 0 : 3;
}

}  // namespace

Command safe_command() {
  return {"safe",
          Group::bench,
          "Shut off all gas, on every instrument that answers",
          "knudsen safe --rig rig.toml",
          bench_options(),
          run_safe};
}

}  // namespace knudsen
