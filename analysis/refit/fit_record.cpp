#include "analysis/refit/fit_record.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "analysis/refit/alpha_ratio.hpp"
#include "base/error.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "db/amendments.hpp"
#include "fitting/alpha/diagnostics.hpp"
#include "fitting/reduction/reduction.hpp"
#include "model/composition_json.hpp"
#include "physics/flux/wire_ends.hpp"

namespace knudsen {
namespace {

template <typename T>
void put_option(Json& object, const char* key, const std::optional<T>& value) {
  if (value) object[key] = *value;
}

template <typename T>
std::optional<T> stored_option(const Json& object, const char* key) {
  return object.contains(key) ? std::optional(object.at(key).get<T>()) : std::nullopt;
}

/// Defaults are left out, so that `show` can list what set a fit apart.
Json fit_options_json(const RunFit& fit) {
  const FitOptions& options = fit.options;
  Json object = Json::object();
  object["model"] = model_name(options.model);
  object["weights"] = weights_name(options.weights);
  put_option(object, "p_max", options.p_max);
  if (options.fit_baseline) object["fit_baseline"] = true;
  if (options.fit_resistance) object["fit_resistance"] = true;
  if (options.robust) object["robust"] = true;
  if (options.alpha_wall != 1) object["alpha_wall"] = options.alpha_wall;
  if (options.conductivity == ConductivityLaw::chapman_enskog) object["conductivity"] = "chapman-enskog";
  for (const auto& [species, alpha] : options.pure_alphas) object["pure_alphas"][species] = alpha;
  if (!fit.request.flags.empty()) object.update(change_json(fit.request.flags));
  for (const Point& point : fit.data.points) {
    if (point.excluded) object["excluded"].push_back(point.index);
  }
  if (fit.budget) object["budget"] = true;
  if (fit.monte_carlo) {
    object["monte_carlo"] = fit.monte_carlo->trials;
    object["seed"] = fit.monte_carlo->seed;
  }
  return object;
}

FitRequest stored_fit_request(const Json& object) {
  const bool published = object.value("conductivity", "published") == "published";
  FitRequest request{
      .options = {.model = parse_model(object.at("model").get<std::string>()),
                  .weights = parse_weights(object.at("weights").get<std::string>()),
                  .p_max = stored_option<double>(object, "p_max"),
                  .fit_baseline = object.value("fit_baseline", false),
                  .fit_resistance = object.value("fit_resistance", false),
                  .robust = object.value("robust", false),
                  .conductivity = published ? ConductivityLaw::published : ConductivityLaw::chapman_enskog},
      .flags = read_change(object),
      .budget = object.value("budget", false),
      .trials = stored_option<std::int64_t>(object, "monte_carlo").value_or(0),
      .seed = stored_option<std::uint64_t>(object, "seed").value_or(1)};
  const Json pure = object.value("pure_alphas", Json::object());
  for (const auto& entry : pure.items()) request.options.pure_alphas[entry.key()] = entry.value();
  return request;
}

struct FitRecipe {
  FitRequest request;
  std::vector<int> excluded;
  /// The earlier fits of a global fit, if this is its last.
  std::optional<std::vector<std::int64_t>> joint_with;
};

FitRecipe read_recipe(const StoredFit& fit) {
  try {
    const Json options = Json::parse(fit.options);
    FitRecipe recipe{.request = stored_fit_request(options),
                     .excluded = options.value("excluded", std::vector<int>()),
                     .joint_with = stored_option<std::vector<std::int64_t>>(options, "global")};
    recipe.request.model_bias = Json::parse(fit.result).contains("model_bias");
    return recipe;
  } catch (const Json::exception&) {
    throw InputError(fmt::format("the options of fit {}, made by knudsen {}, cannot be read; fit run {} anew",
                                 fit.id, fit.version, fit.run));
  }
}

/// The wall's α is stored as it was applied, whether or not a flag gave it.
FitRequest as_typed(FitRequest request, const Run& run) {
  const auto wall = std::exchange(request.flags.alpha_wall, std::nullopt);
  if (!wall) return request;
  const Setup without = make_setup(run, request.flags);
  if (without.alpha_wall != *wall || without.geometry.like_walls) request.flags.alpha_wall = wall;
  return request;
}

void add_repeated_fit(Database& db, const StoredFit& stored, RepeatedFits& repeated) {
  const Run run = load_run(db, stored.run);
  RunFit& again = repeated.fits.emplace_back(fit_run(recorded_task(db, run, stored)));
  if (!repeats_alpha(stored, again.fit.alpha)) {
    again.warnings.push_back(fmt::format("not repeated: fit {} gave α = {:.9g} with knudsen {}", stored.id,
                                         stored.alpha, stored.version));
  }
  if (was_ever_amended(db, run.id) &&
      !setup_differences(again.setup, make_setup(run, stored_request(stored).flags)).empty()) {
    repeated.outdated = true;
    again.changes.clear();
    again.warnings.push_back(
        fmt::format("not kept: the run's amendments have changed since fit {}", stored.id));
  }
}

void add_budget_json(Json& object, const Budget& budget) {
  object["u_total"] = budget.u_total;
  object["effective_dof"] = budget.dof < known_dof ? Json(budget.dof) : Json();
  object["coverage_factor"] = budget.coverage_factor;
  object["interval_95"] = {budget.low, budget.high};
  object["improve_first"] = source_info(budget.rows.front().source).key;
  for (const BudgetRow& row : budget.rows) {
    object["budget"].push_back({{"source", source_info(row.source).key},
                                {"contribution", or_null(row.contribution())},
                                {"u_input", or_null(row.u_input)},
                                {"shared", row.shared}});
  }
}

/// The JSON object `result` with [point, residual, u] for each point. They are printed directly and in single
/// precision, since they are most of what a refit of many runs writes.
std::string with_point_residuals(std::string result, const RunFit& fit) {
  result.back() = ',';
  result += R"("point_residuals":[)";
  for (const FittedPoint& point : fit.fit.points) {
    const auto residual = static_cast<float>(point.residual());
    const auto u = static_cast<float>(fit.fit.scale * point.sigma);
    if (!std::isfinite(residual + u)) continue;
    if (result.back() != '[') result += ',';
    fmt::format_to(std::back_inserter(result), FMT_COMPILE("[{},{},{}]"),
                   fit.data.points[point.position].index, residual, u);
  }
  return result + "]}";
}

}  // namespace

std::optional<Estimate> fitted_power(const RunFit& fit) {
  if (!fit.fit.baseline) return std::nullopt;
  const Conditions& mean = fit.fit.conditions;
  const Estimate sideways{fit.fit.baseline->value * mean.geometry.area,
                          fit.fit.baseline->u * mean.geometry.area};
  if (!fit.run.baseline_unknown) return sideways;
  const WireEnds ends(mean.geometry, mean.t_hot - mean.t_cold);
  const double total = ends.total_power(sideways.value);
  return Estimate{total, sideways.u / ends.sideways_slope(total)};
}

void add_result_json(Json& object, const RunFit& fit) {
  object["weights"] = weights_name(fit.fit.weights);
  object["dof"] = fit.fit.dof;
  object["transpiration_corrected"] = corrects_transpiration(fit.data.points);
  if (fit.fit.weights == Weights::measured) object["chi2_reduced"] = fit.fit.chi2_reduced;
  if (const auto baseline = fitted_power(fit)) {
    object["baseline"] = baseline->value;
    object["u_baseline"] = baseline->u;
  }
  if (const auto& resistance = fit.fit.gas_resistance) {
    object["gas_resistance"] = resistance->value;
    object["u_gas_resistance"] = resistance->u;
  }
  if (fit.budget) add_budget_json(object, *fit.budget);
  if (const auto& trials = fit.monte_carlo) {
    object["u_monte_carlo"] = trials->u;
    object["monte_carlo"] = {{"trials", trials->trials},
                             {"seed", trials->seed},
                             {"failed", trials->failed},
                             {"mean", trials->mean},
                             {"interval_95", {trials->low, trials->high}}};
  }
  if (fit.model_bias) object["model_bias"] = *fit.model_bias;
  if (rests_on_alpha_ratio(fit)) {
    const bool known = knows_alpha_ratio(fit.run.gas, fit.options);
    object["pure_alphas"] = known ? Json(fit.options.pure_alphas) : Json();
  }
  object["warnings"] = fit.warnings;
}

Json joint_json(const JointFit& joint, std::span<const RunFit> fits) {
  const GlobalFit& global = joint.global;
  Json object{{"model", model_name(fits.front().options.model)}, {"weights", weights_name(global.weights)}};
  for (std::size_t s = 0; s < global.species.size(); ++s) {
    const std::string name(global.species[s]->name);
    object["species"].push_back(name);
    object["alpha"][name] = global.alphas[s].value;
    object["u_alpha"][name] = global.alphas[s].u;
  }
  object["covariance"] = global.covariance;
  object["dof"] = global.dof;
  if (global.weights == Weights::measured) object["chi2_reduced"] = global.chi2_reduced;
  for (std::size_t i = 0; i < fits.size(); ++i) {
    const GlobalResiduals& run = global.runs[i];
    object["runs"].push_back({{"run", fits[i].run.id == 0 ? Json() : Json(fits[i].run.id)},
                              {"composition", composition_json(fits[i].run.gas)},
                              {"alpha", fits[i].fit.alpha},
                              {"alpha_global", run.alpha},
                              {"rms_residual", run.rms},
                              {"departs", run.departs},
                              {"residuals", run.residuals}});
  }
  object["warnings"] = joint.warnings;
  return object;
}

StoredFit fit_record(const RunFit& fit) {
  Json result = Json::object();
  add_result_json(result, fit);
  std::vector<std::string> changes(fit.changes.size());
  std::ranges::transform(fit.changes, changes.begin(), &SetupDifference::text);
  if (!changes.empty()) result["what_if"] = join(changes, "; ");
  return {.run = fit.run.id,
          .model = std::string(model_name(fit.options.model)),
          .alpha = fit.fit.alpha,
          .u_alpha = fit.fit.u_alpha,
          .u_total = fit.budget ? std::optional(fit.budget->u_total) : std::nullopt,
          .points = static_cast<int>(fit.fit.points.size()),
          .options = json_text(fit_options_json(fit)),
          .result = with_point_residuals(json_text(result), fit)};
}

void keep_record(Database& db, RunFit& fit, StoredFit record) {
  Transaction transaction(db);
  if (fit.reduction == 0 || fit.reduction != fit.run.reduction) {
    fit.reduction = keep_points(db, load_run(db, fit.run.id), fit.setup, fit.data.points, fit.reduction);
  }
  record.reduction = fit.reduction;
  fit.id = add_fit(db, record);
  transaction.commit();
}

void keep_fits(Database& db, std::span<RunFit> fits, const std::optional<JointFit>& joint) {
  Transaction transaction(db);
  std::vector<std::int64_t> earlier;
  for (RunFit& fit : fits) {
    StoredFit record = fit_record(fit);
    if (joint && &fit == &fits.back()) {
      Json options = Json::parse(record.options);
      options["global"] = earlier;
      record.options = json_text(options);
      Json result = Json::parse(record.result);
      result["global"] = joint_json(*joint, fits);
      record.result = json_text(result);
    }
    keep_record(db, fit, std::move(record));
    earlier.push_back(fit.id);
  }
  transaction.commit();
}

void note_not_kept(RunFit& fit) {
  fit.id = 0;
  fit.warnings.emplace_back("not kept: the store is read-only");
}

FitRequest stored_request(const StoredFit& fit) { return read_recipe(fit).request; }

FitRequest latest_request(Database& db, const Run& run) {
  const auto fit = latest_fit(db, run.id);
  return fit ? as_typed(stored_request(*fit), run) : FitRequest{};
}

FitTask recorded_task(Database& db, const Run& run, const StoredFit& fit) {
  const FitRecipe recipe = read_recipe(fit);
  FitTask task = stored_task(db, run, fit.reduction, as_typed(recipe.request, run));
  for (Point& point : task.points.points) {  // exclusions may have changed since
    point.excluded = std::count(recipe.excluded.begin(), recipe.excluded.end(), point.index) > 0;
  }
  return task;
}

bool repeats_alpha(const StoredFit& fit, double alpha) {
  return std::abs(alpha - fit.alpha) <= 1e-9 * fit.alpha;
}

RepeatedFits repeat_fit(Database& db, std::int64_t fit) {
  const StoredFit last = load_fit(db, fit);
  const auto members = read_recipe(last).joint_with;
  RepeatedFits repeated;
  for (const std::int64_t member : members.value_or(std::vector<std::int64_t>())) {
    add_repeated_fit(db, load_fit(db, member), repeated);
  }
  add_repeated_fit(db, last, repeated);
  if (members) repeated.joint = fit_jointly(repeated.fits, Pooling::warn);
  return repeated;
}

}  // namespace knudsen
