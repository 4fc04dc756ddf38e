#include "daq/rig/live_rig.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <set>

#include "base/constants.hpp"
#include "base/text.hpp"
#include "daq/rig/event_log.hpp"
#include "daq/rig/instrument_thread.hpp"
#include "daq/safety/idle_flow.hpp"
#include "drivers/registry.hpp"
#include "drivers/trace.hpp"

namespace knudsen {
namespace {

/// Between attempts on an instrument that has failed, so that a missing port is not opened in a tight loop.
constexpr double retry_pause = 0.05;  // s of wall time

/// What one instrument gave in one poll.
struct Harvest {
  std::vector<ChannelReading> channels;
  std::vector<GasReading> gases;
  bool answered = true;  // at least in part
  double taken = 0;      // by the rig's clock
};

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

/// False if the instrument did not answer.
bool harvest_channels(Instrument& instrument, const Rig& rig, std::vector<ChannelReading>& out) {
  if (instrument.settings().inputs.empty()) return false;
  std::vector<Reading> readings;
  std::string failure;
  try {
    readings = instrument.read();
  } catch (const InstrumentError& error) {
    failure = error.what();
  }
  for (const auto& channel : rig.channels) {
    if (channel.instrument != instrument.settings().name) continue;
    out.push_back(failure.empty() ? converted_reading(channel, readings.at(out.size()))
                                  : ChannelReading{.channel = channel.name, .problem = failure});
  }
  return failure.empty();
}

GasReading harvest_gas(Instrument& instrument, const RigGas& gas) {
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

Harvest harvest_instrument(Instrument& instrument, const Rig& rig, const Clock& clock) {
  Harvest harvest;
  harvest.answered = harvest_channels(instrument, rig, harvest.channels);
  for (const auto& gas : rig.gases) {
    if (gas.instrument != instrument.settings().name) continue;
    harvest.gases.push_back(harvest_gas(instrument, gas));
    harvest.answered = harvest.answered || harvest.gases.back().reading;
  }
  harvest.taken = clock.now();
  return harvest;
}

/// An instrument's place in the polling.
struct Post {
  explicit Post(std::unique_ptr<Instrument> instrument) : station(std::move(instrument)) {}

  Harvest latest;
  Harvest retry;  // the station's, while it is busy
  bool retrying = false;
  InstrumentThread station;
};

/// Starts or collects a background attempt. True once the instrument has answered again.
bool has_recovered(Post& post, const Rig& rig, const Clock& clock) {
  if (post.station.busy()) return false;
  if (post.retrying) {
    post.station.wait();
    post.retrying = false;
    if (post.retry.answered) return true;
    post.latest = post.retry;
  }
  if (clock.now() - post.latest.taken >= retry_pause * clock.rate()) {
    post.retrying = true;
    post.retry = post.latest;
    post.station.start([&post, &rig, &clock](Instrument& instrument) {
      post.retry = harvest_instrument(instrument, rig, clock);
    });
  }
  return false;
}

/// What this program last asked of a flow controller.
struct FlowOrder {
  double flow = 0;
  double confirmed = 0;  // the set-point as it was read back
};

}  // namespace

struct LiveRig::State {
  explicit State(Rig description) : rig(std::move(description)), clock(rig.clock_rate.value_or(1)) {}

  Post& post(std::string_view instrument) {
    const InstrumentSettings* settings = rig.find_instrument(instrument);
    if (settings == nullptr) throw InputError(fmt::format("{} has no [instrument.{}]", rig.file, instrument));
    return posts[static_cast<std::size_t>(settings - rig.instruments.data())];
  }

  InstrumentContext context(std::size_t index, const std::shared_ptr<Trace>& trace);
  bool harvest_all();
  [[nodiscard]] Snapshot assemble() const;
  void note_gaps(const Snapshot& snapshot);
  void forget_lost_orders(const Snapshot& snapshot);
  void order_flow(const RigGas& gas, double flow);

