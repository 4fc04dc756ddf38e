// Reading and commanding one Alicat controller among those on a port.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "drivers/instruments/alicat/alicat_profile.hpp"

namespace knudsen {

class AlicatUnit {
 public:
  /// `stop_streaming` is called when this unit is silent while some unit streams.
  AlicatUnit(Link& link, char id, AlicatStatement stated, std::function<void()> stop_streaming);

  [[nodiscard]] char id() const { return id_; }
  [[nodiscard]] bool answers();

  FlowUnitInfo info();
  FlowReading read();
  bool shows_no_flow();
  double set_flow(double flow);
  std::string setpoint_obstacle();
  void select_gas(std::string_view formula);
  void tare();
  /// Needs nothing to be known about the unit.
  void shut_off();

 private:
  using Check = std::function<bool(const AlicatFrame&)>;

  /// A set-point on its way to `aim`, in Pa m³/s.
  struct Ramp {
    double aim;
    double distance;
    Clock since_moved;
  };

  void learn_unit_once();

  /// Gives only a frame whose layout is confirmed.
  AlicatFrame poll();
  AlicatFrame ask_frame(const QueryOptions& how);
  bool confirms_layout(std::string_view line);
  [[nodiscard]] std::optional<AlicatFrame> own_frame(std::string_view line) const;
  /// Tries each spelling of a command until `done` holds, and gives the last frame either way.
  AlicatFrame command(const std::vector<std::string>& spellings, const Check& done);
  [[nodiscard]] double setpoint_in(const AlicatFrame& frame) const;
  /// Whether the set-point is on its way to `aim`, in the unit's own unit, or has got there.
  bool ramps_to(double aim, double full_scale);
  void follow_ramp(FlowReading& reading);
  bool hold_closed();
  [[nodiscard]] std::vector<std::string> spellings(const std::string& body) const;
  [[nodiscard]] InstrumentFault not_done(const std::string& body, std::string cause) const;

  Link& link_;
  char id_;
  AlicatProfile profile_;
  std::function<void()> stop_streaming_;

  int known_on_ = -1;             // Link::openings() at the time
  std::size_t number_count_ = 0;  // in each of its frames; 0 until known
  bool columns_are_known_ = false;
  double flow_digit_ = 0;  // the last of its mass flow, when its unit was learnt
  std::optional<Ramp> ramp_;
  bool is_held_by_us_ = false;
  LayoutMemory layout_;
  std::string last_line_;
};

}  // namespace knudsen
