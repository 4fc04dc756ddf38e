// The heater as a resistance thermometer.
#pragma once

#include <vector>

namespace knudsen {

struct CalibrationPoint {
  double temperature;  // K
  double resistance;   // Ω, of the heater alone

  bool operator==(const CalibrationPoint&) const = default;
};

/// T(R): a line through two points, or a least-squares parabola through more.
class HeaterCalibration {
 public:
  /// Throws InputError for fewer than two points, or a resistance that is not monotonic.
  explicit HeaterCalibration(std::vector<CalibrationPoint> points);

  [[nodiscard]] double temperature(double resistance) const;
  [[nodiscard]] double kelvin_per_ohm(double resistance) const;
  /// In order of temperature.
  [[nodiscard]] const std::vector<CalibrationPoint>& points() const { return points_; }
  [[nodiscard]] bool covers(double temperature) const;
  bool operator==(const HeaterCalibration&) const = default;

 private:
  std::vector<CalibrationPoint> points_;
  double centre_ = 0;
  double constant_ = 0;
  double linear_ = 0;
  double quadratic_ = 0;
};

struct HeaterState {
  double resistance;  // Ω
  double power;       // W
};

/// The leads lie inside the measured voltage, so their share is taken off both.
HeaterState heater_state(double voltage, double current, double lead_resistance);

}  // namespace knudsen
