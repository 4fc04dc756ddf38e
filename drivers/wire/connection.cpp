#include "drivers/wire/connection.hpp"

#include <fmt/format.h>

#include <utility>

#include "base/clock.hpp"
#include "base/text.hpp"
#include "drivers/wire/descriptor_port.hpp"
#include "drivers/wire/prologix.hpp"
#include "drivers/wire/replay.hpp"

namespace knudsen {
namespace {

void check_port_name(const std::string& port) {
  const bool is_url = port.find("://") != std::string::npos;
  if (is_url ? parse_tcp_address(port) || port.starts_with(replay_scheme) : !port.empty()) return;
  throw SettingError("port", fmt::format("port is \"{}\"; expected a device such as /dev/ttyUSB0, "
                                         "tcp://host:5025 or replay://trace-file",
                                         printable(port)));
}

std::unique_ptr<Replay> load_replay(const InstrumentSettings& settings) {
  const std::string path = settings.port.substr(replay_scheme.size());
  auto entries = read_trace(path, settings.name);
  if (entries.empty()) {
    throw InputError(
        fmt::format("the trace {} has nothing for \"{}\"; name the instrument as it was recorded",
                    printable(path), printable(settings.name)));
  }
  return std::make_unique<Replay>(std::move(entries), Replay::Match::also_older);
}

}  // namespace

Connection::Connection(const InstrumentSettings& settings, InstrumentContext context,
                       const Protocol& protocol)
    : name_(settings.name),
      address_(settings.port),
      serial_(protocol.serial),
      gpib_(protocol.gpib),
      context_(std::move(context)),
      port_text_(printable(address_)),
      over_network_(address_.starts_with(tcp_scheme)) {
  check_port_name(address_);
  if (address_.starts_with(replay_scheme)) {
    try {
      replay_ = load_replay(settings);
    } catch (const InputError& error) {
      throw SettingError("port", error.what());
    }
    over_network_ = replay_->recorded_over_network();
  } else if (gpib_) {
    port_text_ += fmt::format(", GPIB address {}", *gpib_);
  } else if (!over_network_) {
    port_text_ += ", " + describe(serial_);
  }
  description_ = fmt::format("{} ({} on {})", printable(name_), settings.driver, port_text_);
}

Connection::~Connection() { close(); }

std::unique_ptr<Port> Connection::make_port() const {
  if (!gpib_ || replay_) return make_stream();
  return open_gpib_port(
      address_, *gpib_, [this] { return make_stream(); },
      [this](std::string_view note) { trace(Trace::Mark::note, note); });
}

std::unique_ptr<Port> Connection::make_stream() const {
  if (context_.open_port) return context_.open_port();
  if (replay_) return replay_->open();
  if (const auto address = parse_tcp_address(address_)) return open_tcp_port(*address, connect_wait_);
  return open_serial_port(address_, serial_);
}

void Connection::open() {
  if (port_) return;
  try {
    install(make_port());
  } catch (const PortError& error) {
    trace(Trace::Mark::lost, error.what());
    const bool in_use = dynamic_cast<const PortInUse*>(&error) != nullptr;
    throw fault(in_use ? InstrumentFault::Kind::in_use : InstrumentFault::Kind::unavailable,
                fmt::format("cannot open the port: {}", error.what()),
                in_use || context_.cause_of_absence.empty() ? error.likely_cause : context_.cause_of_absence);
  }
  if (std::exchange(was_lost_, false)) report("reconnected", "the port is back");
}

void Connection::adopt(int descriptor) {
  if (descriptor < 0 || descriptor == this->descriptor()) return;
  release();
  install(make_descriptor_port(Descriptor(descriptor)));
  if (gpib_) set_closing_bytes(gpib_go_to_local(*gpib_), false);
}

void Connection::install(std::unique_ptr<Port> port) {
  port_ = std::move(port);
  ++openings_;
  last_sent_.clear();
  trace(Trace::Mark::opened, port_text_);
  if (context_.on_port) context_.on_port(port_->descriptor());
}

void Connection::release() {
  if (!port_) return;
  const auto port = std::move(port_);
  if (context_.on_port) context_.on_port(-1);
}

void Connection::set_closing_bytes(std::string bytes, bool are_answered) {
  closing_bytes_ = std::move(bytes);
  closing_is_answered_ = are_answered;
}

void Connection::hang_up() {
  if (!port_) return;
  report("retry", "no good reply; closing the port, to open it again");
  release();
  // A gateway that serves one session at a time needs a moment to see that the last has ended.
  if (over_network_ && !replay_) Clock().sleep_until(0.05);
}

void Connection::close() {
  try {
    if (port_ && !closing_bytes_.empty()) {
      write(closing_bytes_, 0.2);
      if (closing_is_answered_) read(0.2);
    }
    release();
  } catch (const std::exception&) {
    port_.reset();  // An instrument that has gone needs no closing command.
  }
}

void Connection::lose(const PortError& error) {
  trace(Trace::Mark::lost, error.what());
  release();
  was_lost_ = true;
  const std::string when = last_sent_.empty() ? "" : " after sending " + quote_bytes(last_sent_);
  const std::string symptom = fmt::format("lost the port{}: {}", when, error.what());
  report("lost", symptom);
  throw fault(InstrumentFault::Kind::unavailable, symptom, error.likely_cause);
}

void Connection::write(std::string_view bytes, double wait) {
  open();
  last_sent_ = bytes;
  try {
    // Bytes that a handshake holds back show as a missing reply.
    port_->write(bytes, wait);
  } catch (const PortError& error) {
    lose(error);
  }
  trace(Trace::Mark::sent, bytes);
}

std::string Connection::read(double wait) {
  open();
  std::string bytes;
  try {
    bytes = port_->read(wait);
  } catch (const PortError& error) {
    lose(error);
  }
  if (!bytes.empty() || wait > 0) trace(bytes.empty() ? Trace::Mark::silence : Trace::Mark::received, bytes);
  return bytes;
}

void Connection::restart_output() {
  if (port_) port_->restart_output();
}

void Connection::trace(Trace::Mark mark, std::string_view bytes) const {
  if (context_.trace) context_.trace->record(name_, mark, bytes);
}

void Connection::report(std::string_view kind, std::string_view message) {
  trace(Trace::Mark::note, replace_all(message, "\"", "'"));
  if (context_.on_event)
    context_.on_event({name_, std::string(kind), fmt::format("{}: {}", printable(name_), message)});
}

InstrumentFault Connection::fault(InstrumentFault::Kind kind, std::string_view symptom,
                                  std::string likely_cause) const {
  return {kind, fmt::format("{}: {}", description_, symptom), std::move(likely_cause)};
}

InstrumentFault Connection::replaced(std::string_view expected, std::string_view found) const {
  return fault(InstrumentFault::Kind::replaced,
               fmt::format("it was {} and is now {}", quote_bytes(expected), quote_bytes(found)),
               "cables or adapters were swapped; put them back, and name ports by /dev/serial/by-id");
}

}  // namespace knudsen
