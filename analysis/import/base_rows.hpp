// Which of a raw table's rows at base pressure serve which of its points.
#pragma once

#include <vector>

#include "fitting/reduction/reduction.hpp"

namespace knudsen {

/// Wider than a thermostat wanders, and narrower than a step between set points.
bool same_temperatures(double t_hot, double t_cold, double other_hot, double other_cold);

/// Each row's place in the table stands for its time, as the start and end of its window.
class BaseRows {
 public:
  /// In the rows' order. Consecutive base rows at one temperature make one baseline.
  void add_base(const WindowAverage& row);
  void add_point(const WindowAverage& row);
  /// After the last row.
  void finish();

  [[nodiscard]] bool empty() const { return baselines_.empty(); }
  [[nodiscard]] bool only_at_other_temperatures(const WindowAverage& point) const {
    return !empty() && setting_of(place_of(point)) == 0;
  }
  /// Appends the one baseline of the point's ramp, or the two to interpolate between.
  void append_baselines(const WindowAverage& point, std::vector<WindowAverage>& averages) const;

 private:
  struct Place {
    double row, t_hot, t_cold;
  };
  /// The baselines at one pair of temperatures, and whether its points go on past them.
  struct Setting {
    std::vector<std::size_t> baselines;
    bool points_before = false;
    bool points_after = false;
  };

  static Place place_of(const WindowAverage& row) { return {row.window.start, row.t_hot, row.t_cold}; }
  static bool is_at(const WindowAverage& base, const Place& place) {
    return same_temperatures(base.t_hot, base.t_cold, place.t_hot, place.t_cold);
  }
  void close_baseline();
  /// 0, which holds every baseline, if none is at these temperatures.
  [[nodiscard]] std::size_t setting_of(const Place& place) const;

  std::vector<WindowAverage> open_;  // the base rows since the last point
  std::vector<WindowAverage> baselines_;
  std::vector<Place> points_;
  std::vector<Setting> settings_ = std::vector<Setting>(1);
};

}  // namespace knudsen
