#pragma once

#include "tests/support/program.hpp"

namespace knudsen::test {

/// `knudsen sim`, running in `dir` and ready. Stopped when this goes.
class Simulator {
 public:
  /// `flags` are those of `knudsen sim`; the speed is 500 unless they give one.
  explicit Simulator(const TempDir& dir, const std::vector<std::string>& flags = {});
  Simulator(const Simulator&) = delete;
  Simulator& operator=(const Simulator&) = delete;
  ~Simulator();

  /// The path of its rig file.
  [[nodiscard]] const std::string& rig() const { return rig_; }
  /// "valve 0.3 Pa", "bridge off", "pump off", "bath 45 degC", "fault silence,for=1min", "repair".
  /// Returns once it has taken effect, and throws if it is refused.
  void operate(const std::string& command);
  /// The truth: time, gas_off, pressure, partial_pressures{}, flows{}, heater_temperature and more.
  [[nodiscard]] nlohmann::json status();
  /// No flow controller and no pressure controller is told to pass gas.
  [[nodiscard]] bool gas_off() { return status().at("gas_off"); }
  [[nodiscard]] Process& process() { return process_; }

 private:
  std::string ask(const std::string& command);

  std::string rig_;
  Process process_;
};

}  // namespace knudsen::test
