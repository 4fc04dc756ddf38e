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

class AlicatUnit {
 public:
  /// `stop_streaming` is called when this unit is silent while some unit streams.
  AlicatUnit(Link& link, char id, std::optional<double> full_scale, std::function<void()> stop_streaming);

  [[nodiscard]] char id() const { return id_; }
  [[nodiscard]] bool answers();

  FlowUnitInfo info();
  FlowReading read();
  double set_flow(double flow);
  std::string setpoint_obstacle();
  void select_gas(std::string_view formula);
  void tare();
  /// Needs nothing to be known about the unit.
  void shut_off();

 private:
  using Check = std::function<bool(const AlicatFrame&)>;

  void learn_unit_once();
  void learn_identity();
  void learn_scale();
  std::vector<AlicatRow> table(char letter);

  /// Gives only a frame whose layout is confirmed.
  AlicatFrame poll();
  AlicatFrame ask_frame(const QueryOptions& how);
  bool confirms_layout(std::string_view line);
  [[nodiscard]] std::optional<AlicatFrame> own_frame(std::string_view line) const;
  /// Tries each spelling of a command until `done` holds, and gives the last frame either way.
  AlicatFrame command(const std::vector<std::string>& spellings, const Check& done);
  [[nodiscard]] std::vector<std::string> spellings(const std::string& body) const;
  [[nodiscard]] InstrumentFault not_done(const std::string& body, std::string cause) const;
  [[nodiscard]] double flow_unit() const;
  [[nodiscard]] bool may_be_gp() const { return firmware_.empty() || firmware_.starts_with("GP"); }

  Link& link_;
  char id_;
  std::function<void()> stop_streaming_;

  int known_on_ = -1;             // Link::openings() at the time
  std::size_t number_count_ = 0;  // in each of its frames; 0 until known
  AlicatColumns columns_;
  LayoutMemory layout_;
  std::string firmware_;
  std::string model_;
  std::string serial_;
  std::optional<double> full_scale_;
  bool full_scale_reported_ = false;
  std::string last_line_;
};

}  // namespace knudsen
