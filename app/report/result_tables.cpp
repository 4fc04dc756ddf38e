#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/refit/fit_record.hpp"
#include "app/output/mix_output.hpp"
#include "app/report/results.hpp"
#include "app/report/wording.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

/// Without an exponent.
std::string to_digits(double value, int digits) {
  const int place = value == 0 ? digits - 1 : static_cast<int>(std::floor(std::log10(std::abs(value))));
  return fmt::format("{:.{}f}", value, std::clamp(digits - 1 - place, 0, 9));
}

std::string percent_cell(double u, double alpha) { return fmt::format("{:.3f}", 100 * u / alpha); }

/// Two cells: the value and its uncertainty.
void add_estimate(std::vector<std::string>& row, std::optional<double> value, std::optional<double> u) {
  Rounded cells;
  if (value)
    cells = u && *u > 1e-9 ? round_to_uncertainty(*value, *u) : Rounded{fmt::format("{:.4f}", *value), ""};
  row.insert(row.end(), {cells.value, cells.u});
}

ReportTable series_table(const ReportSeries& series, std::string name, std::string_view subject,
                         const std::vector<std::string>& header, std::string note) {
  return {std::move(name), fmt::format("{} ({}).", subject, series_heading(series)), TextTable(1, header),
          std::move(note), data_credit(series)};
}

std::string input_cell(const ReportSeries& series, Source source) {
  std::set<double> inputs;
  for (const RunFit& fit : series.fits) {
    if (source == Source::vacuum_power && fit.fit.baseline) continue;
    if (source == Source::composition && fit.run.gas.size() == 1) continue;
    for (const BudgetRow& row : fit.budget.value().rows) {
      if (row.source == source && row.u_input) inputs.insert(*row.u_input);
    }
  }
  if (inputs.empty()) return {};
  const std::map<std::string_view, std::pair<double, std::string_view>> handier{
      {"%", {100, "%"}}, {"m", {1e3, "mm"}}, {"m²", {1e6, "mm²"}}, {"W", {1e6, "µW"}}, {"Pa", {1e3, "mPa"}}};
  const auto found = handier.find(source_info(source).unit);
  const auto [scale, unit] =
      found == handier.end() ? std::pair(1.0, source_info(source).unit) : found->second;
  return span_text(to_digits(scale * *inputs.begin(), 2), to_digits(scale * *inputs.rbegin(), 2)) +
         (unit.empty() ? "" : "\u00A0") + std::string(unit);
}

ReportTable budget_of_results(const ReportSeries& series) {
  const std::vector<GasResult> results = gas_results(series);
  ReportTable table = series_table(
      series, "budget", "Uncertainty budget: each source's standard uncertainty, in % of $α$",
      {"Source", "$u$(input)"}, "The scatter includes the noise of any baselines. " + omissions(series));
  std::vector<std::string> total{"total, in quadrature", ""};
  for (const GasResult& result : results) {
    table.rows.front().push_back(result.name);
    total.push_back(percent_cell(result.u_total, result.alpha));
  }
  for (const Source source : ranked_sources(results)) {
    std::vector<std::string> row{with_symbols(source_name(source)), input_cell(series, source)};
    for (const GasResult& result : results) {
      const auto u = result.contributions.find(source);
      row.push_back(u == result.contributions.end() ? "" : percent_cell(u->second, result.alpha));
    }
    table.rows.push_back(std::move(row));
  }
  table.rows.push_back(std::move(total));
  return table;
}

ReportTable conditions_table(const ReportSeries& series) {
  ReportTable table =
      series_table(series, "conditions", "Conditions of the runs",
                   {"Run", "Gas", "Points", "$T_{H}$ (K)", "$T_{C}$ (K)", "$p_{min}$ (Pa)", "$p_{max}$ (Pa)"},
                   "Of the points that were fitted. Temperatures and compositions are their means.");
  for (const RunFit& run : series.fits) {
    const AlphaFit& fit = run.fit;
    double lowest = highest_pressure(fit);
    for (const FittedPoint& point : fit.points) lowest = std::min(lowest, point.model.p);
    table.rows.push_back({std::to_string(run.run.id), gas_name(fit.conditions.gas),
                          std::to_string(fit.points.size()), fmt::format("{:.2f}", fit.conditions.t_hot),
                          fmt::format("{:.2f}", fit.conditions.t_cold), to_digits(lowest, 3),
                          to_digits(highest_pressure(fit), 3)});
  }
  return table;
}

