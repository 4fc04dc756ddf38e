// What one Alicat controller is: its firmware, the columns of its frames, and its unit and range of flow.
#pragma once

#include "drivers/instruments/alicat/alicat_replies.hpp"
#include "drivers/wire/link.hpp"

namespace knudsen {

/// What the rig file says, for a unit that does not tell.
struct AlicatStatement {
  std::string flow_unit;
  std::optional<AlicatColumns> columns;
  std::optional<double> full_scale;  // Pa m³/s
};

class AlicatProfile {
 public:
  AlicatProfile(Link& link, char id, AlicatStatement stated);

  // These ask the unit, in this order, and throw InstrumentFault. `line` is a frame of `count` numbers.
  void learn_identity();
  void learn_columns(const std::string& line, std::size_t count);
  void learn_scale(const std::string& line);
  void forget_flow_unit();

  [[nodiscard]] FlowUnitInfo info() const;
  /// In Pa m³/s. Throws InstrumentFault unless flow and set-point are in the same unit of flow.
  [[nodiscard]] double flow_unit() const;
  [[nodiscard]] std::size_t flow_column() const { return columns_.mass_flow; }
  [[nodiscard]] std::size_t setpoint_column() const { return columns_.setpoint; }
  [[nodiscard]] bool may_be_gp() const { return firmware_.empty() || firmware_.starts_with("GP"); }
  [[nodiscard]] bool is_basis() const { return firmware_.starts_with("BASIS"); }
  [[nodiscard]] bool is_at_least(int major, int minor) const {
    return alicat_is_at_least(firmware_, major, minor);
  }

 private:
  std::vector<AlicatRow> table(char letter);
  void find_columns(const std::string& line);
  void assume_scale(const std::string& line);

  Link& link_;
  char id_;
  AlicatStatement stated_;
  std::string firmware_;
  std::string model_;
  std::string serial_;
  AlicatColumns columns_;
  bool columns_are_listed_ = false;  // by the unit, at some time
  std::optional<double> full_scale_;
};

}  // namespace knudsen
