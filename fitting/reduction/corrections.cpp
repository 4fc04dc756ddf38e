#include "fitting/reduction/corrections.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "fitting/reduction/end_losses.hpp"
#include "fitting/reduction/reduction.hpp"

namespace knudsen {
namespace {

void require_same_conversions(const std::vector<Point>& points, const Setup& setup) {
  const bool has_voltage =
      std::any_of(points.begin(), points.end(), [](const Point& at) { return at.voltage; });
  for (const RigChannel& channel : setup.rig.channels) {
    const bool was_converted = setup.as_recorded().rig.find_channel(channel.name) != nullptr || has_voltage;
    if (was_converted && ChannelCorrection(setup, channel.name, RunOrigin::imported).converts()) {
      throw InputError(
          fmt::format("--rig changes [channel.{}], but the run holds points and no raw readings; "
                      "import its file again with that rig",
                      channel.name));
    }
  }
}

/// T_H, and the power lost in the leads.
void recalibrate_heater(Point& point, const Rig& recorded, const Rig& now) {
  if (!point.voltage || !point.current) return;
  const auto before = heater_state(*point.voltage, *point.current, recorded.lead_resistance);
  const auto after = heater_state(*point.voltage, *point.current, now.lead_resistance);
  const bool was_calibrated =
      recorded.calibration &&
      std::abs(recorded.calibration->temperature(before.resistance) - point.t_hot) < 1e-9;
  if (now.calibration && (was_calibrated || now.calibration != recorded.calibration)) {
    point.t_hot = now.calibration->temperature(after.resistance);
  }
  point.q *= after.power / before.power;
  if (point.baseline) *point.baseline *= after.power / before.power;
}

void correct_conditions(Point& point, const Setup& recorded, const Setup& now) {
  const auto bath = now.rig.constant_bath();
  if (bath && !now.t_cold && point.t_cold == recorded.rig.constant_bath()) point.t_cold = *bath;
  point.t_hot = now.t_hot.value_or(point.t_hot);
  point.t_cold = now.t_cold.value_or(point.t_cold);
  if (now.gas_stated) {
    point.gas.clear();
    point.u_fraction.reset();
  }
}

std::vector<std::string> changes_without_effect(const std::vector<Point>& points, const Setup& setup,
                                                bool from_power) {
  const Setup& recorded = setup.as_recorded();
  std::vector<std::string> warnings;
  const Geometry& geometry = setup.geometry;
  // Plates have no area until it is given.
  const bool same_heater = recorded.geometry.area_known &&
                           geometry.curvature() == recorded.geometry.curvature() &&
                           geometry.flat_edges() == recorded.geometry.flat_edges();
  if (!from_power && same_heater && geometry.area != recorded.geometry.area &&
      geometry_statement(geometry).area) {
    // A flat heater's area also sets the sphere that stands for it.
    warnings.push_back(fmt::format("--area {}: the table gave q, not power",
                                   geometry.flat_edges() ? "does not rescale q" : "changes nothing here"));
  }
  // A whole rig file describes every channel, whether or not the table needed it.
  if ((!setup.rig.instruments.empty() && recorded.rig.instruments.empty()) || points.empty()) return warnings;
  const auto warn = [&](const std::string& keys, std::string_view given) {
    warnings.push_back(fmt::format("--rig: {} changes nothing here: the table gave {}", keys, given));
  };
  for (const RigChannel& channel : setup.rig.channels) {
    if (!channel.constant && channel_value(channel, 100) != 100 && !recorded.rig.find_channel(channel.name)) {
      warn("[channel." + channel.name + "]", "values, not raw readings");
    }
  }
  if (setup.rig.calibration != recorded.rig.calibration && !points.front().voltage) {
    warn("the heater's calibration", "no voltage and current; use --t-hot");
  }
  const auto bath = setup.rig.constant_bath();
  if (bath && bath != recorded.rig.constant_bath() && !setup.t_cold && points.front().t_cold != *bath)
    warn("the bath's constant", "T_C; use --t-cold");
  if (setup.gas.size() > 1 && !setup.gas_stated &&
      setup.rig.pumping_speeds() != recorded.rig.pumping_speeds())
    warn("a pumping speed", "the composition, not the flows; use --gas");
  return warnings;
}

}  // namespace

ChannelCorrection::ChannelCorrection(const Setup& setup, std::string_view channel, RunOrigin origin)
    : imported_(origin == RunOrigin::imported) {
  if (const RigChannel* now = setup.recorded ? setup.rig.find_channel(channel) : nullptr) now_ = *now;
  if (const RigChannel* recorded = setup.as_recorded().rig.find_channel(channel)) {
    recorded_ = *recorded;
  } else if (channel == channel::heater_voltage && now_ && now_->signal == RigChannel::Signal::voltage) {
    recorded_.emplace();  // volts are a raw reading even where no rig file spoke of them
  }
  if (!now_ || now_->constant || !recorded_ || recorded_->constant) return;
  const auto differs_at = [&](double raw) {
    return channel_value(*recorded_, raw) != channel_value(*now_, raw);
  };
  converts_ = differs_at(1) || differs_at(100);
  // A channel with neither an instrument nor a conversion, such as a lone head_temperature, converted
  // nothing.
  if (recorded_->instrument.empty() && recorded_->signal == RigChannel::Signal::direct) converts_ = false;
  if (converts_ && recorded_->signal != now_->signal) {
    throw InputError(
        fmt::format("--rig: [channel.{}] describes another kind of signal than the run recorded; "
                    "start from the run's own rig file (`knudsen show RUN --rig-text`)",
                    channel));
  }
}

double ChannelCorrection::operator()(double value, double raw) const {
  if (!now_) return value;
  if (now_->constant) {
    // As on import, a table's own column wins over a constant.
    return !imported_ || (recorded_ && recorded_->constant == value) ? *now_->constant : value;
  }
  return converts_ ? channel_value(*now_, raw) : value;
}

double ChannelCorrection::operator()(double value) const {
  return (*this)(value, converts_ && recorded_ ? channel_raw(*recorded_, value) : value);
}

std::vector<std::string> correct_points(std::vector<Point>& points, const Setup& setup,
                                        bool baseline_unknown) {
  if (!setup.recorded) return {};
  const Setup& recorded = *setup.recorded;
  require_same_conversions(points, setup);
  const double per_area = recorded.geometry.area / setup.geometry.area;
  bool from_power = false;
  for (Point& point : points) {
    const Point before = point;
    const bool has_power = point.baseline || baseline_unknown;
    if (has_power) {
      from_power = true;
      if (per_area != 1) require_known_area(setup.geometry);
      put_back_end_losses(point, recorded.geometry);
      point.q *= per_area;
      if (point.u_q) *point.u_q *= per_area;
    }
    recalibrate_heater(point, recorded.rig, setup.rig);
    correct_conditions(point, recorded, setup);
    if (has_power) take_off_end_losses(point, setup.geometry);
    // The point keeps the factor that it has had, so a new correction replaces that and never adds to it.
    const bool outdated = point.t_cold != before.t_cold || setup.t_cold != recorded.t_cold ||
                          setup.gas != recorded.gas || setup.head() != recorded.head();
    if (setup.head_stated || (outdated && setup.head() && point.transpiration != 1)) {
      correct_transpiration(point, setup.gas, setup.head());
    }
  }
  return changes_without_effect(points, setup, from_power);
}

}  // namespace knudsen
