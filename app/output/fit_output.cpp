#include "app/output/fit_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/compare/choices.hpp"
#include "analysis/refit/alpha_ratio.hpp"
#include "analysis/refit/fit_record.hpp"
#include "app/options/model_options.hpp"
#include "app/output/run_output.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "fitting/alpha/diagnostics.hpp"
#include "fitting/reduction/reduction.hpp"
#include "model/composition_json.hpp"
#include "model/setup/geometry_text.hpp"
#include "physics/flux/heat_flux.hpp"
#include "physics/kinetic/kinetic.hpp"

namespace knudsen {
namespace {

constexpr std::size_t most_shown_changes = 40;

Json id_or_null(std::int64_t id) { return id == 0 ? Json() : Json(id); }

std::string id_or_blank(std::int64_t id) { return id == 0 ? "" : std::to_string(id); }

std::string run_gas_cell(const Composition& gas, bool simulated) {
  return format_composition(gas, 4) + (simulated ? " (simulated)" : "");
}

std::string alpha_ratio_note(const RunFit& fit) {
  const Composition& gas = fit.run.gas;
  const std::vector<double> alphas =
      split_effective_alpha({.gas = gas, .t_cold = fit.fit.conditions.t_cold}, 1, fit.options.pure_alphas);
  const bool wall = wall_needs_alpha_ratio(fit.setup.geometry, fit.setup.alpha_wall);
  return fmt::format("In mixtures the {} takes α_{}/α_{} = {:.3g}{}.", wall ? "fit" : "kinetic model",
                     gas[1].species->name, gas[0].species->name, alphas[1] / alphas[0],
                     knows_alpha_ratio(gas, fit.options) ? "" : "; give the pure gases' runs or --alpha");
}

std::string budget_interval(double low, double high, double u) {
  return fmt::format("{} to {}", round_to_uncertainty(low, u).value, round_to_uncertainty(high, u).value);
}

std::string budget_advice(const RunFit& fit, const Budget& budget) {
  const BudgetRow& top = budget.rows.front();
  const double rest =
      std::sqrt(std::max(0.0, std::pow(budget.u_total, 2) - std::pow(top.shift.value_or(0), 2)));
  std::string advice = fmt::format("Improve first: {}.", source_info(top.source).label);
  if (rest > 1e-6 * fit.fit.alpha) advice += fmt::format(" Without it u_total would be {:.2g}.", rest);
  std::vector<std::string> flags;
  for (const BudgetRow& row : budget.rows) {
    if (!row.shift) flags.emplace_back(source_info(row.source).flag);
  }
  if (flags.empty()) return advice;
  return fmt::format(
      "{}\nu_total leaves out the {} not assessed; use the rig file's [uncertainty], or flags "
      "such as {}.",
      advice, flags.size() == 1 ? "source" : fmt::format("{} sources", flags.size()), flags.front());
}

}  // namespace

Json fit_json(const RunFit& fit, bool residuals) {
  Json object = Json::object();
  object["run"] = id_or_null(fit.run.id);
  object["fit"] = id_or_null(fit.id);
  object["composition"] = composition_json(fit.run.gas);
  object["surface"] = fit.run.surface;
  object["simulated"] = fit.run.simulated;
  object["model"] = model_name(fit.options.model);
  object["alpha"] = fit.fit.alpha;
  object["u_alpha"] = fit.fit.u_alpha;
  object["points"] = fit.fit.points.size();
  object["geometry"] = shape_name(fit.data.geometry.shape);
  object["reference_geometry"] = fit.run.reference_geometry;
  add_result_json(object, fit);
  if (!fit.changes.empty()) {
    object["changes"] = changes_json(fit.changes);
    object["amend"] = amend_command_line({fit.run.id}, fit.request.flags);
  }
  if (!residuals) return object;
  if (fit.options.model == Model::sherman && !fit.model_bias) object["model_bias"] = nullptr;
  const Conditions& mean = fit.fit.conditions;
  object["conditions"] = {{"composition", composition_json(mean.gas)},
                          {"t_hot", mean.t_hot},
                          {"t_cold", mean.t_cold},
                          {"alpha_wall", mean.geometry.like_walls ? fit.fit.alpha : mean.alpha_wall}};
  object["conditions"].update(geometry_json(mean.geometry));
  for (const FittedPoint& point : fit.fit.points) {
    object["residuals"].push_back({{"point", fit.data.points[point.position].index},
                                   {"p", point.model.p},
                                   {"q", point.q},
                                   {"fitted", point.fitted},
                                   {"residual", point.residual()},
                                   {"u", fit.fit.scale * point.sigma}});
  }
  return object;
}

Json repeats_json(const std::vector<RepeatGroup>& groups) {
  Json list = Json::array();
  for (const RepeatGroup& group : groups) {
    const Repeats summary = group.summary();
    const auto warning = group.warning();
    list.push_back({{"composition", composition_json(group.gas)},
                    {"surface", group.surface},
                    {"simulated", group.simulated},
                    {"geometry", shape_name(group.shape)},
                    {"t_hot", group.t_hot},
                    {"count", group.runs.size()},
                    {"runs", group.runs.front() == 0 ? Json::array() : Json(group.runs)},
                    {"mean", summary.mean},
                    {"standard_error", or_null(summary.standard_error)},
                    {"u_total", or_null(group.u_total())},
                    {"warnings", warning ? Json::array({*warning}) : Json::array()}});
  }
  return list;
}

Json fits_json(std::span<const RunFit> fits, const std::optional<JointFit>& joint) {
  Json object{{"fits", Json::array()}};
  RepeatGroups groups;
  for (const RunFit& fit : fits) {
    object["fits"].push_back(fit_json(fit));
    groups.add(fit);
  }
  object["repeats"] = repeats_json(groups.repeated());
  object["failures"] = Json::array();
  object["warnings"] = repeat_warnings(groups.repeated());
  if (joint) object["global"] = joint_json(*joint, fits);
  return object;
}

std::vector<std::string> repeat_warnings(const std::vector<RepeatGroup>& groups) {
  std::vector<std::string> warnings;
  for (const RepeatGroup& group : groups) {
    if (auto warning = group.warning()) warnings.push_back(std::move(*warning));
  }
  return warnings;
}

std::vector<std::string> fit_header() {
  return {"run",    "fit",         "gas",     "surface",    "model",         "weights",
          "points", "α ± u_alpha", "u_total", "model bias", "baseline (mW)", "gas resistance"};
}

std::vector<std::string> fit_row(const RunFit& fit) {
  const AlphaFit& result = fit.fit;
  const auto baseline = fitted_power(fit);
  constexpr double milliwatts = 1e3;
  return {id_or_blank(fit.run.id),
          id_or_blank(fit.id),
          run_gas_cell(fit.run.gas, fit.run.simulated),
          fit.run.surface,
          std::string(model_label(fit.options.model)),
          std::string(weights_name(result.weights)),
          std::to_string(result.points.size()),
          plus_minus(result.alpha, result.u_alpha),
          fit.budget ? round_to_uncertainty(result.alpha, fit.budget->u_total).u : "",
          fit.model_bias ? fmt::format("{:+.4f}", *fit.model_bias) : "",
          baseline ? plus_minus(baseline->value * milliwatts, baseline->u * milliwatts) : "",
          result.gas_resistance ? plus_minus(result.gas_resistance->value, result.gas_resistance->u) : ""};
}

std::string transpiration_note(std::size_t corrected, std::size_t runs) {
  if (corrected == 0) return "Pressures are as given, with no correction for thermal transpiration.";
  return fmt::format("Pressures are corrected for thermal transpiration{}.",
                     corrected == runs ? "" : fmt::format(" in {} of the {} runs", corrected, runs));
}

void FitNotes::add(const RunFit& fit) {
  ++fits_;
  transpiration_corrected_ += corrects_transpiration(fit.data.points) ? 1 : 0;
  simulated_ = simulated_ || fit.run.simulated;
  reference_geometry_ = reference_geometry_ || fit.run.reference_geometry;
  if (fit.data.geometry.shape_stated && geometries_.size() < most_shown_changes) {
    geometries_.insert(fmt::format("Geometry: {}.", geometry_text(fit.data.geometry)));
  }
  model_bias_ = model_bias_ || fit.model_bias;
  budget_ = budget_ || fit.budget;
  if (fit.run.gas.size() == 2 && rests_on_alpha_ratio(fit)) {
    alpha_ratios_.insert(alpha_ratio_note(fit));
  }
  if (fit.changes.empty()) return;
  for (const SetupDifference& change : fit.changes) {
    const std::string text = change.text();
    const bool is_new = std::count(changes_.begin(), changes_.end(), text) == 0;
    if (is_new && changes_.size() < most_shown_changes) changes_.push_back(text);
  }
  const auto same = [&](const auto& group) { return group.first == fit.request.flags; };
  auto group = std::find_if(changed_runs_.begin(), changed_runs_.end(), same);
  if (group == changed_runs_.end()) group = changed_runs_.insert(group, {fit.request.flags, {}});
  group->second.push_back(fit.run.id);
}

std::vector<std::string> FitNotes::changes() const {
  std::vector<std::string> lines;
  lines.reserve(changes_.size() + changed_runs_.size());
  for (const std::string& change : changes_) lines.push_back(fmt::format("For this fit only, {}.", change));
  for (const auto& [flags, runs] : changed_runs_)
    lines.push_back("To make that last: " + amend_command_line(runs, flags));
  return lines;
}

std::vector<std::string> FitNotes::lines() const {
  std::vector<std::string> lines{
      budget_ ? "u_alpha is the fit scatter only; u_total adds the sources of the budget."
              : "u_alpha is the fit scatter only; --budget adds the calibrations."};
  if (model_bias_)
    lines.emplace_back("Model bias is this α minus the kinetic model's, and is part of no uncertainty.");
  lines.insert(lines.end(), alpha_ratios_.begin(), alpha_ratios_.end());
  lines.push_back(transpiration_note(transpiration_corrected_, fits_));
  lines.insert(lines.end(), geometries_.begin(), geometries_.end());
  if (reference_geometry_) lines.push_back(reference_geometry_note());
  if (simulated_) lines.emplace_back("Simulated runs are not measurements.");
  for (std::string& line : changes()) lines.push_back(std::move(line));
  return lines;
}

TextTable budget_table(const RunFit& fit) {
  TextTable table{{"source", "u(input)", "u(α)", "of α", "of variance"}};
  if (!fit.budget) return table;
  for (const BudgetRow& row : fit.budget->rows) {
    std::vector<std::string> cells{std::string(source_info(row.source).label)};
    if (const auto u = row.contribution()) {
      const double share = fit.budget->u_total > 0 ? *u / fit.budget->u_total : 0;
      const bool fitted = row.source == Source::vacuum_power && fit.fit.baseline;
      cells.insert(cells.end(), {fitted        ? "fitted"
                                 : row.u_input ? format_input(row.source, *row.u_input)
                                               : "",
                                 fmt::format("{:.6f}", *u), fmt::format("{:.3f} %", 100 * *u / fit.fit.alpha),
                                 fmt::format("{:.1f} %", 100 * share * share)});
    } else {
      cells.insert(cells.end(), {"not assessed", "-", "-", "-"});
    }
    table.push_back(std::move(cells));
  }
  return table;
}

std::vector<std::string> budget_lines(const RunFit& fit) {
  if (!fit.budget) return {};
  const Budget& budget = *fit.budget;
  std::vector<std::string> lines;
  lines.push_back(fmt::format(
      "α = {}; 95 % interval {} (k = {:.2f}, {} effective degrees of freedom)",
      plus_minus(fit.fit.alpha, budget.u_total), budget_interval(budget.low, budget.high, budget.u_total),
      budget.coverage_factor, budget.dof < 1000 ? fmt::format("{:.0f}", budget.dof) : "over 1000"));
  if (const auto& trials = fit.monte_carlo) {
    lines.push_back(fmt::format(
        "Monte Carlo: {}; 95 % interval {} ({} trials, seed {})", plus_minus(trials->mean, trials->u),
        budget_interval(trials->low, trials->high, trials->u), trials->trials, trials->seed));
  }
  if (fit.model_bias) {
    lines.push_back(fmt::format("Model bias, outside the budget: {:+.4f} ({:+.1f} %)", *fit.model_bias,
                                100 * *fit.model_bias / (fit.fit.alpha - *fit.model_bias)));
  }
  lines.push_back(budget_advice(fit, budget));
  return lines;
}

void print_repeats(const std::vector<RepeatGroup>& groups) {
  if (groups.empty()) return;
  const auto any = [&](auto has) { return std::any_of(groups.begin(), groups.end(), has); };
  const bool surfaces = any([](const RepeatGroup& group) { return !group.surface.empty(); });
  const bool budgets = any([](const RepeatGroup& group) { return group.budgets > 0; });
  const bool shapes = any([&](const RepeatGroup& group) { return group.shape != groups.front().shape; });
  TextTable table{{"repeats of", "T_H (K)", "runs", "mean α ± standard error"}};
  if (budgets) table.back().emplace_back("u_total");
  if (surfaces) table.back().emplace_back("surface");
  if (shapes) table.back().emplace_back("geometry");
  for (const RepeatGroup& group : groups) {
    const Repeats summary = group.summary();
    const auto total = group.u_total();
    table.push_back({run_gas_cell(group.gas, group.simulated), fmt::format("{:.1f}", group.t_hot),
                     std::to_string(group.runs.size()),
                     plus_minus(summary.mean, summary.standard_error.value_or(0))});
    if (budgets) table.back().push_back(total ? round_to_uncertainty(summary.mean, *total).u : "");
    if (surfaces) table.back().push_back(group.surface);
    if (shapes) table.back().emplace_back(shape_name(group.shape));
  }
  print_line();
  print_table(table);
  print_warnings(repeat_warnings(groups));
}

void print_fits(std::span<const RunFit> fits) {
  if (fits.empty()) return;
  FitNotes notes;
  RepeatGroups groups;
  TextTable table{fit_header()};
  for (const RunFit& fit : fits) {
    table.push_back(fit_row(fit));
    notes.add(fit);
    groups.add(fit);
  }
  print_table(table, true);
  print_line("\n" + join(notes.lines(), "\n"));
  for (const RunFit& fit : fits) {
    if (!fit.budget) continue;
    print_line(fmt::format("\nUncertainty budget of {}, {}", run_label(fit.run),
                           run_gas_cell(fit.run.gas, fit.run.simulated)));
    print_table(budget_table(fit));
    print_line("\n" + join(budget_lines(fit), "\n"));
  }
  print_repeats(groups.repeated());
}

}  // namespace knudsen
