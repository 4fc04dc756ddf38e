#include "fitting/reduction/pumping.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "base/constants.hpp"

namespace knudsen {
namespace {

// Relative standard uncertainties.
constexpr double u_unsettled_speed = 0.05;
constexpr double u_unassessed_speed = 0.02;  // of a gas's stated speed, where [uncertainty] is silent
constexpr double u_flow_resolution = 3e-4;   // of a controller's full scale
/// [chamber] pumping_speed is rough, and one for all gases.
constexpr double rough_speed_factor = 2;

constexpr double torr_in_millibar = torr / 100;

struct FileSpeed {
  double value;
  bool rough;
};

/// The partial pressures, each a flow over its speed, add up.
std::optional<FileSpeed> file_speed(const SpeciesValues& shares, const Rig& rig) {
  const SpeciesValues speeds = rig.pumping_speeds();
  double pressure_per_flow = 0;
  for (const auto& [name, share] : shares) {
    const auto speed = speeds.find(name);
    if (speed == speeds.end()) {
      return rig.pumping_speed ? std::optional(FileSpeed{*rig.pumping_speed, true}) : std::nullopt;
    }
    pressure_per_flow += share / speed->second;
  }
  return FileSpeed{1 / pressure_per_flow, false};
}

/// The slip in a rig file that makes the pressure read `factor` times the truth; empty if none is that near.
std::string slip_of_gauge(double factor, double tolerance) {
  for (const double unit : {1.0, torr_in_millibar, 1 / torr_in_millibar}) {
    const double decades = std::round(std::log10(factor / unit));
    if (std::abs(std::log(factor / unit) - decades * std::numbers::ln10) > tolerance) continue;
    const std::string range = fmt::format("a full_scale {:g} times too {}", std::pow(10, std::abs(decades)),
                                          decades > 0 ? "large" : "small");
    if (unit == 1) return decades == 0 ? "" : range;
    return fmt::format("{} (a factor of 1.333){}",
                       unit > 1 ? "an mbar gauge called Torr" : "a Torr gauge called mbar",
                       decades == 0 ? "" : ", with " + range);
  }
  return {};
}

/// The latest before the point, as a controller's zero is not known to drift.
const WindowAverage* baseline_before(const Window& point, std::span<const WindowAverage> averages) {
  const WindowAverage* found = nullptr;
  for (const WindowAverage& other : averages) {
    const Window& window = other.window;
    if (window.kind == Window::Kind::baseline && window.start <= point.start) found = &other;
  }
  return found;
}

}  // namespace

bool under_flow_control(const Rig& rig) {
  return rig.control.mode == RigControl::Mode::flow && rig.has_mixer();
}

std::vector<Throughput> throughputs(std::span<const Point> points, std::span<const WindowAverage> averages,
                                    const Composition& gas) {
  std::vector<Throughput> states;
  for (const WindowAverage& average : averages) {
    const auto point = std::find_if(points.begin(), points.end(),
                                    [&](const Point& at) { return at.index == average.window.index; });
    if (average.window.kind != Window::Kind::point || point == points.end() || point->excluded) continue;
    Throughput state{.pressure = {point->p, std::hypot(point->u_p.value_or(0), point->u_zero.value_or(0))},
                     .settled = point->settled};
    const WindowAverage* baseline = baseline_before(average.window, averages);
    for (const auto& [name, flow] : average.flows) {
      if (fraction_of(gas, species_named(name)) <= 0) continue;
      const bool zeroed = baseline != nullptr && baseline->flows.contains(name);
      const Estimate zero = zeroed ? baseline->flows.at(name) : Estimate{};
      state.flows[name] = flow.value - zero.value;
      state.u_flow = std::hypot(state.u_flow, flow.u, zero.u);
    }
    if (state.flows.size() == gas.size()) states.push_back(std::move(state));
  }
  return states;
}

std::optional<Pumping> fit_pumping(std::span<const Throughput> states) {
  const bool any_settled =
      std::any_of(states.begin(), states.end(), [](const Throughput& state) { return state.settled; });
  Pumping pumping;
  double pp = 0;
  double pq = 0;
  double qq = 0;
  double pressure_noise = 0;
  double flow_noise = 0;
  for (const Throughput& state : states) {
    const double p = state.pressure.value;
    if (p <= 0 || state.settled != any_settled) continue;
    double total = 0;
    for (const auto& [name, flow] : state.flows) {
      total += flow;
      pumping.shares[name] += p * flow;
    }
    pp += p * p;
    pq += p * total;
    qq += total * total;
    // The states share their zeros, so these add linearly.
    pressure_noise += p * state.pressure.u;
    flow_noise += p * state.u_flow;
    pumping.flow = std::max(pumping.flow, total);
  }
  if (!(pq > 0)) return std::nullopt;
  for (auto& [name, share] : pumping.shares) share /= pq;
  const double speed = pq / pp;
  // Not divided by their number: a speed that depends on the pressure does not average out.
  const double spread = std::sqrt(std::max(qq / pp - speed * speed, 0.0));
  const double noise = std::hypot(speed * pressure_noise, flow_noise) / pp;
  pumping.speed = {speed, std::hypot(spread, noise, any_settled ? 0 : u_unsettled_speed * speed)};
  return pumping;
}

double relative_uncertainty(const Pumping& pumping, const Rig& rig) {
  const RigUncertainty& stated = rig.uncertainty;
  double u_flow = 0;
  for (const RigGas& gas : rig.gases) {
    if (!pumping.shares.contains(gas.name())) continue;
    u_flow = std::hypot(
        u_flow, stated.flow_full_scale.value_or(u_flow_resolution) * gas.full_scale.value_or(100 * sccm));
  }
  return std::hypot(pumping.speed.u / pumping.speed.value, stated.pressure.value_or(0),
                    stated.flow.value_or(0) + u_flow / pumping.flow);
}

std::optional<std::string> pressure_scale_warning(const Pumping& pumping, const Rig& rig) {
  const auto stated = file_speed(pumping.shares, rig);
  if (!stated) return std::nullopt;
  const double factor = stated->value / pumping.speed.value;
  const double distance = std::abs(std::log(factor));
  const double u_stated = std::max(rig.uncertainty.pumping_speed.value_or(u_unassessed_speed), u_least_speed);
  const double tolerance = 3 * std::hypot(relative_uncertainty(pumping, rig), u_stated);
  if (distance <= tolerance) return std::nullopt;
  // A rough speed is contradicted only by a large factor, or by one that is just that of a slip.
  const bool within_rough = stated->rough && distance < std::log(rough_speed_factor);
  const std::string slip = slip_of_gauge(factor, within_rough ? 0.015 : std::clamp(tolerance, 0.05, 0.1));
  if (within_rough && slip.empty()) return std::nullopt;
  return fmt::format(
      "pressure scale: flow over pressure is {:.4g} L/s where the rig file's pumping speed is {}{:.4g} L/s. "
      "If the gauge is at fault, α is {:.3g} times too {}. {}Check the gauge's full_scale, gain and "
      "head_temperature, then the pumping_speed, the flow controllers and the leak rate; `knudsen amend "
      "--rig` corrects a run",
      pumping.speed.value * 1e3, stated->rough ? "roughly " : "", stated->value * 1e3, std::exp(distance),
      factor > 1 ? "low" : "high", slip.empty() ? "" : fmt::format("The likely cause is {}. ", slip));
}

}  // namespace knudsen
