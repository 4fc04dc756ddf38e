#include <fmt/format.h>

#include "app/cli/rig_access.hpp"
#include "app/output/output.hpp"
#include "app/output/snapshot_output.hpp"
#include "base/text.hpp"
#include "daq/bench/set_gas.hpp"

namespace knudsen {
namespace {

void print_set_points(const std::vector<GasReading>& gases, std::optional<double> pressure, bool flowing,
                      const Rig& rig) {
  for (const auto& gas : gases) {
    if (gas.reading) print_line(fmt::format("{}: {}", gas.species->name, controller_remark(*gas.reading)));
  }
  if (pressure) print_line(fmt::format("Pressure: set to {:g} Pa", *pressure));
  if (flowing)
    print_line(fmt::format("The gas stays on, unwatched, until `knudsen safe --rig {}`.", rig.file));
}

int run_set(const Arguments& arguments) {
  const Composition gas = arguments.gas("--gas").value_or(Composition());
  const double total = arguments.quantity("--flow", Dimension::flow).value_or(0);
  if (total < 0) throw InputError("--flow must not be negative");
  const auto pressure = arguments.quantity("--pressure", Dimension::pressure);
  if (pressure && *pressure < 0) throw InputError("--pressure must not be negative");

  Bench bench(arguments);
  std::vector<GasReading> gases;
  try {
    gases = set_gas(bench.live, gas, total, pressure, arguments.store());
  } catch (const InstrumentError&) {
    bench.warn_of_events();  // A unit or a range that is in doubt may be the cause.
    throw;
  } catch (const FlowOutOfRange& error) {
    bench.warn_of_events();
    const std::string typed = arguments.text("--flow").value_or("");
    const std::string hint =
        parse_number(typed) ? fmt::format(" (a bare number is in Pa m³/s; was \"{} sccm\" meant?)", typed)
                            : "";
    throw InputError(fmt::format("--flow: {}{}", error.what(), hint));
  }
  bench.warn_of_events();

  const Rig& rig = bench.live.rig();
  if (arguments.json()) {
    print_json({{"gases", gases_json(gases)},
                {"pressure_setpoint", or_null(pressure)},
                {"simulated", rig.simulated()}});
  } else {
    bench.label_simulated();
    print_set_points(gases, pressure, total > 0, rig);
  }
  return 0;
}

}  // namespace

Command set_command() {
  return {"set",
          Group::bench,
          "Set the gas and its flow, and leave it flowing",
          "knudsen set --rig rig.toml --gas He=0.5,Ar=0.5 --flow \"20 sccm\"",
          bench_options({{"--gas", "G", "A gas, or the shares of the flow; all others are shut off", true},
                         {"--flow", "F", "The total flow, such as \"20 sccm\"", true},
                         {"--pressure", "P", "The set-point of the rig's pressure controller"}}),
          run_set};
}

}  // namespace knudsen