ReportTable run_fits_table(const ReportSeries& series) {
  ReportTable table = series_table(series, "fits", "The fit of each run",
                                   {"Run", "Gas", "$α$", "$u_{c}$", "$k_{95}$", "$u_{fit}$", "$Δα$",
                                    "$P_{fit}$ (mW)", "$u(P_{fit})$ (mW)", "$m$", "$u(m)$"},
                                   "$u_{c}$ is the total standard uncertainty, $k_{95}$ its coverage factor "
                                   "for 95\u00A0%, and $u_{fit}$ the part that is the fit's standard error.");
  std::set<std::string_view> notes;
  for (const RunFit& run : series.fits) {
    const Budget& budget = run.budget.value();
    std::vector<std::string> row{std::to_string(run.run.id), gas_name(run.run.gas)};
    add_estimate(row, run.fit.alpha, budget.u_total);
    row.insert(row.end(),
               {fmt::format("{:.2f}", budget.coverage_factor), to_digits(run.fit.u_alpha, 2),
                run.model_bias ? fmt::format("{:.4f}", std::round(1e4 * *run.model_bias) / 1e4 + 0.0) : ""});
    if (run.model_bias) notes.insert(" $Δα$ is $α$ less that of the kinetic model.");
    const auto add_parameter = [&](const std::optional<Estimate>& fitted, double scale,
                                   std::string_view note) {
      if (!fitted) return add_estimate(row, std::nullopt, std::nullopt);
      add_estimate(row, scale * fitted->value, scale * fitted->u);
      notes.insert(note);
    };
    add_parameter(fitted_power(run), 1e3, " $P_{fit}$ is the fitted constant power.");
    add_parameter(run.fit.gas_resistance, 1, " $m$ is the fitted factor on the gas's resistance.");
    table.rows.push_back(std::move(row));
  }
  for (const std::string_view note : notes) table.note += note;
  return table;
}

ReportTable theory_table(const ReportSeries& series, const Comparison& comparison) {
  ReportTable table = series_table(
      series, "mixing", "$α$ against the mixing theory's $α_{mix}$",
      {"Gas", "$α$", "$u_{c}(α)$", "$α_{mix}$", "$u_{c}(α_{mix})$", "$α/α_{mix}$", "$u_{c}$(ratio)"},
      verdict_sentence(series));
  for (const MixingRow& mixture : comparison.mixing.rows) {
    std::vector<std::string> row{gas_name(mixture.measured.gas)};
    add_estimate(row, mixture.measured.alpha, mixture.u_total);
    add_estimate(row, mixture.alpha_theory, mixture.u_theory);
    add_estimate(row, mixture.ratio, mixture.u_ratio);
    table.rows.push_back(std::move(row));
  }
  const std::vector<std::string> lines = verdict_lines(comparison);
  for (std::size_t i = 1; i < lines.size(); ++i) table.note += " " + message_prose(lines[i]);
  for (const EndMember& end : comparison.mixing.ends) {
    if (!end.fitted) continue;
    table.note += fmt::format(" Pure {} is fitted from the mixtures: $α = {}$.", gas_name({{end.species, 1}}),
                              end.u ? plus_minus(end.alpha, *end.u) : to_digits(end.alpha, 4));
  }
  return table;
}

}  // namespace

ReportTable results_table(const ReportSeries& series) {
  ReportTable table = series_table(series, "results",
                                   "Accommodation coefficients with their total standard uncertainty $u_{c}$",
                                   {"Gas", "$α$", "$u_{c}$", "$T_{H}$ (K)", "Runs"}, omissions(series));
  for (const GasResult& result : gas_results(series)) {
    std::vector<std::string> row{result.name};
    add_estimate(row, result.alpha, result.u_total);
    row.insert(row.end(), {fmt::format("{:.1f}", result.t_hot), std::to_string(result.runs.size())});
    table.rows.push_back(std::move(row));
  }
  return table;
}

std::vector<ReportTable> detail_tables(const ReportSeries& series) {
  std::vector<ReportTable> tables;
  if (!series.fits.empty())
    tables = {budget_of_results(series), conditions_table(series), run_fits_table(series)};
  if (series.comparison) tables.push_back(theory_table(series, *series.comparison));
  return tables;
}

}  // namespace knudsen
