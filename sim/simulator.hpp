// The simulated rig: its instruments answer on their ports, from a thread, for as long as this lives.
// See docs/reference/simulator.md.
#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "sim/apparatus/apparatus.hpp"

namespace knudsen::sim {

class Simulator {
 public:
  /// Ready on return. Throws InputError for a bad rig.
  explicit Simulator(const SimulatedRig& rig = {});
  Simulator(const Simulator&) = delete;
  Simulator& operator=(const Simulator&) = delete;
  ~Simulator();

  [[nodiscard]] std::string rig_text() const;
  /// The `port` of an instrument, by its name in the rig file.
  [[nodiscard]] std::string port(std::string_view name) const;

  [[nodiscard]] State state();
  /// What a person at the bench can do: "valve P", "bridge on|off", "pump on|off", "bath T",
  /// "fault F" (timed from now) or "repair". Throws InputError.
  void operate(std::string_view command);

 private:
  struct Bench;
  std::unique_ptr<Bench> bench_;
};

}  // namespace knudsen::sim
