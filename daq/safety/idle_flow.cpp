#include "daq/safety/idle_flow.hpp"

#include <fmt/core.h>

#include "base/constants.hpp"

namespace knudsen {
namespace {

constexpr double idle_share_of_scale = 0.005;
constexpr double assumed_flow_scale = 100 * sccm;
constexpr int valve_closing_looks = 25;
constexpr double valve_closing_pause = 0.2;  // s

/// Nothing once the flow has died away.
std::optional<double> persisting_flow(FlowControl& control, const std::string& unit, const Clock& clock) {
  const double idle = idle_flow(control.unit_info(unit));
  for (int look = 1;; ++look) {
    const double flow = control.read_flow(unit).flow;
    if (flow <= idle) return std::nullopt;
    if (look == valve_closing_looks) return flow;
    clock.sleep_until(clock.now() + valve_closing_pause);
  }
}

}  // namespace

double idle_flow(const FlowUnitInfo& unit) {
  return idle_share_of_scale * unit.full_scale.value_or(assumed_flow_scale);
}

std::vector<std::string> flows_that_persist(Instrument& instrument, const Clock& clock) {
  std::vector<std::string> lines;
  for (const auto& unit : instrument.settings().flow_units) {
    try {
      if (const auto flow = persisting_flow(*instrument.flow_control(), unit.id, clock)) {
        lines.push_back(
            fmt::format("{}: unit {} is set to zero and still passes {:.2f} sccm; its valve is stuck",
                        instrument.description(), unit.id, *flow / sccm));
      }
    } catch (const InstrumentError&) {
      continue;  // its confirmed set-point is then all that is known
    }
  }
  return lines;
}

}  // namespace knudsen
