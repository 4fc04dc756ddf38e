#include "guard/watch_and_rescue.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <syslog.h>

#include <algorithm>
#include <csignal>
#include <cstdio>
#include <future>
#include <iostream>

#include "base/heartbeat.hpp"
#include "base/subprocess.hpp"
#include "base/text.hpp"
#include "db/spool/live_folder.hpp"
#include "drivers/registry.hpp"
#include "guard/gas_mark.hpp"
#include "guard/guard_protocol.hpp"
#include "guard/notification.hpp"
#include "guard/shut_off.hpp"
#include "model/rig.hpp"

namespace knudsen {
namespace {

using Failures = std::vector<std::string>;

/// What the guard knows when its watch ends.
struct Watched {
  std::vector<Descriptor> ports;
  RunId run = 0;
  bool hung = false;
};

/// Unlike std::async's, this future does not wait for the work when it goes.
auto in_background(auto work) {
  std::packaged_task<decltype(work())()> task(std::move(work));
  auto result = task.get_future();
  std::thread(std::move(task)).detach();
  return result;
}

/// A disk that hangs may be what stopped the run, so the guard gives it only a moment.
void attempt_briefly(auto work) { in_background(std::move(work)).wait_for(std::chrono::milliseconds(500)); }

Watched keep_watch(std::size_t instruments) {
  Watched watched{std::vector<Descriptor>(instruments)};
  bool beating = false;
  for (double silence = 0; silence < hang_limit;) {
    const Clock waited;
    GuardDelivery delivery = receive_guard_message(passed_descriptor, beat_period);
    if (delivery.closed) return watched;
    // Time in which the guard did not run either, on a machine asleep or swamped, says nothing of the run.
    if (beating) silence += std::min(waited.now(), 2 * beat_period);
    if (!delivery.message) continue;
    const GuardMessage message = *delivery.message;
    if (message.kind == GuardMessage::Kind::port)
      watched.ports.at(static_cast<std::size_t>(message.number)) = Descriptor(std::move(delivery.descriptor));
    if (message.kind == GuardMessage::Kind::beat) {
      beating = true;
      silence = 0;
      watched.run = message.number;
    }
    send_guard_message(passed_descriptor, message);
  }
  watched.hung = true;
  return watched;
}

/// Were it to wake, it would turn the gas on again.
void end_hung_process(const GuardOrders& orders, const std::string& reason) {
  if (!orders.store.empty()) {
    attempt_briefly([orders, reason] {
      SideFile(LiveFolder(orders.store).cause_of_death, O_WRONLY | O_CREAT | O_TRUNC).write(reason);
    });
  }
  if (getppid() == orders.process) kill(orders.process, SIGKILL);
  const Clock dying;
  while (dying.now() < 1 && !receive_guard_message(passed_descriptor, beat_period).closed) continue;
}

Failures rescue_instrument(const InstrumentSettings& settings, int port, double clock_rate) {
  constexpr double retry_time = 1.5;  // s of wall time
  const Clock wall;
  const auto instrument = make_instrument(settings, {.clock_rate = clock_rate});
  instrument->take_over(port);
  for (;; wall.sleep_until(wall.now() + beat_period)) {
    Failures failures = shut_off_and_confirm(*instrument, Clock(clock_rate));
    if (failures.empty() || wall.now() > retry_time) return failures;
  }
}

/// All ports at once. Each is freed as soon as its instrument is done.
Failures rescue_rig(const Rig& rig, std::vector<Descriptor> ports) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(rescue_limit);
  std::vector<std::future<Failures>> rescues;
  rescues.reserve(ports.size());
  for (std::size_t i = 0; i < ports.size(); ++i) {
    rescues.push_back(in_background(
        [settings = rig.instruments[i], port = fcntl(ports[i].get(), F_DUPFD_CLOEXEC, 0),
         rate = rig.clock_rate.value_or(1)] { return rescue_instrument(settings, port, rate); }));
  }
  ports.clear();
  Failures failures;
  for (std::size_t i = 0; i < rescues.size(); ++i) {
    const InstrumentSettings& settings = rig.instruments[i];
    try {
      if (rescues[i].wait_until(deadline) != std::future_status::ready)
        throw InstrumentError("it did not confirm in time");
      for (auto& failure : rescues[i].get()) failures.push_back(std::move(failure));
    } catch (const std::exception& error) {
      if (moves_gas(settings))
        failures.push_back(fmt::format("{} on {}: {}", settings.name, settings.port, error.what()));
    }
  }
  return failures;
}

std::string rescue_outcome(const Rig& rig, const Failures& failures) {
  if (!failures.empty()) return "the shut-off failed: " + join(failures, "; ");
  // A hand valve may let in gas that passes no flow controller.
  if (rig.control.mode == RigControl::Mode::manual) return "close the leak valve, which the guard cannot do";
  return "the gas is confirmed off";
}

/// Any of these may wait for ever, so none waits for another.
void tell_everyone(const GuardOrders& orders, RunId run, const std::string& text, const Failures& failures) {
  if (!orders.notify_program.empty()) {
    attempt_briefly([orders, news = Notification{Notification::Kind::guard, text, !failures.empty(),
                                                 RunStatus::interrupted, run}] {
      send_notification(orders.notify_program, orders.store, news);
    });
  }
  if (!failures.empty())
    attempt_briefly([text] { syslog(LOG_CRIT, "gas may still be flowing: %s", text.c_str()); });
  attempt_briefly([text, failures] {
    if (failures.empty()) std::fprintf(stderr, "\nknudsen-guard: %s\n", text.c_str());
    report_unsafe(failures);
  });
}

int guard_rig(const GuardOrders& orders) {
  const Rig rig = parse_rig(orders.rig_text, orders.rig_file);
  Watched watched = keep_watch(rig.instruments.size());
  const std::string cause =
      watched.hung ? fmt::format("the program hung for {:g} s, and its guard ended it", hang_limit)
                   : "the program was killed, or crashed";
  if (watched.hung) end_hung_process(orders, cause);
  const Failures failures = rescue_rig(rig, std::move(watched.ports));
  std::future<void> settled;
  if (!orders.store.empty()) {
    settled = in_background(
        [orders, rig, failures] { settle_gas_marks(orders.store, rig, failures, orders.process); });
    settled.wait_for(std::chrono::seconds(1));  // so that whoever is told finds the mark up to date
  }
  tell_everyone(orders, watched.run, cause + "; " + rescue_outcome(rig, failures), failures);
  if (settled.valid()) settled.wait_for(std::chrono::seconds(30));
  return failures.empty() ? 0 : 3;
}

}  // namespace

void guard_if_started_as_guard(int argc, const char* const* argv) {
  struct stat passed {};
  const bool named = argc == 2 && argv[1] == guard_flag;
  if (!named || fstat(passed_descriptor, &passed) != 0 || !S_ISSOCK(passed.st_mode)) return;
  prctl(PR_SET_NAME, "knudsen-guard");  // so that a kill of knudsen by name misses it
  try {
    // A shutdown sends SIGTERM to everything, and the guard must outlast the run.
    for (const int number : {SIGINT, SIGTERM, SIGQUIT, SIGHUP, SIGPIPE, SIGXFSZ})
      std::signal(number, SIG_IGN);
    const std::string orders(std::istreambuf_iterator<char>(std::cin), {});
    _exit(guard_rig(decode_orders(orders)));  // threads that still wait are left behind
  } catch (const std::exception& error) {
    std::fprintf(stderr, "knudsen-guard: %s\n", error.what());
    _exit(1);
  }
}

}  // namespace knudsen
