#include <fmt/core.h>

#include <array>

#include "app/report/figures.hpp"
#include "db/history.hpp"
#include "db/notebook.hpp"

namespace knudsen {

std::optional<ReportFigure> trace_figure(Database& db, const Run& run) {
  constexpr double minute = 60;
  constexpr int stretches = 500;
  constexpr std::array<std::pair<std::string_view, const char*>, 4> drawn{
      {{channel::pressure, "reading (Pa)"},
       {channel::heater_voltage, "heater (V)"},
       {channel::heater_power, "heater (W)"},
       {channel::bath_temperature, "T_C (K)"}}};
  const double duration = last_sample_time(db, run.id);
  Figure figure{.x = {"time (min)", false, 0, duration / minute}};
  for (const auto& [name, label] : drawn) {
    auto [time, value] = thinned_samples(db, run.id, name, {0, duration}, stretches);
    if (time.size() < 2) continue;
    for (double& t : time) t /= minute;
    figure.panels.push_back({.y = {label}, .curves = {{"", Curve::Style::line, 0, time, value}}});
  }
  if (figure.panels.empty()) return std::nullopt;

  for (const auto& window : load_windows(db, run.id)) {
    figure.shades.push_back(
        {window.start / minute, window.end / minute, window.kind == Window::Kind::baseline ? 4 : 2});
  }
  for (const auto& event : load_events(db, run.id)) {
    // A burst of events gets one mark, or the labels could not be read.
    const bool crowded = !figure.marks.empty() && event.time - figure.marks.back().x * minute < duration / 50;
    if (event.time > 0 && event.time <= duration && !crowded)
      figure.marks.push_back({event.time / minute, event.kind});
  }
  return ReportFigure{
      fmt::format("run-{}-trace", run.id),
      "The samples, thinned to their extremes. Averaged windows are shaded, green for points and orange for "
      "baselines; dotted lines mark events.",
      figure};
}

}  // namespace knudsen
