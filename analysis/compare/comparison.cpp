#include "analysis/compare/comparison.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "analysis/compare/choices.hpp"
#include "analysis/compare/repeat_groups.hpp"
#include "analysis/compare/verdict.hpp"
#include "analysis/refit/warning_order.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "fitting/reduction/reduction.hpp"

namespace knudsen {
namespace {

void refuse_or_warn(Pooling pooling, const std::string& fact, std::string_view cure,
                    std::vector<std::string>& warnings) {
  if (pooling == Pooling::refuse) {
    throw InputError(fmt::format("{}; {}, or take them together with --pool", fact, cure));
  }
  warnings.push_back("pooled: " + fact);
}

void check_pooling(std::span<const RunFit> fits, Pooling pooling, std::vector<std::string>& warnings) {
  std::set<std::string> surfaces;
  std::set<bool> origins;
  std::set<std::string> shapes;
  std::set<int> curvatures;
  for (const RunFit& fit : fits) {
    shapes.emplace(shape_name(fit.data.geometry.shape));
    curvatures.insert(fit.data.geometry.curvature());
    surfaces.insert(fmt::format("\"{}\"", printable(fit.run.surface)));
    origins.insert(fit.run.simulated);
  }
  if (origins.size() > 1) {
    refuse_or_warn(pooling, "some of these runs are simulated and some measured",
                   "choose with --only measured or --only simulated", warnings);
  }
  if (surfaces.size() > 1) {
    const std::string names = join({surfaces.begin(), surfaces.end()}, ", ");
    refuse_or_warn(pooling, fmt::format("these runs are on different surfaces ({})", names),
                   "choose one with --surface", warnings);
  }
  if (shapes.size() > 1) {
    // A flat heater and a sphere may be one heater, whose older runs state no shape.
    refuse_or_warn(curvatures.size() > 1 ? pooling : Pooling::warn,
                   fmt::format("these runs are on heaters of different shapes ({})",
                               join({shapes.begin(), shapes.end()}, ", ")),
                   "name the runs of one", warnings);
  }
}

MixtureAlpha mixture_alpha_of(const RunFit& fit) {
  MixtureAlpha row{.nominal = fit.run.gas,
                   .gas = fit.fit.conditions.gas,
                   .temperature = fit.fit.conditions.t_cold,
                   .alpha = fit.own.alpha,
                   .u_alpha = fit.own.u,
                   .dof = fit.own.dof};
  if (!fit.budget) return row;
  row.shared = shared_shifts(*fit.budget);
  for (const BudgetRow& source : fit.budget->rows) {
    if (source.source == Source::composition) row.u_fraction = source.u_input.value_or(0);
  }
  return row;
}

/// Flows give a composition only through the pumping speeds, so their own small noise does not assess it.
bool rests_on_unstated_speeds(const RunFit& fit) {
  const RigUncertainty& stated = fit.setup.rig.uncertainty;
  return fit.run.gas.size() > 1 && !stated.composition && !stated.pumping_speed &&
         !fit.setup.uncertainties.contains(Source::composition);
}

ComparedRun compared_run(const RunFit& fit, const MeasuredSpeeds& speeds) {
  ComparedRun run{.measured = mixture_alpha_of(fit),
                  .t_hot = fit.fit.conditions.t_hot,
                  .fit = std::make_shared<const RunFit>(fit)};
  MixtureAlpha& row = run.measured;
  const auto u_speeds = speed_ratio_uncertainty(fit, speeds);
  if (!u_speeds || !rests_on_unstated_speeds(fit) || row.u_fraction <= 0) return run;
  const double x = row.gas.front().fraction;  // x/(1−x) goes as the ratio of two speeds
  const double u_fraction = std::hypot(row.u_fraction, x * (1 - x) * *u_speeds);
  row.shared[Source::composition] *= u_fraction / row.u_fraction;
  row.u_fraction = u_fraction;
  return run;
}

void add_unassessed(Comparison& comparison, const RunFit& fit, const MeasuredSpeeds& speeds) {
  if (rests_on_unstated_speeds(fit) && !speed_ratio_uncertainty(fit, speeds))
    comparison.unassessed.insert(Source::composition);
  for (const SourceInfo& info : all_sources()) {
    if (info.flag.empty() || !source_applies(info.source, fit.data.geometry)) continue;
    comparison.sources.insert(info.source);
    const auto assesses = [&](const BudgetRow& row) { return row.source == info.source && row.shift; };
    if (fit.budget && std::any_of(fit.budget->rows.begin(), fit.budget->rows.end(), assesses)) continue;
    if (info.source == Source::composition && fit.run.gas.size() == 1) continue;
    comparison.unassessed.insert(info.source);
  }
}

Comparison compare_alphas(std::vector<ComparedRun> runs, std::vector<std::string> warnings) {
  std::vector<MixtureAlpha> alphas;
  alphas.reserve(runs.size());
  for (const ComparedRun& run : runs) alphas.push_back(run.measured);
  Comparison comparison{.mixing = compare_with_mixing_theory(alphas),
                        .compared = std::move(runs),
                        .warnings = std::move(warnings)};
  std::vector<std::string> disagreeing;
  for (const MixingRow& row : comparison.mixing.rows) {
    if (row.disagree) disagreeing.push_back(format_composition(row.measured.nominal));
  }
  if (!disagreeing.empty()) {
    comparison.warnings.push_back(
        fmt::format("disagreeing repeats: those of {} spread more than their own "
                    "errors allow, so the spread sets the uncertainty",
                    join(disagreeing, " and of ")));
  }
  for (const EndMember& end : comparison.mixing.ends) {
    if (!end.fitted || end.alpha <= 1) continue;
    comparison.warnings.push_back(
        fmt::format("alpha above 1: the mixtures extrapolate to {:.3g} for pure {}; "
                    "measure the pure gas",
                    end.alpha, end.species->name));
  }
  return comparison;
}

/// Runs of one gas at different T_H are not repeats, and the theory has room for one of them: those stay
/// that are nearest to the rest of the runs.
std::vector<const RunFit*> at_one_temperature_per_gas(std::span<const RunFit> fits, Pooling pooling,
                                                      std::vector<std::string>& warnings) {
  const auto t_hot = [](const RunFit& fit) { return fit.fit.conditions.t_hot; };
  std::vector<double> all;
  std::map<std::string, std::vector<const RunFit*>> by_gas;
  for (const RunFit& fit : fits) {
    all.push_back(t_hot(fit));
    by_gas[format_composition(fit.run.gas)].push_back(&fit);
  }
  std::sort(all.begin(), all.end());
  const double usual = all[(all.size() - 1) / 2];
  std::vector<const RunFit*> kept;
  for (const auto& [gas, group] : by_gas) {
    const double chosen =
        t_hot(**std::min_element(group.begin(), group.end(), [&](const RunFit* a, const RunFit* b) {
          return std::abs(t_hot(*a) - usual) < std::abs(t_hot(*b) - usual);
        }));
    std::vector<RunId> others;
    for (const RunFit* fit : group) {
      const bool alike = same_heater_temperature(t_hot(*fit), chosen);
      if (!alike) others.push_back(fit->run.id);
      if (alike || pooling == Pooling::warn) kept.push_back(fit);
    }
    if (others.empty()) continue;
    warnings.push_back(fmt::format(
        "{}: {} of {}: T_H differs by more than {:g} K from the {:.1f} K of the others, so they are not "
        "repeats{}",
        pooling == Pooling::warn ? "pooled" : "left out", runs_label(others), gas, repeat_t_hot_tolerance,
        chosen, pooling == Pooling::warn ? "" : "; name the runs to compare, or average them with --pool"));
  }
  std::sort(kept.begin(), kept.end());
  return kept;
}

Comparison compare_with_store(Database& db, std::span<const RunFit> fits, Pooling pooling,
                              const std::vector<std::string>& left_out) {
  Comparison comparison = compare_fits(db, fits, pooling);
  const std::vector<std::string> choices = choices_left_out(db, fits);
  comparison.warnings.insert(comparison.warnings.begin(), left_out.begin(), left_out.end());
  comparison.warnings.insert(comparison.warnings.begin(), choices.begin(), choices.end());
  return comparison;
}

FitRequest for_comparison(FitRequest request) {
  request.budget = true;
  request.trials = 0;
  request.model_bias = false;
  return request;
}

}  // namespace

Comparison compare_fits(Database& db, std::span<const RunFit> fits, Pooling pooling) {
  std::vector<std::string> warnings;
  check_pooling(fits, pooling, warnings);
  const std::vector<const RunFit*> kept = at_one_temperature_per_gas(fits, pooling, warnings);
  const MeasuredSpeeds speeds = measured_pumping_speeds(fits);
  std::vector<ComparedRun> compared;
  RunWarnings of_runs;
  for (const RunFit* fit : kept) {
    compared.push_back(compared_run(*fit, speeds));
    of_runs.add(*fit);
  }
  const std::vector<std::string> lines = of_runs.lines();
  warnings.insert(warnings.begin(), lines.begin(), lines.end());
  const std::optional<Drift> drift = remove_drift(db, compared);
  Comparison comparison = compare_alphas(std::move(compared), std::move(warnings));
  comparison.drift = drift;
  comparison.model = fits.front().options.model;
  for (const MixingRow& row : comparison.mixing.rows) {
    std::vector<RunId>& runs = comparison.runs.emplace_back();
    for (const std::size_t member : row.members) {
      const RunFit& fit = *kept[member];
      runs.push_back(fit.run.id);
      add_unassessed(comparison, fit, speeds);
      comparison.simulated = comparison.simulated || fit.run.simulated;
      comparison.reference_geometry = comparison.reference_geometry || fit.run.reference_geometry;
      comparison.transpiration_corrected += corrects_transpiration(fit.data.points) ? 1 : 0;
    }
  }
  weigh_verdict(comparison, speeds);
  return comparison;
}

Comparison compare_runs(Database& db, std::span<const RunId> runs, FitRequest request, Pooling pooling) {
  std::vector<std::string> left_out;
  const auto fits = fit_together(load_tasks(db, runs, for_comparison(std::move(request)), left_out));
  return compare_with_store(db, fits, pooling, left_out);
}

Comparison compare_all(Database& db, const RunFilter& filter, FitRequest request, Pooling pooling) {
  std::vector<std::string> left_out;
  const auto fits = fit_complete_runs(db, filter, for_comparison(std::move(request)), left_out);
  return compare_with_store(db, fits, pooling, left_out);
}

Comparison compare_table(const AlphaTable& table, const std::map<Source, double>& scale_errors,
                         Pooling pooling) {
  std::vector<ComparedRun> rows;
  std::set<bool> origins;
  for (const AlphaRow& row : table.rows) {
    rows.push_back(
        {.measured = {.nominal = row.gas, .gas = row.gas, .alpha = row.alpha, .u_alpha = row.u_alpha},
         .t_hot = row.t_hot});
    MixtureAlpha& alpha = rows.back().measured;
    alpha.temperature = row.t_cold.value_or(alpha.temperature);
    for (const auto& [source, share] : scale_errors) alpha.shared[source] = -share * row.alpha;
    origins.insert(row.simulated);
  }
  std::vector<std::string> warnings = table.warnings;
  if (origins.size() > 1) {
    refuse_or_warn(pooling, "some of these rows are simulated and some measured", "split the table",
                   warnings);
  }
  Comparison comparison = compare_alphas(std::move(rows), std::move(warnings));
  comparison.simulated = origins.contains(true);
  weigh_verdict(comparison);
  return comparison;
}

JointFit fit_jointly(std::span<const RunFit> fits, Pooling pooling) {
  JointFit joint;
  check_pooling(fits, pooling, joint.warnings);
  std::vector<GlobalMember> members;
  for (const RunFit& fit : fits) members.push_back({&fit.data, &fit.fit, &fit.options});
  joint.global = fit_global(members);

  const GlobalFit& global = joint.global;
  const auto weighted_otherwise = [&](const RunFit& fit) { return fit.fit.weights != global.weights; };
  if (std::any_of(fits.begin(), fits.end(), weighted_otherwise)) {
    joint.warnings.emplace_back(
        "unweighted: only some runs carry uncertainties, so the global fit uses none");
  }
  const auto departing = std::count_if(global.runs.begin(), global.runs.end(),
                                       [](const GlobalResiduals& run) { return run.departs; });
  if (departing > 0) {
    joint.warnings.push_back(fmt::format(
        "systematic residuals: one α per species misses {} of the {} runs by more than their scatter, so its "
        "standard errors are too small; `knudsen mix` tests the mixing theory",
        departing, fits.size()));
  }
  for (std::size_t s = 0; s < global.species.size(); ++s) {
    if (global.alphas[s].value <= 1) continue;
    joint.warnings.push_back(
        fmt::format("alpha above 1: no surface gives {:.4g} for {}; check the area and "
                    "the units",
                    global.alphas[s].value, global.species[s]->name));
  }
  return joint;
}

}  // namespace knudsen
