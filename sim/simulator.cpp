#include "sim/simulator.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/eventfd.h>

#include <algorithm>
#include <csignal>
#include <mutex>
#include <thread>

#include "base/clock.hpp"
#include "base/descriptor.hpp"
#include "base/error.hpp"
#include "base/scratch_folder.hpp"
#include "base/text.hpp"
#include "base/units.hpp"
#include "sim/wiring.hpp"

namespace knudsen::sim {
namespace {

ScratchFolder make_port_folder() {
  try {
    return ScratchFolder(std::filesystem::absolute(std::filesystem::temp_directory_path()));
  } catch (const std::system_error& error) {
    throw InstrumentError(fmt::format("{}; set TMPDIR to a folder that you may write to", error.what()));
  }
}

bool parse_on_or_off(std::string_view word) {
  if (word != "on" && word != "off")
    throw InputError(fmt::format("expected on or off, not \"{}\"", printable(word)));
  return word == "on";
}

double parse_within(std::string_view text, Dimension dimension, double least, double most,
                    std::string_view unit) {
  const double value = parse_quantity(text, dimension);
  if (value < least || value > most)
    throw InputError(fmt::format("expected {:g} to {:g} {}", least, most, unit));
  return value;
}

}  // namespace

struct Simulator::Bench {
  explicit Bench(SimulatedRig wanted) : rig(std::move(wanted)), apparatus(rig), clock(rig.speed) {
    for (InstrumentPlan& plan : plan_instruments(rig, apparatus)) {
      auto link =
          rig.tcp ? make_socket_link() : make_terminal_link(port_folder.path + '/' + plan.name, plan.baud);
      instruments.emplace_back(std::move(plan), std::move(link), rig.seed + instruments.size() + 1);
    }
    for (const Fault& fault : rig.faults) apparatus.add_fault(with_checked_target(fault, rig, instruments));
    catch_up();
  }

  /// Brings the rig to the present, and gives that as wall time.
  double catch_up() {
    apparatus.advance_to(clock.now());
    const double now = apparatus.time() / rig.speed;
    for (SimulatedInstrument& instrument : instruments) instrument.do_due_work(apparatus, now);
    return now;
  }

  /// In ms. With nothing due, the thread all but sleeps until a command comes.
  [[nodiscard]] int poll_timeout() const {
    double due = apparatus.faults().next_change(apparatus.time()) / rig.speed;
    for (const SimulatedInstrument& instrument : instruments) due = std::min(due, instrument.next_due());
    return static_cast<int>(std::clamp(std::ceil(1e3 * (due - clock.now() / rig.speed)), 0.0, 6e4));
  }

  void serve() {
    std::unique_lock lock(mutex);
    while (!stopping) {
      std::vector<pollfd> watched{{.fd = wake_up.get(), .events = POLLIN}};
      std::vector<SimulatedInstrument*> owners{nullptr};
      for (SimulatedInstrument& instrument : instruments) {
        for (const int descriptor : instrument.link().descriptors()) {
          watched.push_back({.fd = descriptor, .events = POLLIN});
          owners.push_back(&instrument);
        }
      }
      const int timeout = poll_timeout();
      lock.unlock();
      ::poll(watched.data(), watched.size(), timeout);
      lock.lock();

      eventfd_t count = 0;
      if (watched.front().revents != 0) ::eventfd_read(wake_up.get(), &count);
      const double now = catch_up();
      for (std::size_t i = 1; i < watched.size(); ++i) {
        if (watched[i].revents != 0) owners[i]->listen(apparatus, now);
      }
    }
  }

  /// A failure takes the ports away, so that the host notices, and is thrown to the next caller.
  void serve_or_fail() {
    sigset_t all;
    ::sigfillset(&all);
    ::pthread_sigmask(SIG_BLOCK, &all, nullptr);
    try {
      serve();
    } catch (...) {
      const std::lock_guard lock(mutex);
      failure = std::current_exception();
      instruments.clear();
    }
  }

  /// Locks the rig, brought to the present, and has the thread look at it again afterwards.
  [[nodiscard]] std::unique_lock<std::mutex> visit() {
    std::unique_lock lock(mutex);
    if (failure) std::rethrow_exception(failure);
    catch_up();
    ::eventfd_write(wake_up.get(), 1);
    return lock;
  }

  void operate(std::string_view verb, std::string_view value) {
    if (verb == "valve") {
      if (rig.control != Control::manual)
        throw InputError("only a rig with --control manual has a hand valve");
      apparatus.hold_pressure(parse_within(value, Dimension::pressure, 0, atmosphere, "Pa"));
    } else if (verb == "bridge") {
      apparatus.switch_bridge(parse_on_or_off(value));
    } else if (verb == "pump") {
      apparatus.connect_pump(parse_on_or_off(value));
    } else if (verb == "bath") {
      apparatus.set_bath(parse_within(value, Dimension::temperature, zero_celsius, zero_celsius + 95, "K"));
    } else if (verb == "fault") {
      Fault fault = with_checked_target(parse_fault(value), rig, instruments);
      fault.start += apparatus.time();
      apparatus.add_fault(std::move(fault));
    } else if (verb == "repair" && value.empty()) {
      apparatus.clear_faults();
    } else {
      throw InputError("expected status, valve P, bridge on|off, pump on|off, bath T, fault F or repair");
    }
  }

  SimulatedRig rig;
  Apparatus apparatus;
  ScratchFolder port_folder = make_port_folder();
  std::vector<SimulatedInstrument> instruments;
  Clock clock;
  Descriptor wake_up{::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
  std::mutex mutex;
  bool stopping = false;
  std::exception_ptr failure;
  std::thread thread;
};

Simulator::Simulator(const SimulatedRig& rig) {
  validate(rig);
  bench_ = std::make_unique<Bench>(rig);
  bench_->thread = std::thread(&Bench::serve_or_fail, bench_.get());
}

Simulator::~Simulator() {
  {
    const std::lock_guard lock(bench_->mutex);
    bench_->stopping = true;
  }
  ::eventfd_write(bench_->wake_up.get(), 1);
  bench_->thread.join();
}

std::string Simulator::rig_text() const {
  const auto lock = bench_->visit();
  return rig_file_text(bench_->rig, bench_->instruments);
}

std::string Simulator::port(std::string_view name) const {
  const auto lock = bench_->visit();
  for (const SimulatedInstrument& instrument : bench_->instruments) {
    if (instrument.plan().name == name) return instrument.link().address();
  }
  throw InputError(fmt::format("the simulated rig has no instrument \"{}\"", printable(name)));
}

State Simulator::state() {
  const auto lock = bench_->visit();
  return bench_->apparatus.state();
}

void Simulator::operate(std::string_view command) {
  const auto lock = bench_->visit();
  command = trim(command);
  const std::string_view verb = command.substr(0, command.find(' '));
  bench_->operate(verb, trim(command.substr(verb.size())));
  bench_->catch_up();
}

}  // namespace knudsen::sim
