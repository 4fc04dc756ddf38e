#include "app/report/content.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "db/fits.hpp"

namespace knudsen {
namespace {

std::string series_title(const RunFit& fit) {
  return fmt::format("{}{}, {} model", fit.run.simulated ? "SIMULATED: " : "",
                     fit.run.surface.empty() ? "Unnamed surface" : fit.run.surface,
                     model_name(fit.options.model));
}

void file_under_series(Report& report, RunFit fit) {
  const std::string title = series_title(fit);
  auto series = std::find_if(report.series.begin(), report.series.end(), [&](const ReportSeries& other) {
    return other.title == title && other.simulated == fit.run.simulated;
  });
  if (series == report.series.end())
    series = report.series.insert(series, {.title = title, .simulated = fit.run.simulated});
  series->fits.push_back(std::move(fit));
}

void compare_series(ReportSeries& series, std::vector<std::string>& warnings) {
  std::vector<RunFit> complete;
  std::copy_if(series.fits.begin(), series.fits.end(), std::back_inserter(complete),
               [](const RunFit& fit) { return fit.run.status == RunStatus::complete; });
  if (std::none_of(complete.begin(), complete.end(),
                   [](const RunFit& fit) { return fit.run.gas.size() > 1; }))
    return;
  try {
    series.comparison = compare_fits(complete);
  } catch (const InputError& error) {
    warnings.push_back(
        fmt::format("{}: no comparison with the mixing theory: {}", series.title, error.what()));
  }
}

}  // namespace

FitRequest latest_request(Database& db, RunId run) {
  const auto fits = load_fits(db, run);
  return fits.empty() ? FitRequest{} : stored_request(db, fits.back().id);
}

Report gather_report(Database& db, std::span<const RunId> runs, std::optional<Model> model) {
  Report report;
  std::vector<std::pair<RunInput, FitRequest>> inputs;
  PureGases pure({.options = {.model = Model::kinetic}});
  for (const RunId run : runs) {
    load_run(db, run);  // a run that does not exist is the user's slip, not a warning
    try {
      FitRequest request = latest_request(db, run);
      request.budget = true;
      request.options.model = model.value_or(request.options.model);
      inputs.emplace_back(load_input(db, run, request.reduction), request);
      pure.add(inputs.back().first);
    } catch (const InputError& error) {
      report.warnings.push_back(fmt::format("left out: {}", error.what()));
    }
  }
  for (auto& [input, request] : inputs) {
    try {
      file_under_series(report, pure.fit(std::move(input), request));
    } catch (const std::runtime_error& error) {
      report.warnings.push_back(fmt::format("left out: {}", error.what()));
    }
  }
  if (report.series.empty()) {
    throw InputError(runs.empty()
                         ? "the store has no runs to report on; `knudsen import` and `knudsen run` make them"
                         : "no run could be fitted: " + join(report.warnings, "; "));
  }
  for (auto& series : report.series) compare_series(series, report.warnings);
  return report;
}

std::vector<double> curve_pressures(const AlphaFit& fit) {
  constexpr int steps = 60;
  double highest = 0;
  for (const auto& point : fit.points) highest = std::max(highest, point.model.p);
  std::vector<double> pressures;
  // Closer together at low pressure, for the logarithmic axes.
  for (int i = 1; i <= steps; ++i)
    pressures.push_back(1.04 * highest * std::pow(static_cast<double>(i) / steps, 1.3));
  return pressures;
}

}  // namespace knudsen
