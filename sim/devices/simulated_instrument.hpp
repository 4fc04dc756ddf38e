// One [instrument] of the rig: the devices behind one link, and the faults of that line.
#pragma once

#include <map>

#include "sim/devices/device.hpp"
#include "sim/devices/link.hpp"

namespace knudsen::sim {

enum class Framing {
  line,     // a command ends in CR or LF
  cr,       // in CR alone
  enquiry,  // is a line, or a lone ENQ
  mks,      // ends in ";FF"
  letter,   // is one letter, with no terminator
};

struct InstrumentPlan {
  std::string name;
  std::string driver;
  int baud = 9600;
  Framing framing = Framing::line;
  std::vector<std::unique_ptr<Device>> devices;
  std::vector<Signal> signals;         // that it reads
  std::vector<InstrumentPlan> on_bus;  // of a GPIB adapter, which holds their devices
};

/// Times here are seconds of wall time, as the drivers' timeouts are.
class SimulatedInstrument {
 public:
  SimulatedInstrument(InstrumentPlan plan, std::unique_ptr<Link> link, std::uint64_t seed);

  [[nodiscard]] const InstrumentPlan& plan() const { return plan_; }
  [[nodiscard]] const Link& link() const { return *link_; }

  /// Reads and answers the commands that have come.
  void listen(const Apparatus& apparatus, double now);
  /// Does what is due unasked: unplugs and returns, streams, and sends late replies.
  void do_due_work(const Apparatus& apparatus, double now);
  /// When `do_due_work` next has something to send; infinity if never.
  [[nodiscard]] double next_due() const;

 private:
  std::optional<std::string> take_command();
  void ask(std::size_t device, std::string_view command, const Apparatus& apparatus, double now);
  std::string garbled(std::string reply, std::string_view command);
  void send(std::string bytes);

  InstrumentPlan plan_;
  std::unique_ptr<Link> link_;
  Random random_;
  bool plugged_ = true;
  bool was_deafened_ = false;
  std::string heard_;
  std::multimap<double, std::string> late_replies_;
  std::vector<double> busy_until_;  // by device, for each answers in order
  double next_frame_ = 0;
};

}  // namespace knudsen::sim
