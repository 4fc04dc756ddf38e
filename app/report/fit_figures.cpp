#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "app/report/figures.hpp"
#include "app/report/results.hpp"
#include "app/report/wording.hpp"
#include "base/text.hpp"
#include "physics/flux/heat_flux.hpp"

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

ReportFigure flux_figure(const std::vector<StyledFit>& fits) {
  Panel flux{.y = {.label = "q", .unit = "W/m²"}, .height = 1.8};
  Panel residuals{.y = {.label = "q − fit", .unit = "W/m²"}, .height = 1, .zero_line = true};
  Curve excluded{.label = "not fitted", .colour = black_colour};
  for (const auto& [run, colour, label] : fits) {
    Curve points{.label = label, .colour = colour, .legend = gas_name(run.run.gas)};
    Curve misses{.colour = colour};
    std::set<std::size_t> used;
    for (const auto& point : run.fit.points) {
      used.insert(point.position);
      points.add(point.model.p, point.q);
      misses.add(point.model.p, point.residual(),
                 run.fit.weights == Weights::measured ? std::optional(point.sigma) : std::nullopt);
    }
    for (std::size_t i = 0; i < run.data.points.size(); ++i) {
      if (!used.contains(i)) excluded.add(run.data.points[i].p, run.data.points[i].q);
    }
    const auto pressures = curve_pressures(run.fit);
    flux.curves.push_back(
        {"", Curve::Style::line, colour, pressures, fitted_curve(run.fit, run.options, pressures)});
    flux.curves.push_back(points);
    residuals.curves.push_back(misses);
  }
  if (!excluded.x.empty()) flux.curves.push_back(excluded);
  return {"flux",
          "Heat flux against pressure, with each run's fit and its residuals. Bars, where a fit is weighted "
          "by them, are the points' standard uncertainties.",
          {.x = {.label = "p", .min = 0, .unit = "Pa"}, .panels = {flux, residuals}}};
}

