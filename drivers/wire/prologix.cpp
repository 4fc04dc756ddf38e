#include "drivers/wire/prologix.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <chrono>
#include <condition_variable>
#include <map>
#include <mutex>
#include <utility>

#include "base/clock.hpp"
#include "base/descriptor.hpp"
#include "base/heartbeat.hpp"
#include "base/text.hpp"
#include "drivers/wire/framer.hpp"

namespace knudsen {
namespace {

constexpr int gpib_read_ms = 500;       // then the adapter stops listening, without a word
constexpr double adapter_patience = 1;  // s, for what the adapter does by itself

/// Whoever has the turn may use `port` and `address`.
struct GpibBus {
  std::unique_ptr<Port> port;  // null while the adapter is closed
  int address = -1;
  int openings = 0;

  std::mutex mutex;
  std::condition_variable turn_ended;
  unsigned turns_asked = 0;
  unsigned turns_ended = 0;
};

/// Turns go in order, so that the retries of a dead instrument starve no other.
class BusTurn {
 public:
  explicit BusTurn(GpibBus& bus) : bus_(bus) {
    std::unique_lock lock(bus.mutex);
    const unsigned turn = bus.turns_asked++;
    while (!bus.turn_ended.wait_for(lock, std::chrono::duration<double>(beat_period),
                                    [&] { return bus.turns_ended == turn; })) {
      lock.unlock();
      beat();
      lock.lock();
    }
  }
  BusTurn(const BusTurn&) = delete;
  BusTurn& operator=(const BusTurn&) = delete;
  ~BusTurn() {
    const std::lock_guard lock(bus_.mutex);
    ++bus_.turns_ended;
    bus_.turn_ended.notify_all();
  }

 private:
  GpibBus& bus_;
};

std::shared_ptr<GpibBus> gpib_bus_on(const std::string& port) {
  static std::mutex mutex;
  static std::map<std::string, std::weak_ptr<GpibBus>> buses;
  const std::lock_guard lock(mutex);
  auto bus = buses[port].lock();
  if (!bus) buses[port] = bus = std::make_shared<GpibBus>();
  return bus;
}

/// The adapter ends the line itself, and would take a bare "+" for its own.
std::string gpib_data_line(std::string_view bytes) {
  std::string line;
  for (const char c : bytes.substr(0, bytes.find_last_not_of("\r\n") + 1)) {
    if (c == '\r' || c == '\n' || c == '\x1b' || c == '+') line += '\x1b';
    line += c;
  }
  return line + '\n';
}

bool is_adapter_version(std::string_view line) {
  const std::string text = lowercase(line);
  return text.find("prologix") != std::string::npos || text.find("gpib") != std::string::npos;
}

class GpibPort final : public Port {
 public:
  GpibPort(std::shared_ptr<GpibBus> bus, int address,
           const std::function<std::unique_ptr<Port>()>& open_adapter,
           std::function<void(std::string_view)> note)
      : bus_(std::move(bus)), address_(address), note_(std::move(note)) {
    const BusTurn turn(*bus_);
    if (!bus_->port) {
      bus_->port = open_adapter();
      ++bus_->openings;
    }
    opening_ = bus_->openings;
    // A copy, so that its number stays good when another instrument finds the adapter gone.
    descriptor_ = Descriptor(fcntl(bus_->port->descriptor(), F_DUPFD_CLOEXEC, 0));
    use_adapter([this] { set_up_adapter(); });
  }

  ~GpibPort() override {
    try {
      const BusTurn turn(*bus_);
      use_adapter([this] {
        bus_->address = address_;
        tell(gpib_go_to_local(address_));
      });
    } catch (const std::exception&) {
      return;  // The adapter has gone.
    }
  }

  bool write(std::string_view bytes, double wait) override {
    const BusTurn turn(*bus_);
    reply_is_due_ = bytes.find('?') != std::string_view::npos;
    use_adapter([&] {
      select();
      if (!bus_->port->write(gpib_data_line(bytes), wait)) throw deaf();
    });
    return true;
  }

