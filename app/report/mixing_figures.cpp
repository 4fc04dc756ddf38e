#include <fmt/format.h>

#include "app/report/figures.hpp"
#include "app/report/wording.hpp"

namespace knudsen {
namespace {

constexpr int theory_steps = 50;

ReportFigure alpha_figure(const Comparison& comparison) {
  const Mixing& mixing = comparison.mixing;
  const bool binary = mixing.ends.size() == 2;
  const Species* const first = mixing.ends.front().species;
  auto [measured, band] = alpha_curves(mixing);
  measured.label = comparison.simulated ? "simulated" : "measured";
  const Curve theory{"χ/√m theory", Curve::Style::line, 0, band.x, band.y, {}, "mixing theory"};
  return {
      "alpha",
      "$α$ and the mixing theory. Bars and the theory's band are one total standard uncertainty, where that "
      "is known.",
      {.x = {binary ? "mole fraction of " + gas_name({{first, 1}}) : "α_{mix}", false, -0.03, 1.03},
       .panels = {{.y = {"α"}, .curves = {band, theory, measured}}}}};
}

ReportFigure ratio_figure(const Comparison& comparison) {
  const Mixing& mixing = comparison.mixing;
  const bool binary = mixing.ends.size() == 2;
  const Species& first = *mixing.ends.front().species;
  Curve measured{.label = comparison.simulated ? "simulated" : "measured", .colour = 1};
  for (const auto& row : mixing.rows) {
    measured.add(binary ? fraction_of(row.measured.gas, first) : mixedness(row.measured.gas), row.ratio,
                 row.u_ratio.value_or(0));
  }
  const double last_x = binary ? 1 : 0.5;
  Panel panel{.y = {"α / α_{mix}"}, .curves = {{"theory", Curve::Style::dashed, 6, {0, last_x}, {1, 1}}}};
  std::string caption =
      "The ratio to the mixing theory. Errors common to the mixtures and the pure gases cancel in it.";
  if (mixing.a) {
    Curve band{.style = Curve::Style::band};
    for (int i = 0; i <= theory_steps; ++i) {
      const double x = last_x * i / theory_steps;
      const double mixed = binary ? x * (1 - x) : x;
      band.add(x, 1 + *mixing.a * mixed, mixing.u_a.value_or(0) * mixed);
    }
    panel.curves.push_back(band);
    panel.curves.push_back({binary ? "1 + A·x(1−x)" : "1 + A·Σ x x", Curve::Style::line, 0, band.x, band.y});
    if (mixing.u_a) caption += " Bars and the band are one standard uncertainty.";
  }
  panel.curves.push_back(measured);
  return {"ratio",
          caption,
          {.x = {binary ? "mole fraction of " + gas_name({{&first, 1}}) : "Σ x_i x_j over the pairs", false,
                 -0.03, last_x + 0.03},
           .panels = {panel}}};
}

}  // namespace

AlphaCurves alpha_curves(const Mixing& mixing) {
  const bool binary = mixing.ends.size() == 2;
  const Species* const first = mixing.ends.front().species;
  AlphaCurves curves{{.colour = 1}, {.style = Curve::Style::band}};
  for (const MixingRow& row : mixing.rows) {
    curves.measured.add(binary ? fraction_of(row.measured.gas, *first) : row.alpha_theory, row.measured.alpha,
                        row.u_total.value_or(0));  // a table of α alone carries no uncertainties
  }
  for (int i = 0; i <= theory_steps; ++i) {
    const double x = static_cast<double>(i) / theory_steps;
    const Estimate alpha =
        binary
            ? mixing_theory(mixing, normalised_composition({{first, x}, {mixing.ends.back().species, 1 - x}}))
            : Estimate{x};
    curves.theory.add(x, alpha.value, alpha.u);
  }
  return curves;
}

std::vector<ReportFigure> mixing_figures(const Comparison& comparison) {
  return {alpha_figure(comparison), ratio_figure(comparison)};
}

}  // namespace knudsen
