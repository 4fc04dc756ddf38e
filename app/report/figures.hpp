#pragma once

#include "app/output/figure.hpp"
#include "app/report/content.hpp"
#include "app/report/literature.hpp"

namespace knudsen {

struct ReportFigure {
  std::string name;     // of its files
  std::string caption;  // prose; see markup.hpp
  Figure figure;
  std::vector<std::string_view> works;  // cited at the end of the caption
};

/// For the report and the page. Two gases are drawn against the first one's fraction; more, against the
/// theory.
struct AlphaCurves {
  Curve measured;
  Curve theory;
};
AlphaCurves alpha_curves(const Mixing& mixing);

/// q against p, the scaled flux, the pure gases beside the literature, and the budget.
std::vector<ReportFigure> fit_figures(const ReportSeries& series);
/// α against composition, and its ratio to the theory.
std::vector<ReportFigure> mixing_figures(const Comparison& comparison);
/// Nothing for a run without samples.
std::optional<ReportFigure> trace_figure(Database& db, const Run& run, const Setup& setup);

}  // namespace knudsen
