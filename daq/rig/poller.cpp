#include "daq/rig/poller.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/error.hpp"

namespace knudsen {
namespace {

/// Between attempts on an instrument that has failed, so that a missing port is not opened in a tight loop.
constexpr double retry_pause = 0.05;  // s of wall time

ChannelReading converted_reading(const RigChannel& channel, const Reading& reading) {
  std::string problem = reading.problem;
  if (reading.value) {
    try {
      const double value = channel_value(channel, *reading.value);
      if (std::isfinite(value)) return {channel.name, value, *reading.value};
      problem = fmt::format("the reading {:.6g} is outside the sensor's range", *reading.value);
    } catch (const InputError& error) {
      problem = error.what();
    }
  }
  return {.channel = channel.name,
          .problem = fmt::format("{} on {}: {}", channel.name, channel.instrument, problem)};
}

/// What is not read is held over from `before`. False if the instrument did not answer.
bool read_channels(Instrument& instrument, const Rig& rig, Scan scan,
                   const std::vector<ChannelReading>& before, std::vector<ChannelReading>& out) {
  std::vector<const RigChannel*> channels;
  for (const auto& channel : rig.channels) {
    if (channel.instrument == instrument.settings().name) channels.push_back(&channel);
  }
  if (channels.empty() || instrument.settings().inputs.empty()) return false;
  const bool may_rest =
      scan != Scan::all && before.size() == channels.size() && relays_of(rig, *channels[0]) > 0;
  std::optional<std::size_t> spared;
  for (std::size_t i = 0; may_rest && i < channels.size(); ++i) {
    if (channels[i]->name == channel::bath_temperature) spared = i;
  }
  const bool rests = may_rest && (scan == Scan::nothing || (spared && channels.size() == 1));

  std::vector<Reading> readings;
  try {
    if (!rests) readings = instrument.read(spared);
  } catch (const InstrumentError& error) {
    for (const RigChannel* channel : channels)
      out.push_back({.channel = channel->name, .problem = error.what()});
    return false;
  }
  for (std::size_t i = 0; i < channels.size(); ++i) {
    const bool held = rests || i == spared;
    out.push_back(held ? before[i] : converted_reading(*channels[i], readings.at(i)));
    out.back().held = held;
  }
  return true;
}

GasReading read_gas(Instrument& instrument, const RigGas& gas) {
  try {
    GasReading result{gas.species, instrument.flow_control()->read_flow(gas.unit)};
    if (!result.reading->problem.empty()) {
      result.problem =
          fmt::format("{} on {} unit {}: {}", gas.name(), gas.instrument, gas.unit, result.reading->problem);
    }
    return result;
  } catch (const InstrumentError& error) {
    return {.species = gas.species, .problem = error.what()};
  }
}

InstrumentReadings read_instrument(Instrument& instrument, const Rig& rig, const Clock& clock,
                                   Scan scan = Scan::all, const std::vector<ChannelReading>& before = {}) {
  InstrumentReadings readings;
  readings.answered = read_channels(instrument, rig, scan, before, readings.channels);
  for (const auto& gas : rig.gases) {
    if (gas.instrument != instrument.settings().name) continue;
    readings.gases.push_back(read_gas(instrument, gas));
    readings.answered = readings.answered || readings.gases.back().reading;
  }
  readings.taken = clock.now();
  return readings;
}

}  // namespace

Snapshot Poller::poll(Scan scan) {
  // While one instrument was being given up on, the others' readings have grown stale.
  if (!read_all(scan)) read_all(scan);
  return assemble();
}

bool Poller::has_recovered(Slot& slot) {
  if (slot.thread.busy()) return false;
  if (slot.retrying) {
    slot.thread.wait();
    slot.retrying = false;
    if (slot.retry.answered) return true;
    slot.latest = slot.retry;
  }
  if (clock_.now() - slot.latest.taken >= retry_pause * clock_.rate()) {
    slot.retrying = true;
    slot.retry = slot.latest;
    slot.thread.start(
        [this, &slot](Instrument& instrument) { slot.retry = read_instrument(instrument, rig_, clock_); });
  }
  return false;
}

bool Poller::read_all(Scan scan) {
  std::vector<Slot*> due;
  for (std::size_t i = 0; i < slots_.size(); ++i) {
    if (rig_.instruments[i].inputs.empty() && rig_.instruments[i].flow_units.empty()) continue;
    if (slots_[i].latest.answered || has_recovered(slots_[i])) due.push_back(&slots_[i]);
  }
  for (Slot* slot : due) {
    const auto job = [this, slot, scan](Instrument& instrument) {
      slot->latest = read_instrument(instrument, rig_, clock_, slot->latest.answered ? scan : Scan::all,
                                     slot->latest.channels);
    };
    // This thread would only wait, so it takes the last port itself.
    if (slot == due.back()) {
      job(slot->thread.wait());
    } else {
      slot->thread.start(job);
    }
  }
  for (Slot* slot : due) slot->thread.wait();
  return std::all_of(due.begin(), due.end(), [](const Slot* slot) { return slot->latest.answered; });
}

Snapshot Poller::assemble() const {
  // The channels date it, so that a flow controller which needed a second try does not.
  std::optional<double> time;
  for (const auto& slot : slots_) {
    if (slot.latest.answered && !slot.latest.channels.empty())
      time = std::max(time.value_or(0), slot.latest.taken);
  }
  Snapshot snapshot{.time = time.value_or(clock_.now())};
  for (const auto& channel : rig_.channels) {
    if (channel.constant) snapshot.channels.push_back({channel.name, channel.constant, *channel.constant});
    for (const auto& slot : slots_) {
      for (const auto& reading : slot.latest.channels) {
        if (reading.channel == channel.name) snapshot.channels.push_back(reading);
      }
    }
  }
  for (const auto& gas : rig_.gases) {
    for (const auto& slot : slots_) {
      for (const auto& reading : slot.latest.gases) {
        if (reading.species == gas.species) snapshot.gases.push_back(reading);
      }
    }
  }
  derive_heater(snapshot, rig_);
  return snapshot;
}

}  // namespace knudsen
