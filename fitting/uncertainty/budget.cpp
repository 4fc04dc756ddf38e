#include "fitting/uncertainty/budget.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fitting/uncertainty/perturbed_fit.hpp"

namespace knudsen {
namespace {

/// Half the change of α between the input's two one-sigma values (GUM 5.1.3, note 2).
double alpha_shift(const PerturbedFit& model, Source source, double u) {
  BySource<double> errors{};
  errors[source] = u;
  const auto high = model.alpha(errors);
  errors[source] = -u;
  const auto low = model.alpha(errors);
  if (!high || !low) {
    throw FitError(fmt::format("no α fits when {} is off by its uncertainty, so there is no budget; check {}",
                               source_info(source).label, source_info(source).flag));
  }
  return (*high - *low) / 2;
}

BudgetRow budget_row(const PerturbedFit& model, const AlphaFit& fit, const BudgetInputs& inputs,
                     Source source) {
  if (source == Source::fit_scatter) return {.source = source, .shift = fit.u_alpha, .shared = false};
  BudgetRow row{.source = source, .u_input = model.uncertainties()[source]};
  if (row.u_input) row.shift = alpha_shift(model, source, *row.u_input);
  if (source == Source::vacuum_power && fit.baseline) row.shift = 0;  // it is in the fit scatter
  // Each run measures its own zero and vacuum power; only an error stated for them is common to all.
  if (source == Source::pressure_zero || source == Source::vacuum_power) {
    row.shared = inputs.stated.contains(source);
  }
  return row;
}

/// Welch–Satterthwaite, where only the scatter is an estimate from few values.
double effective_dof(const AlphaFit& fit, double u_total) {
  const double dof = scatter_dof(fit) * std::pow(u_total / fit.u_alpha, 4);
  return dof < known_dof ? dof : known_dof;
}

}  // namespace

std::optional<double> BudgetRow::contribution() const {
  return shift ? std::optional(std::abs(*shift)) : std::nullopt;
}

Budget uncertainty_budget(const FitData& data, const AlphaFit& fit, const BudgetInputs& inputs) {
  const PerturbedFit model(data, fit, inputs);
  Budget budget;
  for (const SourceInfo& info : all_sources()) {
    if (!source_applies(info.source, data.geometry)) continue;
    if (info.source == Source::model && fit.model != Model::kinetic) continue;
    budget.rows.push_back(budget_row(model, fit, inputs, info.source));
    budget.u_total = std::hypot(budget.u_total, budget.rows.back().shift.value_or(0));
  }
  std::stable_sort(budget.rows.begin(), budget.rows.end(), [](const BudgetRow& a, const BudgetRow& b) {
    return a.contribution() > b.contribution();
  });

  budget.dof = effective_dof(fit, budget.u_total);
  budget.coverage_factor = student_quantile(0.975, budget.dof);
  budget.low = fit.alpha - budget.coverage_factor * budget.u_total;
  budget.high = fit.alpha + budget.coverage_factor * budget.u_total;
  return budget;
}

std::map<Source, double> shared_shifts(const Budget& budget) {
  std::map<Source, double> shifts;
  for (const BudgetRow& row : budget.rows) {
    if (row.shared && row.shift) shifts[row.source] = *row.shift;
  }
  return shifts;
}

RepeatedAlpha own_uncertainty(const FitData& data, const AlphaFit& fit) {
  const auto has_baseline = [](const Point& point) { return point.u_zero || point.u_baseline; };
  if (std::none_of(data.points.begin(), data.points.end(), has_baseline)) {
    return {fit.alpha, fit.u_alpha, scatter_dof(fit)};
  }
  double u = 0;
  for (const BudgetRow& row : uncertainty_budget(data, fit, {}).rows) {
    if (!row.shared) u = std::hypot(u, row.shift.value_or(0));
  }
  return {fit.alpha, u, effective_dof(fit, u)};
}

Composition shifted_composition(const Composition& gas, double change) {
  Composition shifted = gas;
  if (gas.size() < 2) return shifted;
  const auto by_fraction = [](const Component& a, const Component& b) { return a.fraction < b.fraction; };
  Component& moved =
      gas.size() == 2 ? shifted.front() : *std::max_element(shifted.begin(), shifted.end(), by_fraction);
  const double target = moved.fraction + change;
  const double others = (1 - target) / (1 - moved.fraction);
  for (Component& component : shifted) component.fraction *= others;
  moved.fraction = target;
  return normalised_composition(std::move(shifted));
}

}  // namespace knudsen
