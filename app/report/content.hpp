// What a report is about. Making one writes nothing to the store.
#pragma once

#include "analysis/compare/comparison.hpp"

namespace knudsen {

/// Fits that belong together: one surface, one model, and all simulated or all measured.
struct ReportSeries {
  std::string title;
  std::vector<RunFit> fits;
  std::optional<Comparison> comparison;  // where there are mixtures
  bool simulated = false;
  std::string credit;            // for other people's data
  std::vector<RunFit> by_model;  // one run, fitted in several ways, for a figure that overlays them
};

struct Report {
  std::vector<ReportSeries> series;
  std::vector<std::string> warnings;  // on the runs left out, or fitted on different choices
};

/// Fits each run as it was last fitted, or all by `model`, with its present exclusions and a budget.
/// Throws InputError if none can be fitted.
Report gather_report(Database& db, std::span<const RunId> runs, std::optional<Model> model = std::nullopt);

/// Pressures at which to draw a fit's curve: from near 0 to a little past its last point.
std::vector<double> curve_pressures(const AlphaFit& fit);

}  // namespace knudsen
