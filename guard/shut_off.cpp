#include "guard/shut_off.hpp"

#include <fmt/format.h>

#include <cstdio>

#include "base/constants.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr double idle_share_of_scale = 0.005;
constexpr int valve_closing_looks = 25;
constexpr double valve_closing_pause = 0.2;  // s
constexpr int most_unanswered_looks = 3;     // the third is through a port opened anew

struct ClosingValve {
  std::string unit;
  int unanswered = 0;
  bool ramping = false;                // its set-point is still on its way down
  std::string doubt = "not yet read";  // empty once the flow has died away
};

void look_at_valve(FlowControl& control, ClosingValve& valve) {
  valve.ramping = false;
  try {
    const double idle = idle_flow(control.unit_info(valve.unit));
    const FlowReading reading = control.read_flow(valve.unit);
    valve.doubt.clear();
    valve.ramping = reading.ramping;
    if (!reading.problem.empty()) {
      valve.doubt = "its flow is not known: " + reading.problem;
    } else if (reading.flow > idle) {
      valve.doubt = fmt::format("still passes {:.2f} sccm; its valve is stuck", reading.flow / sccm);
    }
  } catch (const InstrumentFault& fault) {
    ++valve.unanswered;
    const bool is_idle = fault.kind == InstrumentFault::Kind::refused && control.shows_no_flow(valve.unit);
    valve.doubt = is_idle ? "" : fmt::format("its flow cannot be read: {}", fault.what());
  }
}

}  // namespace

double idle_flow(const FlowUnitInfo& unit) {
  return idle_share_of_scale * unit.full_scale.value_or(assumed_flow_scale);
}

std::vector<std::string> shut_off_and_confirm(Instrument& instrument, const Clock& clock) {
  std::vector<std::string> failures = instrument.make_safe();
  if (!failures.empty()) return failures;

  std::vector<ClosingValve> valves;
  for (const FlowUnit& unit : instrument.settings().flow_units) valves.push_back({unit.id});
  for (int look = 0; look < valve_closing_looks && !valves.empty(); ++look) {
    if (look > 0) clock.sleep_until(clock.now() + valve_closing_pause);
    for (ClosingValve& valve : valves) {
      if (valve.unanswered < most_unanswered_looks) look_at_valve(*instrument.flow_control(), valve);
      if (valve.ramping) look = 0;
    }
    std::erase_if(valves, [](const ClosingValve& valve) { return valve.doubt.empty(); });
  }
  for (const ClosingValve& valve : valves) {
    failures.push_back(
        fmt::format("{}: unit {} is set to zero and {}", instrument.description(), valve.unit, valve.doubt));
  }
  return failures;
}

std::string unsafe_text(const std::vector<std::string>& failures, std::string_view once_mended) {
  std::string text = "\n*** GAS MAY STILL BE FLOWING: the rig could not be made safe. ***\n";
  for (const auto& failure : failures) text += "*** " + printable(failure) + "\n";
  return text.append("*** Close the cylinders by hand, or mend the link").append(once_mended).append(".");
}

void report_unsafe(const std::vector<std::string>& failures) {
  if (!failures.empty()) std::fputs((unsafe_text(failures) + '\n').c_str(), stderr);
}

}  // namespace knudsen