ReportFigure scaled_figure(const std::vector<StyledFit>& fits, bool on_gap) {
  Panel scaled{.y = {.label = "q*", .min = 0}, .height = 1.4};
  Panel collapsed{.y = {"q*/α"}, .height = 1.4};
  for (const auto& styled : fits) {
    const AlphaFit& fit = styled.run.fit;
    const Geometry& geometry = fit.conditions.geometry;
    const auto add_curve = [&](Curve curve, const std::vector<double>& pressures,
                               const std::vector<double>& fluxes) {
      for (std::size_t i = 0; i < pressures.size(); ++i) {
        if (pressures[i] <= 0) continue;
        const double scale = on_gap ? geometry.gap() : geometry.rarefaction_length();
        const double q = fluxes[i] - (fit.baseline ? fit.baseline->value : 0);
        curve.add(rarefaction(fit.conditions.gas, fit.conditions.t_cold, pressures[i], scale),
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
    add_curve({.label = styled.label, .colour = styled.colour, .legend = gas_name(styled.run.run.gas)},
              pressures, fluxes);
  }
  const auto between_plates = [](const StyledFit& styled) {
    return styled.run.data.geometry.curvature() == 0;
  };
  std::string length = on_gap ? "(R_C − R_H)" : "R_H";
  std::string words = on_gap ? "the gap $R_{C} − R_{H}$" : "the heater's radius";
  if (std::ranges::all_of(fits, between_plates)) {
    length = "d";
    words = "the gap $d$ between the plates";
  } else if (std::ranges::any_of(fits, between_plates)) {
    length = "L";
    words = "$L$, which is " + words + ", or between plates their gap";
  }
  const bool mixed =
      std::ranges::any_of(fits, [](const StyledFit& styled) { return styled.run.run.gas.size() > 1; });
  return {on_gap ? "scaled-gap" : "scaled-radius",
          fmt::format("The dimensionless flux $q^{{*}} = q T_{{C}}/(p v_{{0}} ΔT)$, and $q^{{*}}/α$, against "
                      "the rarefaction $δ$ on {}. Lines are the fits. $v_{{0}}$ is the most probable speed "
                      "at $T_{{C}}$ and the mean mass, and $μ$ the viscosity{}",
                      words, mixed ? ", in a mixture by Wilke's rule" : "."),
          {.x = {fmt::format("δ = {} p/(μ v_0)", length), true}, .panels = {scaled, collapsed}},
          mixed ? std::vector{work::wilke} : std::vector<std::string_view>()};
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
        .label = fmt::format("{}, {}: α = {:.3f}", model_label(run.options.model),
                             shape_name(kinetic ? run.data.geometry.shape : Shape::sphere), run.fit.alpha),
        .style = kinetic ? Curve::Style::line : Curve::Style::dashed,
        .colour = static_cast<int>(panel.curves.size())};
    const std::vector<double> fluxes = fitted_curve(run.fit, run.options, pressures);
    for (std::size_t i = 0; i < fluxes.size(); ++i)
      curve.add(pressures[i], fluxes[i] / (slope * pressures[i]));
    panel.curves.push_back(curve);
  }
  Curve points{.label = format_composition(first.conditions.gas, 3), .colour = black_colour};
  for (const auto& point : first.points) points.add(point.model.p, point.q / (slope * point.model.p));
  panel.curves.push_back(points);
  return {
      "models",
      "Each model's fit to the same points, as a share of the free-molecular flux at $α = 1$. A curve meets "
      "the axis at its $α$. The fits are unweighted in $q$, so the lowest pressures count least.",
      {.x = {.label = "p", .min = 0, .unit = "Pa"}, .panels = {panel}}};
}

std::optional<ReportFigure> literature_figure(const std::vector<GasResult>& results, bool simulated) {
  ReportFigure made{"literature",
                    "The pure gases with their total uncertainty. No published value is on file for them."};
  std::vector<Category>& rows = made.figure.categories;
  Curve ours{.label = simulated ? "simulated" : "this report", .colour = 1};
  Curve published{.label = "literature"};
  const auto add_row = [&](Curve& curve, Category row, double alpha, double u) {
    curve.add(static_cast<double>(rows.size()), alpha, u);
    rows.push_back(std::move(row));
  };
  for (const Species& species : all_species()) {
    const Composition pure{{&species, 1}};
    if (std::ranges::count(results, pure, &GasResult::gas) == 0) continue;
    for (const GasResult& result : results) {
      if (result.gas == pure) add_row(ours, {result.name, ours.label}, result.alpha, result.u_total);
    }
    for (const auto& row : literature_alphas) {
      if (row.gas != species.name) continue;
      add_row(published, {fmt::format("{}, {}", gas_name(pure), row.surface), std::string(row.authors)},
              row.alpha, row.half_range);
      if (std::ranges::count(made.works, row.source) == 0) made.works.push_back(row.source);
    }
  }
  if (rows.empty()) return std::nullopt;
  made.figure.x.label = "row";
  made.figure.panels = {{.y = {.label = "α", .min = 0},
                         .curves = {ours},
                         .height = 0.1 + 0.31 * static_cast<double>(rows.size())}};
  if (published.x.empty()) return made;
  made.figure.panels[0].curves.push_back(published);
  made.caption =
      "The pure gases, with their total uncertainty, beside published values and their stated ranges. These "
      "show what is plausible, and are no test";
  return made;
}

/// One group of bars for each source.
ReportFigure budget_figure(const std::vector<GasResult>& results, const std::vector<StyledFit>& fits) {
  const std::vector<Source> ranked = ranked_sources(results);
  const double width = 0.8 / static_cast<double>(results.size());
  Panel panel{.y = {.label = "u(α)/α", .min = 0, .unit = "%"},
              .height = 0.3 + static_cast<double>(ranked.size()) * std::clamp(0.035 / width, 0.2, 0.5)};
  double offset = width / 2 - 0.4;
  for (const GasResult& result : results) {
    const auto styled = std::ranges::find_if(
        fits, [&](const StyledFit& fit) { return fit.run.run.id == result.runs.front(); });
    Curve bars{.label = format_composition(result.gas, 3),
               .style = Curve::Style::bars,
               .colour = styled->colour,
               .legend = gas_name(result.gas)};
    for (const auto& [source, u] : result.contributions) {
      const auto row = static_cast<double>(std::ranges::find(ranked, source) - ranked.begin());
      bars.add(row + offset, 100 * u / result.alpha, width);
    }
    panel.curves.push_back(bars);
    offset += width;
  }
  Figure figure{.x = {"row"}, .panels = {panel}};
  for (const Source source : ranked) figure.categories.push_back({.name = source_name(source)});
  return {"budget", "The assessed sources of uncertainty, ranked.", figure};
}

}  // namespace

std::vector<ReportFigure> fit_figures(const ReportSeries& series) {
  if (series.fits.empty()) return {};
  const auto fits = style_fits(series);
  std::vector<ReportFigure> figures{flux_figure(fits), scaled_figure(fits, false), scaled_figure(fits, true)};
  if (!series.by_model.empty()) figures.push_back(models_figure(series.by_model));
  const std::vector<GasResult> results = gas_results(series);
  if (auto literature = literature_figure(results, series.simulated))
    figures.push_back(std::move(*literature));
  figures.push_back(budget_figure(results, fits));
  return figures;
}

}  // namespace knudsen