  /// An instrument that is made to talk with nothing to say logs an error, so only a query is followed up.
  std::string read(double wait) override {
    if (wait <= 0 || !std::exchange(reply_is_due_, false)) return {};
    const BusTurn turn(*bus_);
    std::string reply;
    use_adapter([&] {
      select();
      const Clock wall;
      do {
        reply = listen_once();
      } while (reply.empty() && wall.now() < wait);  // a slow scan outlasts the adapter's timeout
      if (reply.empty()) tell("++clr\n");            // or it would come as the reply to the next query
    });
    return reply;
  }

  [[nodiscard]] int descriptor() const override { return descriptor_.get(); }

 private:
  /// A failure closes the adapter for all its instruments; the first to try again opens it.
  void use_adapter(const std::function<void()>& action) {
    if (!bus_->port || bus_->openings != opening_) throw PortError("the GPIB adapter was lost");
    try {
      action();
    } catch (const PortError&) {
      bus_->port.reset();
      throw;
    }
  }

  void set_up_adapter() {
    tell("++savecfg 0\n");  // first, or each setting wears its EEPROM
    for (const char* setting : {"++mode 1\n", "++auto 0\n", "++eoi 1\n", "++eos 2\n", "++eot_enable 0\n"})
      tell(setting);
    tell(fmt::format("++read_tmo_ms {}\n", gpib_read_ms));
    await_adapter();
    bus_->address = -1;
    select();
    tell("++clr\n");
  }

  void tell(const std::string& lines) {
    note_(lines);
    if (!bus_->port->write(lines, adapter_patience)) throw deaf();
  }

  void select() {
    if (std::exchange(bus_->address, address_) != address_) tell(fmt::format("++addr {}\n", address_));
  }

  std::string listen_once() {
    for (int i = 0; i < 16 && !bus_->port->read(0).empty(); ++i) continue;  // nobody asked for that
    tell("++read eoi\n");
    std::string reply;
    const Clock wall;
    while (!reply.ends_with('\n')) {
      const double left = 1.2e-3 * gpib_read_ms - wall.now();
      const std::string bytes = left > 0 ? bus_->port->read(left) : "";
      if (bytes.empty()) return await_adapter(reply);
      reply += bytes;
    }
    return reply;
  }

  /// The adapter works in order: once it has told its version, no reply is left on its way that could pass
  /// for another instrument's. Gives the lines that came first.
  std::string await_adapter(std::string_view so_far = {}) {
    tell("++ver\n");
    Framer framer("", false);
    framer.feed(so_far);
    std::string lines;
    for (const Clock wall; wall.now() < adapter_patience;) {
      const std::string bytes = bus_->port->read(adapter_patience - wall.now());
      if (bytes.empty()) break;
      framer.feed(bytes);
      while (const auto frame = framer.next()) {
        if (is_adapter_version(frame->text)) return lines;
        if (!frame->text.empty()) lines += frame->text + '\n';
      }
    }
    throw deaf();
  }

  static PortError deaf() {
    return PortError("no Prologix adapter answers \"++ver\"",
                     "check `port` and `adapter`; the Ethernet model listens on port 1234");
  }

  std::shared_ptr<GpibBus> bus_;
  int address_;
  std::function<void(std::string_view)> note_;
  int opening_ = 0;
  Descriptor descriptor_;
  bool reply_is_due_ = false;
};

}  // namespace

std::unique_ptr<Port> open_gpib_port(const std::string& port, int address,
                                     const std::function<std::unique_ptr<Port>()>& open_adapter,
                                     std::function<void(std::string_view)> note) {
  return std::make_unique<GpibPort>(gpib_bus_on(port), address, open_adapter, std::move(note));
}

std::string gpib_go_to_local(int address) { return fmt::format("++addr {}\n++loc\n", address); }

}  // namespace knudsen
