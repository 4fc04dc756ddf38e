#include "app/report/content.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/compare/latest_fits.hpp"
#include "app/assets/embedded.hpp"
#include "app/report/literature.hpp"
#include "app/report/wording.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "physics/flux/heat_flux.hpp"
#include "tables/read/source.hpp"

namespace knudsen {
namespace {

std::string series_title(const RunFit& fit) {
  return fmt::format("{}{}, {} model", fit.run.simulated ? "SIMULATED: " : "",
                     fit.run.surface.empty() ? "Unnamed surface" : fit.run.surface,
                     model_label(fit.options.model));
}

void file_under_series(Report& report, RunFit fit) {
  const std::string title = series_title(fit);
  auto series = std::find_if(report.series.begin(), report.series.end(), [&](const ReportSeries& other) {
    return other.title == title && other.simulated == fit.run.simulated &&
           other.fits.front().run.surface == fit.run.surface;
  });
  if (series == report.series.end())
    series = report.series.insert(series, {.title = title, .simulated = fit.run.simulated});
  series->fits.push_back(std::move(fit));
}

/// The measurements in examples/ keep their credit, whoever imports them.
void credit_examples(ReportSeries& series) {
  std::set<std::string> examples;
  for (const std::string name : {"examples/he000.csv", "examples/he050.csv", "examples/he100.csv"})
    examples.insert(source_sha256({name, std::string(embedded_file(name))}));
  std::vector<RunId> runs;
  for (const RunFit& fit : series.fits) {
    if (examples.contains(fit.run.source_sha256)) runs.push_back(fit.run.id);
  }
  if (runs.empty()) return;
  series.credit = fmt::format(
      "{}: measured by {}. Each set pools three repeats, which the fit takes for independent points.",
      runs_title(runs), work::yamaguchi);
}

void compare_series(Database& db, ReportSeries& series, const std::set<RunId>& unlike,
                    std::vector<std::string>& warnings) {
  std::vector<RunFit> complete;
  std::copy_if(series.fits.begin(), series.fits.end(), std::back_inserter(complete),
               [](const RunFit& fit) { return fit.run.status == RunStatus::complete; });
  if (std::none_of(complete.begin(), complete.end(),
                   [](const RunFit& fit) { return fit.run.gas.size() > 1; }))
    return;
  try {
    series.comparison = compare_fits(db, complete);
    if (unlike.contains(complete.front().run.id)) {
      series.comparison->mixing.withhold_verdict("the runs were last fitted on different choices");
    }
  } catch (const InputError& error) {
    warnings.push_back(
        fmt::format("{}: no comparison with the mixing theory: {}", series.title, error.what()));
  }
}

}  // namespace

Report gather_report(Database& db, std::span<const RunId> runs, std::optional<Model> model) {
  LatestFits latest = repeat_latest_fits(db, runs, model);
  Report report{.warnings = std::move(latest.warnings)};
  for (RunFit& fit : latest.fits) file_under_series(report, std::move(fit));
  if (report.series.empty()) {
    throw InputError(runs.empty()
                         ? "the store has no runs to report on; `knudsen import` and `knudsen run` make them"
                         : "no run could be fitted: " + join(report.warnings, "; "));
  }
  for (auto& series : report.series) {
    compare_series(db, series, latest.unlike, report.warnings);
    credit_examples(series);
  }
  return report;
}

std::vector<double> curve_pressures(const AlphaFit& fit) {
  constexpr int steps = 60;
  const double highest = highest_pressure(fit);
  std::vector<double> pressures;
  // Closer together at low pressure, for the logarithmic axes.
  for (int i = 1; i <= steps; ++i)
    pressures.push_back(1.04 * highest * std::pow(static_cast<double>(i) / steps, 1.3));
  return pressures;
}

}  // namespace knudsen
