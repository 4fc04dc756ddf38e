// The heater's resistance at several bath temperatures, with the bridge off.
#pragma once

#include "daq/bench/watch.hpp"

namespace knudsen {

struct HeaterReading {
  Estimate temperature;  // K, of the bath
  Estimate resistance;   // Ω, of the heater without its leads
  double power = 0;      // W that a sensing current put into it; 0 if an ohmmeter read it
};

class HeaterCalibrator {
 public:
  /// Reads the heater as V/I if a sensing current flows, and otherwise with the meter in four-wire ohms,
  /// on the input given or that of the heater's voltage. Throws if the bridge is on.
  HeaterCalibrator(LiveRig& live, const std::optional<std::string>& ohms_input);

  [[nodiscard]] bool uses_ohmmeter() const { return ohms_.has_value(); }

  /// Waits until the bath has left every earlier temperature, and it and the heater have both held still
  /// for twice `duration`, and averages the second half. The uncertainties hold the scatter, the meter's
  /// specification and the rig's t_cold.
  HeaterReading next(const std::vector<HeaterReading>& earlier, double duration, const Progress& progress);

 private:
  void wire_ohmmeter(const std::optional<std::string>& input);
  [[nodiscard]] double resistance_in(const Snapshot& snapshot) const;
  [[nodiscard]] HeaterReading average(const std::vector<Snapshot>& snapshots) const;
  [[nodiscard]] double meter_error(const Snapshot& snapshot) const;

  LiveRig& live_;
  std::optional<Input> ohms_;
};

struct CalibrationResult {
  HeaterCalibration curve;
  /// K: the largest uncertainty of a reading, with the scatter about the curve if there are spare points.
  double u_temperature = 0;
};

/// Throws InputError for fewer than two readings, or a resistance that does not follow the bath.
CalibrationResult fit_calibration(const std::vector<HeaterReading>& readings);

/// The lines for the rig file.
std::string calibration_lines(const CalibrationResult& result);

}  // namespace knudsen
