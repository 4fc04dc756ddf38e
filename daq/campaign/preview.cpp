#include "daq/campaign/preview.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/constants.hpp"
#include "base/error.hpp"
#include "daq/rig/checked_rig.hpp"
#include "fitting/reduction/reduction.hpp"
#include "model/setup/geometry_text.hpp"

namespace knudsen {
namespace {

// The reference rig's temperatures stand in for those that only a reading can give.
Conditions assumed_conditions(const Rig& rig, const Composition& gas) {
  const double t_cold = rig.constant_bath().value_or(zero_celsius + 20);
  return {.gas = gas, .t_hot = t_cold + 47, .t_cold = t_cold, .geometry = rig.geometry};
}

void require_whole_rig(const Rig& rig) {
  if (const auto lacking = channels_lacking_for_a_run(rig); !lacking.empty())
    throw InputError(
        fmt::format("{}: a run needs [channel.{}], read by an instrument", rig.file, lacking[0]));
  require_known_area(rig.geometry);
  if (!rig.calibration) {
    throw InputError(
        fmt::format("{}: a run needs heater.calibration; see `knudsen calibrate heater`", rig.file));
  }
}

void require_pressures_in_range(const Plan& plan, const Rig& rig) {
  const double top = plan.pressures.back();
  const auto refuse_above = [&](std::optional<double> limit, std::string_view what) {
    if (!limit || top <= *limit) return;
    throw InputError(
        fmt::format("{}: the pressure {:g} Pa is above {} in {}, {:.4g} Pa; take it out of the plan",
                    plan.file, top, what, rig.file, *limit));
  };
  refuse_above(rig.find_channel(channel::pressure)->full_scale, "the gauge's full scale");
  refuse_above(rig.limits.pressure.value, "the limit");
}

void require_controllers(const Plan& plan, const Rig& rig, const Composition& gas) {
  if (rig.control.mode == RigControl::Mode::manual) return;
  for (const auto& [species, fraction] : gas) {
    if (is_metered(rig, {{species, 1}})) continue;
    throw InputError(fmt::format("{} asks for {}, but {} has no flow controller for it; add [gas.{}]",
                                 plan.file, species->name, rig.file, species->name));
  }
}

std::optional<double> planned_flow(const Rig& rig, const Composition& gas, double pressure) {
  if (!is_metered(rig, gas)) return std::nullopt;
  if (rig.control.mode != RigControl::Mode::flow) return rig.control.flow;
  const auto speed = stated_pumping_speed(rig, gas);
  return speed ? std::optional(*speed * pressure) : std::nullopt;
}

SpeciesValues planned_flows(const Rig& rig, const Composition& gas, double pressure) {
  const auto total = planned_flow(rig, gas, pressure);
  if (!total) return {};
  SpeciesValues flows = flow_shares(rig, gas);
  for (auto& [name, flow] : flows) flow *= *total;
  return flows;
}

void require_flows_in_range(const Plan& plan, const Rig& rig, const Composition& gas, double pressure) {
  for (const auto& [name, flow] : planned_flows(rig, gas, pressure)) {
    const RigGas& supply = *rig.find_gas(species_named(name));
    const bool low = flow * flow_range_slack < supply.lowest_flow();
    if (!low && (!supply.full_scale || flow <= *supply.full_scale * flow_range_slack)) continue;
    const std::string_view cure = rig.control.mode != RigControl::Mode::flow ? "change pressure_control.flow"
                                  : low ? "leave that point out, or use a pressure controller"
                                        : "leave that point out, or throttle the pump";
    throw InputError(
        fmt::format("{}: {} at {:g} Pa needs {:.3g} sccm of {}, {} its controller's range, {:.3g} sccm; {}",
                    plan.file, format_composition(gas), pressure, flow / sccm, name,
                    low ? "below the bottom of" : "above the top of",
                    (low ? supply.lowest_flow() : *supply.full_scale) / sccm, cure));
  }
}

// Whatever the pumping speed, the flows must span the ratio that the pressures span.
void require_turndown(const Plan& plan, const Rig& rig, const Composition& gas) {
  const FlowRange range = total_flow_range(rig, gas);
  const double span = plan.pressures.back() / plan.pressures.front();
  if (range.lowest * span <= range.highest * flow_range_slack) return;
  throw InputError(fmt::format(
      "{}: the pressures span {:.3g} to 1, but the flow controllers' range for {} only {:.3g} to 1; "
      "narrow the span, or use a pressure controller",
      plan.file, span, format_composition(gas), range.highest / range.lowest));
}

void check_composition(const Plan& plan, const Rig& rig, const Composition& gas,
                       std::vector<std::string>& warnings) {
  const auto warn = [&](const std::string& warning) {
    if (std::find(warnings.begin(), warnings.end(), warning) == warnings.end()) warnings.push_back(warning);
  };
  require_controllers(plan, rig, gas);
  for (const double pressure : plan.pressures) require_flows_in_range(plan, rig, gas, pressure);
  const auto speed = stated_pumping_speed(rig, gas);
  if (rig.control.mode == RigControl::Mode::flow && !speed) {
    require_turndown(plan, rig, gas);
    warn(
        "the rig file gives no pumping_speed, so the flows cannot be checked against the controllers' range");
  }
  if (rig.control.mode == RigControl::Mode::controller && speed &&
      *speed * plan.pressures.back() > rig.control.flow) {
    warn(fmt::format("unless the controller throttles the pump, pressure_control.flow cannot sustain {:g} Pa",
                     plan.pressures.back()));
  }
  if (gas.size() > 1 && !has_pumping_speeds(gas, rig.pumping_speeds())) {
    warn(
        "the rig file does not give each gas's pumping_speed, so a mixture is taken to be what flows in; "
        "a pump that removes one gas faster makes that wrong");
  }
  if (chamber_flow(assumed_conditions(rig, gas), plan.pressures.back()).convection_matters) {
    warn(fmt::format("{} convects at {:g} Pa, which no model here allows for", format_composition(gas),
                     plan.pressures.back()));
  }
}

}  // namespace

std::vector<std::string> check_feasible(const Plan& plan, const Rig& rig) {
  require_whole_rig(rig);
  require_pressures_in_range(plan, rig);
  if (plan.transient && rig.control.mode == RigControl::Mode::manual) {
    throw InputError(fmt::format(
        "{}: method = \"transient\" needs flow control or a pressure controller, and {} has a hand valve",
        plan.file, rig.file));
  }
  std::vector<std::string> warnings;
  for (const Composition& gas : plan.compositions) check_composition(plan, rig, gas, warnings);
  if (!plan.reference.empty()) check_composition(plan, rig, plan.reference, warnings);
  if (rig.reference_geometry)
    warnings.emplace_back("the rig file lacks a radius, so the reference rig's stands");
  return warnings;
}

Preview preview_campaign(const Plan& plan, const Rig& rig) {
  Preview preview{.warnings = check_feasible(plan, rig)};
  const StepTime step = step_time(plan);
  const double steps = steps_from(plan, 0);
  preview.time = {steps * step.shortest, steps * step.typical, steps * step.longest};
  if (plan.transient) {  // the longest stays that of the steady method, to which it may fall back
    preview.time.shortest = steps * plan.transient->step;
    preview.time.typical = 0;
    for (int position = 0; position < plan.run_count(); ++position)
      preview.time.typical += transient_run_time(plan, *plan.transient, position, position == 0);
  }
  const double point_time = plan.transient ? plan.transient->step : step.typical;
  preview.wear = relay_wear(rig, plan, preview.time.typical, steps);

  for (int position = 0; position < plan.run_count(); ++position) {
    PreviewRun& entry = preview.runs.emplace_back(PreviewRun{planned_run(plan, position)});
    const Conditions conditions = assumed_conditions(rig, entry.run.gas);
    preview.t_hot = conditions.t_hot;
    preview.t_cold = conditions.t_cold;
    const auto spend = [&](double pressure, double seconds) {
      for (const auto& [name, flow] : planned_flows(rig, entry.run.gas, pressure))
        preview.gas[name] += flow * seconds;
    };
    if (entry.run.purge) spend(plan.pressures.back(), std::max(plan.purge_time, point_time / 2));
    if (plan.transient && has_control_point(plan, *plan.transient, position))
      spend(plan.pressures.back(), plan.transient->hold - point_time);
    for (const double pressure : entry.run.pressures) {
      entry.points.push_back(
          {pressure, planned_flows(rig, entry.run.gas, pressure), chamber_flow(conditions, pressure)});
      spend(pressure, point_time);
      ++preview.points;
    }
  }
  return preview;
}

}  // namespace knudsen
