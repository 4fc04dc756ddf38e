// What can be made to go wrong on the simulated rig.
#pragma once

#include <limits>
#include <string>
#include <string_view>
#include <vector>

namespace knudsen::sim {

struct Fault {
  enum class Kind {
    silence,
    garbage,
    late,
    unplug,
    deaf,
    overload,
    stuck_valve,
    empty_cylinder,
    air_leak,
    bath_drift,
    surface_drift,
  };

  Kind kind = Kind::silence;
  double start = 0;  // s of bench time
  double duration = std::numeric_limits<double>::infinity();
  std::string target;  // an instrument, a channel or a gas; empty for all of them
  double size = 0;     // late: s of wall time; air leak: Pa m³/s; drifts: K, or a share of α, per hour
  double share = 1;    // of the replies that silence, garbage or lateness strikes

  [[nodiscard]] double end() const { return start + duration; }
  [[nodiscard]] bool applies_to(std::string_view name) const { return target.empty() || target == name; }
};

/// "KIND[,at=TIME][,for=TIME][,on=NAME][,size=X][,share=X]". Throws InputError.
Fault parse_fault(std::string_view text);
std::string_view fault_name(Fault::Kind kind);

class FaultSchedule {
 public:
  void add(Fault fault) { faults_.push_back(std::move(fault)); }
  void clear() { faults_.clear(); }

  /// The first of that kind which strikes `name` at that time, or null.
  [[nodiscard]] const Fault* active(Fault::Kind kind, std::string_view name, double time) const;
  /// The next start or end after `time`; infinity if there is none.
  [[nodiscard]] double next_change(double time) const;

 private:
  std::vector<Fault> faults_;
};

}  // namespace knudsen::sim
