// Readings and points that were made with the recorded Setup, brought to the Setup now in force.
#pragma once

#include "model/measurement.hpp"
#include "model/setup/setup.hpp"

namespace knudsen {

/// One channel's conversion, then and now.
class ChannelCorrection {
 public:
  /// Throws InputError if the Setup now describes another kind of signal than was recorded.
  ChannelCorrection(const Setup& setup, std::string_view channel, RunOrigin origin);

  [[nodiscard]] double operator()(double value, double raw) const;
  /// For a value whose raw reading was not kept.
  [[nodiscard]] double operator()(double value) const;
  /// Whether it changes any reading that an instrument gave.
  [[nodiscard]] bool converts() const { return converts_; }

 private:
  std::optional<RigChannel> recorded_;
  std::optional<RigChannel> now_;
  bool imported_;
  bool converts_ = false;
};

/// For points that have no samples behind them. Gives a warning for each change that cannot reach them,
/// and throws InputError where passing over it would give a wrong number.
std::vector<std::string> correct_points(std::vector<Point>& points, const Setup& setup,
                                        bool baseline_unknown);

}  // namespace knudsen
