#include "daq/safety/safety.hpp"

#include <algorithm>
#include <utility>

#include "base/heartbeat.hpp"
#include "daq/recording/ticker.hpp"
#include "daq/rig/live_rig.hpp"
#include "guard/gas_mark.hpp"
#include "guard/guard_process.hpp"
#include "guard/shut_off.hpp"

namespace knudsen {

struct SafeState::Watch {
  Watch(LiveRig& watched, const Oversight& oversight)
      : live(watched),
        guard({live.rig().file, live.rig().text, oversight.store, oversight.notify_program, getpid()}) {
    const auto& instruments = live.rig().instruments;
    if (!oversight.store.empty() && std::any_of(instruments.begin(), instruments.end(), moves_gas)) {
      HeldGasMark& held = mark.emplace(oversight.store, live.rig());
      mark_keeper.emplace(std::chrono::milliseconds(250), [&held] { held.restore(); });
    }
    live.watch_ports(
        [this](std::size_t instrument, int descriptor) { guard.share_port(instrument, descriptor); });
    hear_beat();
    longest_stall = 0;
  }
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch() { live.watch_ports({}); }

  // It is called in the midst of any wait, even of the shut-off, so it must not throw.
  void hear_beat() {
    longest_stall = std::max(longest_stall, since_beat.now());
    try {
      if (auto fate = guard_failure ? std::nullopt : guard.beat(run)) news.push_back(std::move(*fate));
    } catch (const std::exception& error) {
      guard_failure = std::string("the guard is gone: ") + error.what();
    }
    since_beat = Clock();
  }

  LiveRig& live;
  GuardProcess guard;
  std::optional<HeldGasMark> mark;
  std::optional<Ticker> mark_keeper;
  std::int64_t run = 0;
  std::vector<std::string> news;
  std::optional<std::string> guard_failure;
  Clock since_beat;
  double longest_stall = 0;
  BeatListener listener{[this] { hear_beat(); }};
};

Oversight bench_oversight(const std::filesystem::path& store) {
  const bool can_mark = !store.empty() && access(gas_mark_folder(store).parent_path().c_str(), W_OK) == 0;
  return {.store = can_mark ? store : ""};
}

SafeState::SafeState(LiveRig& live, const Oversight& oversight)
    : live_(live), store_(oversight.store), watch_(std::make_unique<Watch>(live, oversight)) {}

SafeState::~SafeState() {
  if (!watch_) return;
  const auto failures = shut_off();
  if (!failures.empty()) live_.disconnect();
  report_unsafe(failures);
}

std::vector<std::string> SafeState::shut_off() {
  std::vector<std::string> failures;
  try {
    failures = live_.make_safe();
  } catch (const std::exception& error) {
    failures = {error.what()};
  }
  watch_->mark_keeper.reset();
  if (watch_->mark) settle_gas_marks(store_, live_.rig(), failures, getpid());
  watch_.reset();
  return failures;
}

void SafeState::release() {
  watch_->mark_keeper.reset();
  if (const auto& mark = watch_->mark) mark->make_deliberate();
  watch_.reset();
}

void SafeState::note_run(std::int64_t run) {
  if (watch_) watch_->run = run;
}

std::vector<std::string> SafeState::take_guard_news() {
  if (const auto& failure = watch_->guard_failure) throw std::runtime_error(*failure);
  return std::exchange(watch_->news, {});
}

double SafeState::take_longest_stall() {
  watch_->hear_beat();
  return std::exchange(watch_->longest_stall, 0);
}

std::optional<std::vector<std::string>> shut_off_unstarted(const Rig& rig,
                                                           const std::filesystem::path& store) {
  const StopSignals signals;
  LiveRig live(rig);
  std::vector<std::string> failures;
  bool any = false;
  bool all = true;
  for (const InstrumentSettings& settings : rig.instruments) {
    if (!moves_gas(settings)) continue;
    Instrument& instrument = live.instrument(settings.name);
    const bool ours = !instrument.port_in_use();
    any = any || ours;
    all = all && ours;
    if (!ours) continue;
    for (auto& failure : shut_off_and_confirm(instrument, live.clock()))
      failures.push_back(std::move(failure));
  }
  if (!any || (!all && failures.empty())) return std::nullopt;
  settle_gas_marks(store, rig, failures);
  return failures;
}

}  // namespace knudsen
