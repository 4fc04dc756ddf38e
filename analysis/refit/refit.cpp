#include "analysis/refit/refit.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "analysis/refit/budget_inputs.hpp"
#include "analysis/refit/refit_json.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "fitting/alpha/diagnostics.hpp"
#include "physics/kinetic/kinetic.hpp"

namespace knudsen {
namespace {

std::optional<Rig> rig_of_fit(const Run& run, const FitRequest& request) {
  const std::string& text = request.reduction.rig_text ? *request.reduction.rig_text : run.rig;
  return text.empty() ? std::nullopt : std::optional(parse_rig(text));
}

FitOptions applied_options(const Run& run, const std::optional<Rig>& rig, const FitRequest& request) {
  FitOptions options = request.options;
  options.fit_baseline = options.fit_baseline || run.baseline_unknown;
  options.alpha_wall = request.alpha_wall.value_or(rig ? rig->alpha_wall : options.alpha_wall);
  return options;
}

template <typename Work>
auto naming_run(const std::string& label, Work work) {
  try {
    return work();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", label, error.what()));
  } catch (const FitError& error) {
    throw FitError(fmt::format("{}: {}", label, error.what()));
  }
}

void add_uncertainty(RunFit& result, const std::optional<Rig>& rig, const FitRequest& request) {
  BudgetInputs inputs = rig ? rig_budget_inputs(*rig, result.data) : BudgetInputs{};
  if (result.run.t_hot) inputs.kelvin_per_log_resistance = 0;  // T_H was stated, not measured
  for (const auto& [source, stated] : request.uncertainties) inputs.stated[source] = stated;
  result.budget = uncertainty_budget(result.data, result.fit, inputs);
  if (request.trials == 0) return;
  result.monte_carlo = monte_carlo(result.data, result.fit, inputs, request.trials, request.seed);
  if (auto warning = monte_carlo_warning(*result.budget, *result.monte_carlo)) {
    result.warnings.push_back(std::move(*warning));
  }
}

void add_model_bias(RunFit& result) {
  result.model_bias = model_bias(result.data, result.fit, result.options);
  if (!result.model_bias) return;
  const double u = result.budget ? result.budget->u_total : result.fit.u_alpha;
  auto warning = model_bias_warning(result.fit.alpha, *result.model_bias, u);
  if (!warning) return;
  if (!knows_alpha_ratio(result.run.gas, result.options)) *warning += " if both species have the same α";
  result.warnings.push_back(std::move(*warning));
}

}  // namespace

std::string run_label(const Run& run) {
  if (run.id != 0) return fmt::format("run {}", run.id);
  return run.repeat == 1 ? run.source_name : fmt::format("{}, repeat {}", run.source_name, run.repeat);
}

RunFit fit_points(Run run, RunPoints points, const FitRequest& request) {
  const std::optional<Rig> rig = rig_of_fit(run, request);
  RunFit result{.reduction = points.reduction,
                .options = applied_options(run, rig, request),
                .data = {run.gas, points.geometry, std::move(points.points)},
                .warnings = std::move(points.warnings)};
  run.reference_geometry = run.reference_geometry && points.geometry.r_hot == run.geometry.r_hot &&
                           points.geometry.r_cold == run.geometry.r_cold;
  result.run = std::move(run);
  result.fit = fit_alpha(result.data, result.options);
  result.own = own_uncertainty(result.data, result.fit);

  if (result.run.id != 0 && result.run.status != RunStatus::complete) {
    const std::string& reason = result.run.reason;
    result.warnings.push_back(
        fmt::format("incomplete: the run's status is {}{}, so it may lack points or its "
                    "closing baseline",
                    status_name(result.run.status), reason.empty() ? "" : " (" + reason + ")"));
  }
  for (std::string& warning : diagnose(result.data, result.fit, result.options)) {
    result.warnings.push_back(std::move(warning));
  }
  if (request.budget || request.trials > 0) add_uncertainty(result, rig, request);
  if (request.model_bias && result.options.model == Model::sherman) add_model_bias(result);
  if (result.model_bias || result.options.model == Model::kinetic) {
    if (const auto warning = kinetic_warning(result.fit.conditions)) {
      result.warnings.push_back(*warning);
    }
  }
  return result;
}

RunInput load_input(Database& db, RunId run, const ReductionChoices& choices) {
  RunInput input{load_run(db, run)};
  if (input.run.origin == RunOrigin::monitored) {
    throw InputError(fmt::format("run {} is a recording by `monitor`, which has no points to fit", run));
  }
  input.points = naming_run(run_label(input.run), [&] { return run_points(db, input.run, choices); });
  return input;
}

RunFit fit_run(Database& db, RunId run, const FitRequest& request) {
  return PureGases(request).fit(load_input(db, run, request.reduction));
}

bool PureGases::needed() const {
  const Model model = request_.options.model;
  return model == Model::kinetic || (model == Model::sherman && request_.model_bias);
}

void PureGases::add(const RunInput& input) {
  const Run& run = input.run;
  if (!needed() || run.gas.size() != 1 || !kinetic_model_covers(run.gas)) return;
  FitOptions options = applied_options(run, rig_of_fit(run, request_), request_);
  options.model = Model::kinetic;
  if (const auto alpha = running_alpha({run.gas, input.points.geometry, input.points.points}, options)) {
    alphas_[{run.surface, run.simulated, run.gas.front().species}].push_back(alpha->value);
  }
}

RunFit PureGases::fit(RunInput input, FitRequest request) const {
  const Run& run = input.run;
  for (const Component& component : run.gas) {
    const auto found = alphas_.find({run.surface, run.simulated, component.species});
    if (found == alphas_.end() || run.gas.size() == 1) continue;
    request.options.pure_alphas.try_emplace(std::string(component.species->name), mean(found->second));
  }
  const std::string label = run_label(run);
  return naming_run(label,
                    [&] { return fit_points(std::move(input.run), std::move(input.points), request); });
}

std::vector<RunFit> fit_inputs(std::vector<RunInput> inputs, const FitRequest& request) {
  PureGases pure(request);
  for (const RunInput& input : inputs) pure.add(input);
  std::vector<RunFit> fits;
  fits.reserve(inputs.size());
  for (RunInput& input : inputs) fits.push_back(pure.fit(std::move(input)));
  return fits;
}

std::vector<RunFit> fit_runs(Database& db, std::span<const RunId> runs, const FitRequest& request) {
  std::vector<RunInput> inputs;
  for (const RunId run : runs) {
    if (std::count(runs.begin(), runs.end(), run) > 1) {
      throw InputError(fmt::format("run {} is named twice, and would count as its own repeat", run));
    }
    inputs.push_back(load_input(db, run, request.reduction));
  }
  return fit_inputs(std::move(inputs), request);
}

void keep_fit(Database& db, RunFit& fit, const FitRequest& request) {
  keep_record(db, fit, fit_record(fit, request));
}

RunFit fit_and_keep(Database& db, RunId run, const FitRequest& request) {
  RunFit fit = fit_run(db, run, request);
  keep_fit(db, fit, request);
  return fit;
}

FitRequest stored_request(Database& db, std::int64_t fit) { return read_recipe(load_fit(db, fit)).request; }

RunFit repeat_fit(Database& db, std::int64_t fit) {
  const StoredFit stored = load_fit(db, fit);
  const FitRecipe recipe = read_recipe(stored);
  RunInput input = load_input(db, stored.run, recipe.request.reduction);
  // The run may have been resumed, or had points excluded, since.
  input.points.points = load_points(db, stored.run, stored.reduction);
  input.points.reduction = stored.reduction;
  for (Point& point : input.points.points) {
    point.excluded = std::count(recipe.excluded.begin(), recipe.excluded.end(), point.index) > 0;
  }
  RunFit again = PureGases(recipe.request).fit(std::move(input));
  if (std::abs(again.fit.alpha - stored.alpha) > 1e-9 * stored.alpha) {
    again.warnings.push_back(fmt::format("not repeated: fit {} gave α = {:.9g} with knudsen {}", fit,
                                         stored.alpha, stored.version));
  }
  return again;
}

}  // namespace knudsen
