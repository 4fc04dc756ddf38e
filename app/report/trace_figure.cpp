#include <fmt/format.h>

#include <array>

#include "analysis/refit/transient_runs.hpp"
#include "app/report/figures.hpp"
#include "db/history.hpp"
#include "db/notebook.hpp"

namespace knudsen {
namespace {

constexpr double trace_minute = 60;

void add_response_panels(Figure& figure, const TransientReduction& reduction) {
  Curve measured{"measured", Curve::Style::line, 0};
  Curve fitted{"response", Curve::Style::dashed, 1};
  Curve residuals{"", Curve::Style::line, 0};
  Curve steady{"if steady", Curve::Style::points, 2};
  const auto& [time, power] = reduction.power;
  for (std::size_t i = 0; i < time.size(); i += 1 + time.size() / 2000) {
    measured.add(time[i] / trace_minute, 1e3 * power[i]);
    fitted.add(time[i] / trace_minute, 1e3 * reduction.modelled[i]);
    residuals.add(time[i] / trace_minute, 1e6 * (power[i] - reduction.modelled[i]));
  }
  for (const WindowAverage& average : reduction.averages)
    steady.add((average.window.start + average.window.end) / 2 / trace_minute, 1e3 * average.power.value);
  if (time.empty()) return;
  figure.panels.push_back(
      {.y = {.label = "power", .unit = "mW"}, .curves = {measured, fitted, steady}, .height = 1.1});
  figure.panels.push_back(
      {.y = {.label = "misfit", .unit = "µW"}, .curves = {residuals}, .height = 0.75, .zero_line = true});
}

}  // namespace

std::optional<ReportFigure> trace_figure(Database& db, const Run& run, const Setup& setup) {
  constexpr int stretches = 500;
  constexpr std::array<std::array<std::string_view, 3>, 4> drawn{{{channel::pressure, "p", "Pa"},
                                                                  {channel::heater_voltage, "V", "V"},
                                                                  {channel::heater_power, "P", "W"},
                                                                  {channel::bath_temperature, "T_C", "K"}}};
  const double duration = last_sample_time(db, run.id);
  Figure figure{.x = {"time", false, 0, duration / trace_minute, "min"}};
  for (const auto& [name, label, unit] : drawn) {
    auto [time, value] = thinned_samples(db, run.id, name, {0, duration}, stretches);
    if (time.size() < 2) continue;
    for (double& t : time) t /= trace_minute;
    figure.panels.push_back({.y = {.label = std::string(label), .unit = std::string(unit)},
                             .curves = {{"", Curve::Style::line, 0, time, value}},
                             .height = 0.75});
  }
  if (figure.panels.empty()) return std::nullopt;
  const RunWindows taken = windows_in_force(db, run.id);
  if (taken.transient) add_response_panels(figure, reduce_stored_transient(db, run, setup, taken));

  for (const auto& window : taken.windows) {
    figure.shades.push_back({window.start / trace_minute, window.end / trace_minute,
                             window.kind == Window::Kind::baseline ? 4 : 2});
  }
  for (const auto& event : load_events(db, run.id)) {
    // A burst of events gets one mark, or the labels could not be read.
    const bool crowded =
        !figure.marks.empty() && event.time - figure.marks.back().x * trace_minute < duration / 18;
    if (event.kind != "point" && event.time > 0 && event.time <= duration && !crowded)
      figure.marks.push_back({event.time / trace_minute, event.kind});
  }
  return ReportFigure{
      fmt::format("run-{}-trace", run.id),
      std::string(
          "The samples of the gauge, the heater and the bath, thinned to their extremes. Averaged windows "
          "are shaded, green for points and orange for baselines; dotted lines mark other events.") +
          (taken.transient
               ? " The last two panels show the fitted response, the power that each window's "
                 "pressure would give if it were steady, and what the response leaves unexplained."
               : ""),
      figure};
}

}  // namespace knudsen
