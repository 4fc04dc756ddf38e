#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "app/report/figures.hpp"
#include "app/report/literature.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr int black_colour = 6;

/// Repeats share a colour, and only the first of them is named in the legend.
struct StyledFit {
  const RunFit& run;
  int colour;
  std::string label;
};

std::vector<StyledFit> style_fits(const ReportSeries& series) {
  std::map<std::string, int> colours;
  std::vector<StyledFit> styled;
  for (const auto& fit : series.fits) {
    const auto [entry, first] =
        colours.try_emplace(format_composition(fit.run.gas, 3), static_cast<int>(colours.size()));
    styled.push_back({fit, entry->second, first ? entry->first : ""});
  }
  return styled;
}

void add_point(Curve& curve, double x, double y, std::optional<double> u = std::nullopt) {
  curve.x.push_back(x);
  curve.y.push_back(y);
  if (u) curve.u.push_back(*u);
}

ReportFigure flux_figure(const std::vector<StyledFit>& fits) {
  Panel flux{.y = {"q (W/m^2)"}, .height = 2.2};
  Panel residuals{.y = {"q − fit (W/m^2)"}};
  Curve excluded{.label = "not fitted", .colour = black_colour};
  for (const auto& [run, colour, label] : fits) {
    Curve points{.label = label, .colour = colour};
    Curve misses{.colour = colour};
    std::set<std::size_t> used;
    for (const auto& point : run.fit.points) {
      used.insert(point.position);
      add_point(points, point.model.p, point.q);
      add_point(misses, point.model.p, point.residual(),
                run.fit.weights == Weights::measured ? std::optional(point.sigma) : std::nullopt);
    }
    for (std::size_t i = 0; i < run.data.points.size(); ++i) {
      if (!used.contains(i)) add_point(excluded, run.data.points[i].p, run.data.points[i].q);
    }
    const auto pressures = curve_pressures(run.fit);
    flux.curves.push_back(
        {"", Curve::Style::line, colour, pressures, fitted_curve(run.fit, run.options, pressures)});
    flux.curves.push_back(points);
    residuals.curves.push_back(misses);
  }
  if (!excluded.x.empty()) flux.curves.push_back(excluded);
  return {"flux",
          "Heat flux against pressure, with each run's fit and its residuals.",
          {.x = {.label = "p (Pa)", .min = 0}, .panels = {flux, residuals}}};
}

ReportFigure scaled_figure(const std::vector<StyledFit>& fits, bool on_gap) {
  Panel scaled{.y = {.label = "q*", .min = 0}};
  Panel collapsed{.y = {"q*/α"}};
  for (const auto& styled : fits) {
    const AlphaFit& fit = styled.run.fit;
    const Geometry& geometry = fit.conditions.geometry;
    const auto add_curve = [&](Curve curve, const std::vector<double>& pressures,
                               const std::vector<double>& fluxes) {
      for (std::size_t i = 0; i < pressures.size(); ++i) {
        if (pressures[i] <= 0) continue;
        const double scale = on_gap ? geometry.gap() : geometry.rarefaction_length();
        const double q = fluxes[i] - (fit.baseline ? fit.baseline->value : 0);
        add_point(curve, rarefaction(fit.conditions.gas, fit.conditions.t_cold, pressures[i], scale),
                  dimensionless_flux(fit.conditions, pressures[i], q));
      }
      scaled.curves.push_back(curve);
      curve.label.clear();
      for (double& y : curve.y) y /= fit.alpha;
      collapsed.curves.push_back(curve);
    };
    const auto smooth = curve_pressures(fit);
    add_curve({"", Curve::Style::line, styled.colour}, smooth, fitted_curve(fit, styled.run.options, smooth));
    std::vector<double> pressures;
    std::vector<double> fluxes;
    for (const auto& point : fit.points) {
      pressures.push_back(point.model.p);
      fluxes.push_back(point.q);
    }
    add_curve({styled.label, Curve::Style::points, styled.colour}, pressures, fluxes);
  }
  const auto between_plates = [](const StyledFit& styled) {
    return styled.run.data.geometry.curvature() == 0;
  };
  std::string length = on_gap ? "(R_C − R_H)" : "R_H";
  std::string words = on_gap ? "the gap R_C − R_H" : "the heater's radius";
  if (std::ranges::all_of(fits, between_plates)) {
    length = "d";
    words = "the gap d between the plates";
  } else if (std::ranges::any_of(fits, between_plates)) {
    length = "L";
    words = "L, which is " + words + ", or between plates their gap";
  }
  return {
      on_gap ? "scaled-gap" : "scaled-radius",
      fmt::format("The dimensionless flux q* = q T_C/(p v₀ ΔT), and q*/α, against the rarefaction δ on {}.",
                  words),
      {.x = {fmt::format("δ = {} p/(μ v_0)", length), true}, .panels = {scaled, collapsed}}};
}