  Rig rig;
  Clock clock;
  EventLog events;
  std::set<std::string> missing;  // the channels that are in a gap
  std::map<const Species*, FlowOrder> orders;
  std::mutex ports_mutex;
  std::vector<int> ports;
  PortWatcher watcher;
  std::deque<Post> posts;  // as Rig::instruments. Last, because closing a port calls back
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
              }};
}

/// False if an instrument has just stopped answering.
bool LiveRig::State::harvest_all() {
  std::vector<Post*> due;
  for (std::size_t i = 0; i < posts.size(); ++i) {
    if (rig.instruments[i].inputs.empty() && rig.instruments[i].flow_units.empty()) continue;
    if (posts[i].latest.answered || has_recovered(posts[i], rig, clock)) due.push_back(&posts[i]);
  }
  for (Post* post : due) {
    const auto job = [this, post](Instrument& instrument) {
      post->latest = harvest_instrument(instrument, rig, clock);
    };
    // This thread would only wait, so it takes the last port itself.
    if (post == due.back()) {
      job(post->station.wait());
    } else {
      post->station.start(job);
    }
  }
  for (Post* post : due) post->station.wait();
  return std::all_of(due.begin(), due.end(), [](const Post* post) { return post->latest.answered; });
}

Snapshot LiveRig::State::assemble() const {
  // The channels date it, so that a flow controller which needed a second try does not.
  std::optional<double> time;
  for (const auto& post : posts) {
    if (post.latest.answered && !post.latest.channels.empty())
      time = std::max(time.value_or(0), post.latest.taken);
  }
  Snapshot snapshot{.time = time.value_or(clock.now())};
  for (const auto& channel : rig.channels) {
    if (channel.constant) snapshot.channels.push_back({channel.name, channel.constant, *channel.constant});
    for (const auto& post : posts) {
      for (const auto& reading : post.latest.channels) {
        if (reading.channel == channel.name) snapshot.channels.push_back(reading);
      }
    }
  }
  for (const auto& gas : rig.gases) {
    for (const auto& post : posts) {
      for (const auto& reading : post.latest.gases) {
        if (reading.species == gas.species) snapshot.gases.push_back(reading);
      }
    }
  }
  derive_heater(snapshot, rig);
  return snapshot;
}

void LiveRig::State::note_gaps(const Snapshot& snapshot) {
  std::map<std::string, std::vector<std::string>> lost;  // by reason
  std::vector<std::string> back;
  const auto note = [&](const std::string& name, const std::string& problem) {
    if (problem.empty()) {
      if (missing.erase(name) > 0) back.push_back(name);
    } else if (missing.insert(name).second) {
      lost[problem].push_back(name);
    }
  };
  for (const auto& reading : snapshot.channels) note(reading.channel, reading.problem);
  for (const auto& gas : snapshot.gases) note(flow_channel(*gas.species), gas.problem);
  for (const auto& [problem, names] : lost) {
    events.add(names.front(), {snapshot.time, "gap", fmt::format("no {}: {}", join(names, ", "), problem)});
  }
  if (!back.empty())
    events.add(back.front(), {snapshot.time, "recovered", "reading " + join(back, ", ") + " again"});
}

/// A controller that was away, or shows another set-point, may have lost its gas and its order too.
void LiveRig::State::forget_lost_orders(const Snapshot& snapshot) {
  for (const auto& gas : snapshot.gases) {
    const auto order = orders.find(gas.species);
    if (order == orders.end()) continue;
    const double confirmed = order->second.confirmed;
    if (!gas.reading || std::abs(gas.reading->setpoint.value_or(confirmed) - confirmed) > 1e-6 * sccm)
      orders.erase(order);
  }
}

