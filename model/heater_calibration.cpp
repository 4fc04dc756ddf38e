#include "model/heater_calibration.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/statistics.hpp"

namespace knudsen {

HeaterCalibration::HeaterCalibration(std::vector<CalibrationPoint> points) : points_(std::move(points)) {
  std::sort(points_.begin(), points_.end(),
            [](const auto& a, const auto& b) { return a.temperature < b.temperature; });
  if (points_.size() < 2) throw InputError("the heater's calibration needs at least two points");
  const double sense = points_.back().resistance - points_.front().resistance;
  for (std::size_t i = 1; i < points_.size(); ++i) {
    const double step = points_[i].resistance - points_[i - 1].resistance;
    if (step * sense <= 0 || points_[i].temperature == points_[i - 1].temperature) {
      throw InputError(
          "the heater's calibration needs distinct temperatures, and a resistance that changes one way with "
          "them");
    }
  }

  std::vector<double> resistance;
  std::vector<double> temperature;
  for (const auto& point : points_) {
    resistance.push_back(point.resistance);
    temperature.push_back(point.temperature);
  }
  const Trend line = fit_trend(resistance, temperature);
  centre_ = line.x_mean;
  constant_ = line.y_mean;
  linear_ = line.slope.value;
  if (points_.size() == 2) return;

  // The parabola is that line, plus a multiple of the part of x² which no line explains.
  std::vector<double> bend(points_.size());
  for (std::size_t i = 0; i < bend.size(); ++i) bend[i] = std::pow(resistance[i] - centre_, 2);
  const Trend explained = fit_trend(resistance, bend);
  for (std::size_t i = 0; i < bend.size(); ++i)
    bend[i] -= explained.y_mean + explained.slope.value * (resistance[i] - centre_);
  quadratic_ = fit_trend(bend, temperature).slope.value;
  constant_ -= quadratic_ * explained.y_mean;
  linear_ -= quadratic_ * explained.slope.value;
}

double HeaterCalibration::temperature(double resistance) const {
  const double x = resistance - centre_;
  return constant_ + (linear_ + quadratic_ * x) * x;
}

double HeaterCalibration::kelvin_per_ohm(double resistance) const {
  return linear_ + 2 * quadratic_ * (resistance - centre_);
}

bool HeaterCalibration::covers(double temperature) const {
  return temperature >= points_.front().temperature && temperature <= points_.back().temperature;
}

HeaterState heater_state(double voltage, double current, double lead_resistance) {
  // Magnitudes, so that leads connected the other way round do no harm.
  const double resistance = std::abs(voltage / current) - lead_resistance;
  return {resistance, std::abs(voltage * current) - current * current * lead_resistance};
}

}  // namespace knudsen
