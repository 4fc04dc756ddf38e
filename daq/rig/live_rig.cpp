#include "daq/rig/live_rig.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>

#include "daq/rig/event_log.hpp"
#include "daq/rig/flow_setpoints.hpp"
#include "daq/rig/poller.hpp"
#include "daq/rig/stopped_simulator.hpp"
#include "drivers/registry.hpp"
#include "drivers/trace.hpp"
#include "guard/shut_off.hpp"

namespace knudsen {

struct LiveRig::State {
  explicit State(Rig description) : rig(std::move(description)), clock(rig.clock_rate.value_or(1)) {}

  Instrument& instrument(std::string_view name) {
    const InstrumentSettings* settings = rig.find_instrument(name);
    if (settings == nullptr) throw InputError(fmt::format("{} has no [instrument.{}]", rig.file, name));
    return poller.thread(static_cast<std::size_t>(settings - rig.instruments.data())).wait();
  }

  InstrumentContext context(std::size_t index, const std::shared_ptr<Trace>& trace);

  void compare_gauge_range(Instrument& readout);

  Rig rig;
  Clock clock;
  EventLog events;
  GapTracker gaps;
  FlowSetpoints setpoints{
      rig, [this](const RigGas& gas) -> FlowControl& { return *instrument(gas.instrument).flow_control(); }};
  std::mutex ports_mutex;
  std::vector<int> ports;
  PortWatcher watcher;
  Poller poller{rig, clock};  // last, because closing a port calls back
};

InstrumentContext LiveRig::State::context(std::size_t index, const std::shared_ptr<Trace>& trace) {
  return {.clock_rate = clock.rate(),
          .trace = trace,
          .on_event =
              [this](const WireEvent& event) {
                events.add(event.instrument, {clock.now(), event.kind, event.message});
              },
          .on_port =
              [this, index](int descriptor) {
                const std::lock_guard lock(ports_mutex);
                ports[index] = descriptor;
                if (watcher) watcher(index, descriptor);
              },
          .cause_of_absence = stopped_simulator_advice(rig)};
}

/// A readout turns the gauge's volts into a pressure by the range that someone has set on it.
void LiveRig::State::compare_gauge_range(Instrument& readout) {
  // A head in Torr is commonly set as the same number of mbar, and corrected.
  constexpr double most_ratio = 1.5;
  const RigChannel* gauge = rig.find_channel(channel::pressure);
  if (!gauge || gauge->instrument != readout.settings().name || !gauge->full_scale) return;
  const auto told = readout.full_scale(channel_input(*gauge));
  if (!told) return;
  const double ratio = *told * std::abs(gauge->gain) / *gauge->full_scale;
  if (ratio < most_ratio && ratio > 1 / most_ratio) return;
  events.add(
      gauge->instrument,
      {clock.now(), "doubt",
       fmt::format("{} is set for a gauge of {:.4g} Pa, but [channel.pressure] has a full_scale of {:.4g} "
                   "Pa; if the readout is wrong, so is every pressure",
                   gauge->instrument, *told, *gauge->full_scale)});
}

LiveRig::LiveRig(Rig rig, const std::optional<std::string>& trace_file)
    : state_(std::make_unique<State>(std::move(rig))) {
  const auto trace = trace_file ? std::make_shared<Trace>(*trace_file) : nullptr;
  const auto& instruments = state_->rig.instruments;
  state_->ports.assign(instruments.size(), -1);
  for (std::size_t i = 0; i < instruments.size(); ++i) {
    state_->poller.add(make_instrument(instruments[i], state_->context(i, trace)));
  }
}

LiveRig::~LiveRig() = default;

const Rig& LiveRig::rig() const { return state_->rig; }

const Clock& LiveRig::clock() const { return state_->clock; }

Instrument& LiveRig::instrument(std::string_view name) { return state_->instrument(name); }

std::vector<InstrumentIdentity> LiveRig::connect() {
  std::vector<InstrumentIdentity> identities;
  for (const auto& settings : rig().instruments) {
    identities.push_back({settings.name, settings.driver, connect(settings.name)});
  }
  return identities;
}

std::string LiveRig::connect(std::string_view instrument) {
  Instrument& device = this->instrument(instrument);
  device.connect();
  std::string identity = device.identity();
  for (auto& gas : state_->rig.gases) {
    if (gas.instrument != instrument) continue;
    const FlowUnitInfo info = device.flow_control()->unit_info(gas.unit);
    if (info.full_scale) gas.full_scale = info.full_scale;
  }
  state_->compare_gauge_range(device);
  return identity;
}

Snapshot LiveRig::poll(Scan scan) {
  Snapshot snapshot = state_->poller.poll(scan);
  state_->gaps.note(snapshot, state_->events);
  state_->setpoints.forget_lost(snapshot);
  return snapshot;
}

std::vector<Event> LiveRig::take_events() { return state_->events.take(); }

void LiveRig::set_flows(const SpeciesValues& flows) { state_->setpoints.set(flows); }

void LiveRig::set_pressure(double pressure) {
  const RigControl& control = rig().control;
  if (control.mode != RigControl::Mode::controller) {
    throw InputError(fmt::format("{} has no pressure controller; see [pressure_control]", rig().file));
  }
  // The controller knows nothing of a gain or offset that the rig file applies to its readings.
  const RigChannel* gauge = rig().find_channel(channel::pressure);
  if (pressure > 0 && gauge && gauge->instrument == control.instrument &&
      gauge->signal == RigChannel::Signal::direct) {
    pressure = channel_raw(*gauge, pressure);
  }
  instrument(control.instrument).pressure_control()->set_pressure(pressure);
}

std::vector<std::string> LiveRig::make_safe() {
  state_->setpoints.forget_all();
  std::vector<std::vector<std::string>> results(rig().instruments.size());
  std::vector<std::size_t> started;
  // Free threads first: one that is still retrying a dead port must not delay them.
  for (const bool wait_for_it : {false, true}) {
    for (std::size_t i = 0; i < results.size(); ++i) {
      if (!moves_gas(rig().instruments[i])) continue;
      InstrumentThread& thread = state_->poller.thread(i);
      if (std::count(started.begin(), started.end(), i) > 0 || (!wait_for_it && thread.busy())) continue;
      thread.start([this, &results, i](Instrument& instrument) {
        results[i] = shut_off_and_confirm(instrument, clock());
      });
      started.push_back(i);
    }
  }
  std::vector<std::string> failures;
  for (const std::size_t i : started) {
    state_->poller.thread(i).wait();
    failures.insert(failures.end(), results[i].begin(), results[i].end());
  }
  return failures;
}

void LiveRig::disconnect() {
  // Free threads first, as above.
  for (const bool busy_too : {false, true}) {
    for (std::size_t i = 0; i < rig().instruments.size(); ++i) {
      InstrumentThread& thread = state_->poller.thread(i);
      if (busy_too || !thread.busy()) thread.wait().disconnect();
    }
  }
}

void LiveRig::watch_ports(PortWatcher watcher) {
  const std::lock_guard lock(state_->ports_mutex);
  state_->watcher = std::move(watcher);
  for (std::size_t i = 0; i < state_->ports.size(); ++i) {
    if (state_->watcher && state_->ports[i] >= 0) state_->watcher(i, state_->ports[i]);
  }
}

}  // namespace knudsen
