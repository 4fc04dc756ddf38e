#include "analysis/import/base_rows.hpp"

#include <algorithm>
#include <cmath>

namespace knudsen {

bool same_temperatures(double t_hot, double t_cold, double other_hot, double other_cold) {
  const double tolerance = 0.03 * (t_hot - t_cold);
  return std::abs(other_hot - t_hot) <= tolerance && std::abs(other_cold - t_cold) <= tolerance;
}

void BaseRows::add_base(const WindowAverage& row) {
  if (!open_.empty() && !is_at(open_.front(), place_of(row))) close_baseline();
  open_.push_back(row);
}

void BaseRows::add_point(const WindowAverage& row) {
  close_baseline();
  points_.push_back(place_of(row));
}

void BaseRows::close_baseline() {
  if (open_.empty()) return;
  const auto column = [&](auto value_of) {
    std::vector<double> values(open_.size());
    std::transform(open_.begin(), open_.end(), values.begin(), value_of);
    return values;
  };
  const auto readings = column([](const auto& row) { return row.reading.value; });
  const auto powers = column([](const auto& row) { return row.power.value; });
  const auto stated = column([](const auto& row) { return row.power.u; });
  const double u_power =
      std::max(standard_deviation(powers), *std::max_element(stated.begin(), stated.end()));
  const double root_n = std::sqrt(static_cast<double>(open_.size()));
  baselines_.push_back({.window = {.kind = Window::Kind::baseline,
                                   .start = open_.front().window.start,
                                   .end = open_.back().window.end},
                        .reading = {mean(readings), standard_deviation(readings) / root_n},
                        .power = {mean(powers), u_power / root_n},
                        .t_hot = mean(column([](const auto& row) { return row.t_hot; })),
                        .t_cold = mean(column([](const auto& row) { return row.t_cold; }))});
  open_.clear();

  const std::size_t index = baselines_.size() - 1;
  const std::size_t own = setting_of(place_of(baselines_.back()));
  (own > 0 ? settings_[own] : settings_.emplace_back()).baselines.push_back(index);
  settings_[0].baselines.push_back(index);
}

std::size_t BaseRows::setting_of(const Place& place) const {
  for (std::size_t i = 1; i < settings_.size(); ++i) {
    if (is_at(baselines_[settings_[i].baselines.front()], place)) return i;
  }
  return 0;
}

void BaseRows::finish() {
  close_baseline();
  const auto mark = [&](Setting& setting, double row) {
    if (row < baselines_[setting.baselines.front()].window.start) setting.points_before = true;
    if (row > baselines_[setting.baselines.back()].window.start) setting.points_after = true;
  };
  for (std::size_t i = 0; i < points_.size() && !empty(); ++i) {
    mark(settings_[0], points_[i].row);
    mark(settings_[setting_of(points_[i])], points_[i].row);
  }
  std::vector<Place>().swap(points_);
}

void BaseRows::append_baselines(const WindowAverage& point, std::vector<WindowAverage>& averages) const {
  const auto& [own, points_before, points_after] = settings_[setting_of(place_of(point))];
  const auto next = std::partition_point(own.begin(), own.end(), [&](std::size_t index) {
    return baselines_[index].window.start < point.window.start;
  });
  // Base rows between two ramps may end the one or begin the other. The table's ends show the habit.
  const bool ramps_begin_at_base = points_after && !points_before;
  const bool ramps_end_at_base = points_before && !points_after;
  const bool before = next != own.begin();
  const bool after = next != own.end();
  if (before && !(after && ramps_end_at_base)) averages.push_back(baselines_[*(next - 1)]);
  if (after && !(before && ramps_begin_at_base)) averages.push_back(baselines_[*next]);
}

}  // namespace knudsen
