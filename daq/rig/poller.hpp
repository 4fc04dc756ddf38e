// Reads all of a rig's instruments at once, each on its own thread.
#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "base/clock.hpp"
#include "daq/rig/instrument_thread.hpp"
#include "daq/rig/scan_pace.hpp"
#include "daq/rig/snapshot.hpp"

namespace knudsen {

/// What one instrument gave in one poll.
struct InstrumentReadings {
  std::vector<ChannelReading> channels;
  std::vector<GasReading> gases;
  bool answered = true;  // at least in part
  double taken = 0;      // by the rig's clock
};

class Poller {
 public:
  Poller(const Rig& rig, const Clock& clock) : rig_(rig), clock_(clock) {}

  /// In the order of Rig::instruments, through which `index` counts.
  void add(std::unique_ptr<Instrument> instrument) { slots_.emplace_back(std::move(instrument)); }
  InstrumentThread& thread(std::size_t index) { return slots_[index].thread; }

  /// An instrument that has failed is retried in the background and holds up no later poll.
  Snapshot poll(Scan scan);

 private:
  struct Slot {
    explicit Slot(std::unique_ptr<Instrument> instrument) : thread(std::move(instrument)) {}

    InstrumentReadings latest;
    InstrumentReadings retry;  // the thread's, while it is busy
    bool retrying = false;
    InstrumentThread thread;
  };

  /// Starts or collects a background attempt. True once the instrument has answered again.
  bool has_recovered(Slot& slot);
  /// False if an instrument has just stopped answering.
  bool read_all(Scan scan);
  [[nodiscard]] Snapshot assemble() const;

  const Rig& rig_;
  const Clock& clock_;
  std::deque<Slot> slots_;
};

}  // namespace knudsen