/// As q over q_FM at α = 1, so that each curve meets the axis at its α.
ReportFigure models_figure(const std::vector<RunFit>& fits) {
  const AlphaFit& first = fits.front().fit;
  const double slope = free_molecular_slope(first.conditions);
  Panel panel{.y = {"q / q_{FM}(α = 1)"}};
  std::vector<double> pressures = curve_pressures(first);
  pressures.insert(pressures.begin(), pressures.front() / 100);
  for (const RunFit& run : fits) {
    const bool kinetic = run.options.model == Model::kinetic;
    Curve curve{
        .label = fmt::format("{}, {}: α = {:.3f}", model_name(run.options.model),
                             shape_name(kinetic ? run.data.geometry.shape : Shape::sphere), run.fit.alpha),
        .style = kinetic ? Curve::Style::line : Curve::Style::dashed,
        .colour = static_cast<int>(panel.curves.size())};
    const std::vector<double> fluxes = fitted_curve(run.fit, run.options, pressures);
    for (std::size_t i = 0; i < fluxes.size(); ++i)
      add_point(curve, pressures[i], fluxes[i] / (slope * pressures[i]));
    panel.curves.push_back(curve);
  }
  Curve points{.label = format_composition(first.conditions.gas, 3), .colour = black_colour};
  for (const auto& point : first.points) add_point(points, point.model.p, point.q / (slope * point.model.p));
  panel.curves.push_back(points);
  return {
      "models",
      "Each model's fit to the same points, as a share of the free-molecular flux at α = 1. A curve meets "
      "the axis at its α. The fits are unweighted in q, so the lowest pressures count least.",
      {.x = {.label = "p (Pa)", .min = 0}, .panels = {panel}}};
}

std::optional<ReportFigure> literature_figure(const ReportSeries& series) {
  Figure figure;
  Curve ours{.label = series.simulated ? "simulated" : "this report", .colour = 1};
  Curve published{.label = "literature"};
  std::set<std::string> sources;
  const auto next_column = [&](std::string name) {
    figure.categories.push_back(std::move(name));
    return static_cast<double>(figure.categories.size() - 1);
  };
  for (const Species& species : all_species()) {
    std::optional<double> column;
    for (const auto& fit : series.fits) {
      if (fit.run.gas != Composition{{&species, 1}}) continue;
      if (!column) column = next_column(fmt::format("{}, {}", species.name, ours.label));
      add_point(ours, *column, fit.fit.alpha, fit.budget ? fit.budget->u_total : fit.fit.u_alpha);
    }
    for (const auto& row : literature_alphas) {
      if (!column || row.gas != species.name) continue;
      add_point(published, next_column(fmt::format("{}, {}", row.gas, row.surface)), row.alpha,
                row.half_range);
      sources.emplace(row.source);
    }
  }
  if (ours.x.empty()) return std::nullopt;
  figure.x = {.min = -0.7, .max = static_cast<double>(figure.categories.size()) - 0.3};
  figure.panels = {{.y = {.label = "α", .min = 0}, .curves = {ours}}};
  if (!published.x.empty()) figure.panels[0].curves.push_back(published);
  const std::string credit = sources.empty()
                                 ? "No published value is on file for these gases."
                                 : "Sources: " + join({sources.begin(), sources.end()}, "; ") + ".";
  return ReportFigure{
      "literature",
      "The pure gases beside published values, which show what is plausible and are no test. " + credit,
      figure};
}

/// One group of bars per source that any run has assessed, for the first run of each composition.
ReportFigure budget_figure(const std::vector<StyledFit>& fits) {
  std::vector<const StyledFit*> shown;
  std::map<Source, double> largest;
  for (const auto& styled : fits) {
    if (styled.label.empty() || !styled.run.budget) continue;
    shown.push_back(&styled);
    for (const auto& row : styled.run.budget->rows) {
      if (row.shift)
        largest[row.source] = std::max(largest[row.source], *row.contribution() / styled.run.fit.alpha);
    }
  }
  std::vector<Source> ranked;
  ranked.reserve(largest.size());
  for (const auto& [source, share] : largest) ranked.push_back(source);
  std::stable_sort(ranked.begin(), ranked.end(), [&](Source a, Source b) { return largest[a] > largest[b]; });

  Figure figure{.x = {.min = -0.7, .max = static_cast<double>(ranked.size()) - 0.3},
                .panels = {{.y = {.label = "standard uncertainty (% of α)", .min = 0}}}};
  for (const Source source : ranked) figure.categories.emplace_back(source_info(source).label);
  const double width = 0.8 / static_cast<double>(shown.size());
  double offset = width / 2 - 0.4;
  for (const StyledFit* styled : shown) {
    Curve bars{styled->label, Curve::Style::bars, styled->colour};
    for (const auto& row : styled->run.budget->rows) {
      if (!row.shift) continue;
      const auto column =
          static_cast<double>(std::find(ranked.begin(), ranked.end(), row.source) - ranked.begin());
      add_point(bars, column + offset, 100 * *row.contribution() / styled->run.fit.alpha, width);
    }
    figure.panels[0].curves.push_back(bars);
    offset += width;
  }
  return {"budget", "The assessed sources of uncertainty, for the first run of each composition.", figure};
}

}  // namespace

std::vector<ReportFigure> fit_figures(const ReportSeries& series) {
  if (series.fits.empty()) return {};
  const auto fits = style_fits(series);
  std::vector<ReportFigure> figures{flux_figure(fits), scaled_figure(fits, false), scaled_figure(fits, true)};
  if (!series.by_model.empty()) figures.push_back(models_figure(series.by_model));
  if (auto literature = literature_figure(series)) figures.push_back(std::move(*literature));
  figures.push_back(budget_figure(fits));
  return figures;
}

}  // namespace knudsen