void LiveRig::State::order_flow(const RigGas& gas, double flow) {
  const auto order = orders.find(gas.species);
  if (order != orders.end() && order->second.flow == flow) return;
  const bool open = order != orders.end() && order->second.flow > 0;
  orders.erase(gas.species);
  FlowControl& control = *post(gas.instrument).station.wait().flow_control();
  if (flow > 0 && !open) control.select_gas(gas.unit, *gas.species);
  const double confirmed = control.set_flow(gas.unit, flow);
  orders[gas.species] = {flow, confirmed};
}

LiveRig::LiveRig(Rig rig, const std::optional<std::string>& trace_file)
    : state_(std::make_unique<State>(std::move(rig))) {
  const auto trace = trace_file ? std::make_shared<Trace>(*trace_file) : nullptr;
  const auto& instruments = state_->rig.instruments;
  state_->ports.assign(instruments.size(), -1);
  for (std::size_t i = 0; i < instruments.size(); ++i) {
    state_->posts.emplace_back(make_instrument(instruments[i], state_->context(i, trace)));
  }
}

LiveRig::~LiveRig() = default;

const Rig& LiveRig::rig() const { return state_->rig; }

const Clock& LiveRig::clock() const { return state_->clock; }

Instrument& LiveRig::instrument(std::string_view name) { return state_->post(name).station.wait(); }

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
  return identity;
}

Snapshot LiveRig::poll() {
  // While one instrument was being given up on, the others' readings have grown stale.
  if (!state_->harvest_all()) state_->harvest_all();
  Snapshot snapshot = state_->assemble();
  state_->note_gaps(snapshot);
  state_->forget_lost_orders(snapshot);
  return snapshot;
}

std::vector<Event> LiveRig::take_events() { return state_->events.take(); }

void LiveRig::set_flows(const SpeciesValues& flows) {
  for (const auto& [name, flow] : flows) {
    if (flow > 0) static_cast<void>(rig().controller_of(species_named(name)));
  }
  std::vector<std::pair<const RigGas*, double>> raised;
  std::exception_ptr first_failure;
  for (const auto& gas : rig().gases) {
    if (gas.instrument.empty()) continue;
    const auto wanted = flows.find(gas.species->name);
    const double flow = wanted == flows.end() ? 0 : wanted->second;
    const auto order = state_->orders.find(gas.species);
    if (flow > (order == state_->orders.end() ? 0 : order->second.flow)) {
      raised.emplace_back(&gas, flow);
      continue;
    }
    try {
      state_->order_flow(gas, flow);
    } catch (const InstrumentError&) {
      if (!first_failure) first_failure = std::current_exception();
    }
  }
  if (first_failure) std::rethrow_exception(first_failure);
  for (const auto& [gas, flow] : raised) state_->order_flow(*gas, flow);
}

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
  state_->orders.clear();
  std::vector<std::vector<std::string>> results(state_->posts.size());
  std::vector<std::size_t> started;
  // Free stations first: one that is still retrying a dead port must not delay them.
  for (const bool wait_for_it : {false, true}) {
    for (std::size_t i = 0; i < results.size(); ++i) {
      if (!moves_gas(rig().instruments[i])) continue;
      InstrumentThread& station = state_->posts[i].station;
      if (std::count(started.begin(), started.end(), i) > 0 || (!wait_for_it && station.busy())) continue;
      station.start([this, &results, i](Instrument& instrument) {
        results[i] = instrument.make_safe();
        if (results[i].empty()) results[i] = flows_that_persist(instrument, clock());
      });
      started.push_back(i);
    }
  }
  std::vector<std::string> failures;
  for (const std::size_t i : started) {
    state_->posts[i].station.wait();
    failures.insert(failures.end(), results[i].begin(), results[i].end());
  }
  return failures;
}

void LiveRig::watch_ports(PortWatcher watcher) {
  const std::lock_guard lock(state_->ports_mutex);
  state_->watcher = std::move(watcher);
  for (std::size_t i = 0; i < state_->ports.size(); ++i) {
    if (state_->watcher && state_->ports[i] >= 0) state_->watcher(i, state_->ports[i]);
  }
}

}  // namespace knudsen
