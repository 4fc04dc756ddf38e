#include "daq/rig/scan_pace.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "drivers/options.hpp"

namespace knudsen {
namespace {

constexpr int scans_per_bath_reading = 6;  // no window has fewer scans, so each holds one
constexpr double quiet_bath_step = 0.005;  // K between two readings

/// A plan that asks for more than a sample a second means it.
bool spares_relays(const Plan& plan) { return plan.sample_interval >= 1; }

/// A whole number of polls. A short window or timeout still gets the samples that it needs.
double scan_interval(const Plan& plan, Pace pace) {
  if (pace == Pace::measuring || !spares_relays(plan)) return plan.sample_interval;
  const double longest = std::min(plan.settling.window / 3, plan.settling.timeout / 100);
  return plan.sample_interval * std::clamp(std::floor(longest / plan.sample_interval), 1.0, 6.0);
}

}  // namespace

int relays_of(const Rig& rig, const RigChannel& channel) {
  constexpr int first_scanner_channel = 101;
  const InstrumentSettings* instrument = rig.find_instrument(channel.instrument);
  if (instrument == nullptr || parse_digits(channel.input).value_or(0) < first_scanner_channel) return 0;
  const Input input = channel_input(channel);
  return input.dimension == Dimension::resistance && input.four_wire ? 2 : 1;
}

ScanPacer::ScanPacer(const Rig& rig, const Plan& plan)
    : plan_(plan),
      has_relays_(std::any_of(rig.channels.begin(), rig.channels.end(),
                              [&](const RigChannel& channel) { return relays_of(rig, channel) > 0; })) {}

Scan ScanPacer::due(double time, Pace pace) {
  if (!has_relays_ || !spares_relays(plan_)) return Scan::all;
  if (last_scan_ && time - *last_scan_ < scan_interval(plan_, pace) - plan_.sample_interval / 2)
    return Scan::nothing;
  const bool begins_measuring = std::exchange(last_pace_, pace) == Pace::waiting && pace == Pace::measuring;
  const bool is_hurried = !std::exchange(last_scan_, time);
  if (--scans_until_bath_ > 0 && !begins_measuring && !is_hurried) return Scan::all_but_bath;
  scans_until_bath_ = scans_per_bath_reading;
  return Scan::all;
}

void ScanPacer::note_bath(double temperature) {
  if (std::abs(temperature - bath_.value_or(temperature)) > quiet_bath_step) scans_until_bath_ = 0;
  bath_ = temperature;
}

RelayWear relay_wear(const Rig& rig, const Plan& plan, double time, double steps) {
  const SettlingRule& rule = plan.settling;
  const double averaging = steps * (rule.dwell ? *rule.dwell * rule.dwell_averaged : rule.min_time);
  const double measuring = plan.transient ? time : averaging;
  const double scans =
      measuring / plan.sample_interval + (time - measuring) / scan_interval(plan, Pace::waiting);
  RelayWear wear;
  for (const RigChannel& channel : rig.channels) {
    const double readings = channel.name == channel::bath_temperature && spares_relays(plan)
                                ? scans / scans_per_bath_reading
                                : scans;
    if (relays_of(rig, channel) > 0) wear.scans = std::max(wear.scans, std::round(readings));
    wear.closures += std::round(readings) * relays_of(rig, channel);
  }
  return wear;
}

}  // namespace knudsen
