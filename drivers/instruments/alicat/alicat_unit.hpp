// One Alicat controller among those on a port.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "drivers/controls.hpp"
#include "drivers/instruments/alicat/alicat_replies.hpp"
#include "drivers/wire/link.hpp"

namespace knudsen {

/// What the rig file says, for a unit that does not tell.
struct AlicatStatement {
  std::string flow_unit;
  std::optional<AlicatColumns> columns;
  std::optional<double> full_scale;  // Pa m³/s
};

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
  void learn_identity();
  void learn_columns(const std::string& line);
  void learn_scale(const std::string& line);
  void assume_scale(const std::string& line);
  std::vector<AlicatRow> table(char letter);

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
  [[nodiscard]] double flow_unit() const;
  [[nodiscard]] bool may_be_gp() const { return firmware_.empty() || firmware_.starts_with("GP"); }
  [[nodiscard]] bool is_basis() const { return firmware_.starts_with("BASIS"); }

  Link& link_;
  char id_;
  AlicatStatement stated_;
  std::function<void()> stop_streaming_;

  int known_on_ = -1;             // Link::openings() at the time
  std::size_t number_count_ = 0;  // in each of its frames; 0 until known
  AlicatColumns columns_;
  bool columns_are_listed_ = false;  // by the unit, at some time
  bool columns_are_known_ = false;
  double flow_digit_ = 0;  // the last of its mass flow, when its unit was learnt
  std::optional<Ramp> ramp_;
  bool is_held_by_us_ = false;
  LayoutMemory layout_;
  std::string firmware_;
  std::string model_;
  std::string serial_;
  std::optional<double> full_scale_;
  std::string last_line_;
};

}  // namespace knudsen
