#include "analysis/refit/fit_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "analysis/refit/alpha_ratio.hpp"
#include "analysis/refit/budget_inputs.hpp"
#include "analysis/refit/format_1_check.hpp"
#include "analysis/refit/warning_order.hpp"
#include "base/text.hpp"
#include "fitting/alpha/diagnostics.hpp"
#include "fitting/reduction/end_losses.hpp"
#include "model/setup/geometry_text.hpp"
#include "physics/kinetic/flat_plate.hpp"
#include "physics/kinetic/kinetic.hpp"

namespace knudsen {
namespace {

FitOptions applied_options(const FitTask& task) {
  FitOptions options = task.request.options;
  options.fit_baseline = options.fit_baseline || task.run.baseline_unknown;
  options.alpha_wall = task.setup.alpha_wall;
  return options;
}

std::string void_message(const Run& run) {
  return fmt::format("run {0} is void ({1}); `knudsen void {0} --undo` takes it in again", run.id,
                     printable(run.void_reason.value_or("")));
}

void require_fittable(const Run& run) {
  if (run.void_reason) throw InputError(void_message(run));
  if (run.origin == RunOrigin::monitored) {
    throw InputError(fmt::format("run {} is a recording by `monitor`, which has no points to fit", run.id));
  }
}

void note_changes(FitTask& task) {
  if (!task.request.flags.empty()) task.changes = setup_differences(make_setup(task.run), task.setup);
}

void add_uncertainty(RunFit& result) {
  const BudgetInputs inputs = budget_inputs(result.setup, result.data);
  result.budget = uncertainty_budget(result.data, result.fit, inputs);
  const FitRequest& request = result.request;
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
  if (!result.data.geometry.shape_stated) {
    *warning += ". This holds for a true sphere only; state the heater's shape with --geometry";
  }
  if (result.run.simulated) {
    *warning +=
        ". A simulator obeys the 1/q law, and so has no such bias, unless it was started with --model "
        "kinetic";
  }
  result.warnings.push_back(std::move(*warning));
}

void warn_of_geometry(RunFit& result) {
  const auto& points = result.data.points;
  const bool from_power =
      result.run.baseline_unknown ||
      std::any_of(points.begin(), points.end(), [](const Point& at) { return at.baseline; });
  const Geometry& geometry = result.data.geometry;
  if (auto warning = end_losses_warning(geometry, from_power)) result.warnings.push_back(std::move(*warning));
  for (const auto& [source, stated] : result.setup.uncertainties) {
    if (source_applies(source, geometry)) continue;
    const SourceInfo& info = source_info(source);
    result.warnings.push_back(fmt::format("{} changes nothing here: the {} is no input of this geometry ({})",
                                          info.flag, info.label, geometry_text(geometry)));
  }
}

void fit_and_diagnose(RunFit& result) {
  if (result.options.fit_baseline) require_known_area(result.data.geometry);
  warn_of_geometry(result);
  result.fit = fit_alpha(result.data, result.options);
  result.own = own_uncertainty(result.data, result.fit);
  if (result.run.id != 0 && result.run.status != RunStatus::complete) {
    const std::string& reason = result.run.reason;
    result.warnings.push_back(
        fmt::format("incomplete: the run's status is {}{}, so it may lack points or its closing baseline",
                    status_name(result.run.status), reason.empty() ? "" : " (" + reason + ")"));
  }
  for (std::string& warning : diagnose(result.data, result.fit, result.options)) {
    result.warnings.push_back(std::move(warning));
  }
  if (result.request.budget || result.request.trials > 0) add_uncertainty(result);
  if (result.request.model_bias && result.options.model == Model::sherman) add_model_bias(result);
  if (result.model_bias || result.options.model == Model::kinetic) {
    if (const auto warning = kinetic_warning(result.fit.conditions)) result.warnings.push_back(*warning);
  }
  if (result.options.model == Model::kinetic) {
    if (const auto warning = polyatomic_warning(result.fit.conditions)) result.warnings.push_back(*warning);
    for (std::string& warning : flat_plate_warnings(result.fit.conditions, highest_pressure(result.fit))) {
      result.warnings.push_back(std::move(warning));
    }
  }
}

}  // namespace

bool FitRequest::needs_kinetic_model() const {
  return options.model == Model::kinetic || (options.model == Model::sherman && model_bias);
}

std::string run_label(const Run& run) {
  if (run.id != 0) return fmt::format("run {}", run.id);
  return run.repeat == 1 ? run.source_name : fmt::format("{}, repeat {}", run.source_name, run.repeat);
}

std::string runs_label(const std::vector<RunId>& runs) {
  return (runs.size() == 1 ? "run " : "runs ") + format_ranges(runs);
}

FitTask load_task(Database& db, RunId run, FitRequest request) {
  FitTask task{.run = load_run(db, run), .request = std::move(request)};
  require_fittable(task.run);
  naming_run(task.run, [&] {
    task.setup = make_setup(task.run, task.request.flags);
    task.points = run_points(db, task.run, task.setup);
    note_changes(task);
  });
  if (auto doubt = format_1_doubt(db, task.run)) task.points.warnings.push_back(std::move(*doubt));
  return task;
}

std::vector<FitTask> load_tasks(Database& db, std::span<const RunId> runs, const FitRequest& request,
                                std::vector<std::string>& left_out) {
  std::vector<FitTask> tasks;
  std::set<RunId> seen;
  for (const RunId id : runs) {
    if (!seen.insert(id).second) {
      throw InputError(fmt::format("run {} is named twice, and would count as its own repeat", id));
    }
    const bool last_chance = tasks.empty() && seen.size() == runs.size();
    if (const Run run = load_run(db, id); run.void_reason && !last_chance) {
      left_out.push_back("left out: " + void_message(run));
    } else {
      tasks.push_back(load_task(db, id, request));
    }
  }
  return tasks;
}

FitTask stored_task(Database& db, Run run, ReductionId reduction, FitRequest request) {
  require_fittable(run);
  FitTask task{.run = std::move(run), .request = std::move(request)};
  naming_run(task.run, [&] {
    task.setup = stored_setup(db, task.run, reduction);
    task.points = stored_points(db, task.run, task.setup, reduction);
    note_changes(task);
  });
  return task;
}

void PureGases::add(const FitTask& task) {
  const Setup& setup = task.setup;
  if (task.run.void_reason || setup.gas.size() != 1 || !kinetic_model_covers(setup.gas)) return;
  FitOptions options = applied_options(task);
  // Otherwise only the kinetic model asks.
  if (!wall_needs_alpha_ratio(setup.geometry, setup.alpha_wall)) options.model = Model::kinetic;
  if (const auto alpha = running_alpha({setup.gas, setup.geometry, task.points.points}, options)) {
    alphas_[{setup.surface, task.run.simulated, setup.gas.front().species}].push_back(alpha->value);
  }
}

void PureGases::supply(const Run& mixture, SpeciesValues& alphas) const {
  for (const Component& component : mixture.gas) {
    const auto found = alphas_.find({mixture.surface, mixture.simulated, component.species});
    if (found != alphas_.end()) alphas.try_emplace(std::string(component.species->name), mean(found->second));
  }
}

RunFit fit_run(FitTask task, const PureGases& pure) {
  FitOptions options = applied_options(task);
  FitData data{task.setup.gas, task.setup.geometry, std::move(task.points.points)};
  RunFit result{.run = run_under(std::move(task.run), task.setup),
                .setup = std::move(task.setup),
                .request = std::move(task.request),
                .changes = std::move(task.changes),
                .reduction = task.points.reduction,
                .options = std::move(options),
                .data = std::move(data),
                .pumping = std::move(task.points.pumping),
                .warnings = std::move(task.points.warnings)};
  if (result.run.gas.size() > 1) pure.supply(result.run, result.options.pure_alphas);
  naming_run(result.run, [&] { fit_and_diagnose(result); });
  tidy_warnings(result.warnings, result.run.source_name);
  return result;
}

std::vector<RunFit> fit_together(std::vector<FitTask> tasks, std::vector<std::string>* left_out) {
  PureGases pure;
  if (std::ranges::any_of(tasks, needs_alpha_ratio)) {
    for (const FitTask& task : tasks) pure.add(task);
  }
  std::vector<RunFit> fits;
  fits.reserve(tasks.size());
  for (FitTask& task : tasks) {
    const auto fit = [&] { fits.push_back(fit_run(std::move(task), pure)); };
    if (left_out == nullptr) {
      fit();
    } else if (const std::string failure = failure_of(fit); !failure.empty()) {
      left_out->push_back("left out: " + failure);
    }
  }
  return fits;
}

}  // namespace knudsen
