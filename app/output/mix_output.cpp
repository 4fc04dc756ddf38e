#include "app/output/mix_output.hpp"

#include <fmt/format.h>

#include <cmath>

#include "analysis/compare/verdict.hpp"
#include "app/options/model_options.hpp"
#include "app/output/fit_output.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "model/composition_json.hpp"
#include "physics/flux/heat_flux.hpp"

namespace knudsen {
namespace {

std::string mixing_cell(double value, std::optional<double> u) {
  return u && *u > 1e-9 ? plus_minus(value, *u) : fmt::format("{:.4f}", value);
}

std::string drift_line(const Comparison& comparison) {
  const auto& drift = comparison.drift;
  if (!drift) {
    return fmt::format(
        "No gas was measured again, so the data cannot tell a drift of the surface and an effect of "
        "composition apart. The verdict allows for {:g} % an hour; a `reference` in the plan measures it.",
        100 * assumed_drift);
  }
  const std::string rate = plus_minus(100 * drift->rate.value, 100 * drift->rate.u);
  if (drift->bracketed) {
    return fmt::format(
        "The surface's drift is {} % of α an hour. Each α above is brought to the middle of its campaign.",
        rate);
  }
  return fmt::format(
      "Repeats that follow each other drift by {} % of α an hour. In this order the data cannot tell drift "
      "and composition apart; a `reference` in the plan can.",
      rate);
}

std::string allowance_line(const Comparison& comparison) {
  const Allowances& allowed = comparison.allowances;
  std::vector<std::string> parts;
  const auto add = [&](double a, std::string_view cause) {
    if (a >= 5e-5) parts.push_back(fmt::format("{:.2g} for {}", a, cause));
  };
  add(allowed.model, "the choice of model");
  add(allowed.t_hot, "the differences in T_H");
  add(allowed.drift, "drift");
  return parts.empty() ? "" : fmt::format("Beyond its uncertainty, A is allowed {}.", join(parts, ", "));
}

std::string unassessed_line(const Comparison& comparison) {
  std::vector<std::string> names;
  names.reserve(comparison.unassessed.size() + 1);
  for (const Source source : comparison.unassessed) names.emplace_back(source_info(source).label);
  if (!comparison.model) names = {"the composition", "the calibrations of each row", "the choice of model"};
  if (!comparison.timed()) names.emplace_back("surface drift");
  if (names.empty()) return {};
  const bool scatter_only = comparison.model && comparison.unassessed.size() == comparison.sources.size();
  return fmt::format("Not assessed: {}.{}", join(names, ", "),
                     scatter_only
                         ? " The uncertainties are the fit scatter only; the --u- flags add the calibrations."
                         : "");
}

std::string cause_size(const MundaneCause& cause, double size, std::string_view sign) {
  const bool share = cause.unit == "%" || cause.unit == "1/h";
  const std::string_view unit = cause.unit == "1/h" ? "% an hour" : cause.unit;
  return fmt::format("{}{:.3g}{}{}", size > 0 && cause.unit != "1/h" ? sign : "", share ? 100 * size : size,
                     unit.empty() ? "" : " ", unit);
}

void print_mixing_notes(const Comparison& comparison) {
  const Mixing& mixing = comparison.mixing;
  for (const EndMember& end : mixing.ends) {
    if (!end.fitted) continue;
    print_line(fmt::format("Pure {} is fitted from the mixtures: α = {}", end.species->name,
                           mixing_cell(end.alpha, end.u)));
  }
  if (mixing.a) {
    print_line(fmt::format("ratio = 1 + A·x(1−x) with A = {}{}", mixing_cell(*mixing.a, mixing.u_a),
                           mixing.weighted ? "" : " (unweighted; the uncertainty is the scatter's)"));
  }
  for (const std::string& line : verdict_lines(comparison)) print_line(line);
  if (comparison.model && mixing.a) {
    print_line(fmt::format("α is from the {} model{}.", model_label(*comparison.model),
                           comparison.model == Model::kinetic ? "" : ", whose bias differs by composition"));
  }
  std::size_t runs = 0;
  for (const auto& repeats : comparison.runs) runs += repeats.size();
  if (runs > 0) print_line(transpiration_note(comparison.transpiration_corrected, runs));
  if (comparison.reference_geometry) print_line(reference_geometry_note());
  if (comparison.simulated) print_line("These are simulated data, not measurements.");
}

}  // namespace

Json mixing_json(const Comparison& comparison) {
  const Mixing& mixing = comparison.mixing;
  Json rows = Json::array();
  for (std::size_t i = 0; i < mixing.rows.size(); ++i) {
    const MixingRow& row = mixing.rows[i];
    rows.push_back({{"composition", composition_json(row.measured.nominal)},
                    {"measured_composition", composition_json(row.measured.gas)},
                    {"runs", comparison.runs.empty() ? Json::array() : Json(comparison.runs[i])},
                    {"repeats", row.members.size()},
                    {"alpha", row.measured.alpha},
                    {"u_alpha", or_null(row.measured.u_alpha)},
                    {"u_total", or_null(row.u_total)},
                    {"alpha_theory", row.alpha_theory},
                    {"u_alpha_theory", or_null(row.u_theory)},
                    {"ratio", row.ratio},
                    {"u_ratio", or_null(row.u_ratio)}});
  }
  Json ends = Json::object();
  for (const EndMember& end : mixing.ends) {
    ends[std::string(end.species->name)] = {
        {"alpha", end.alpha}, {"u_total", or_null(end.u)}, {"fitted", end.fitted}};
  }
  Json unassessed = Json::array();
  for (const Source source : comparison.unassessed) unassessed.push_back(source_info(source).key);
  const Allowances& allowed = comparison.allowances;
  const auto& drift = comparison.drift;
  return {{"rows", rows},
          {"end_members", ends},
          {"A", or_null(mixing.a)},
          {"u_A", or_null(mixing.u_a)},
          {"weighted", mixing.weighted},
          {"not_assessed", unassessed},
          {"p_value", or_null(mixing.p_value)},
          {"verdict", verdict_name(mixing.verdict)},
          {"verdict_text", verdict_text(mixing)},
          {"verdict_reasons", mixing.withheld_because},
          {"allowances",
           {{"model", comparison.model ? Json(allowed.model) : Json()},
            {"t_hot", allowed.t_hot},
            {"surface_drift", comparison.timed() ? Json(allowed.drift) : Json()}}},
          {"drift_per_hour", drift ? Json(drift->rate.value) : Json()},
          {"u_drift_per_hour", drift ? Json(drift->rate.u) : Json()},
          {"drift_removed", drift && drift->bracketed},
          {"model", comparison.model ? Json(model_name(*comparison.model)) : Json()},
          {"simulated", comparison.simulated},
          {"warnings", comparison.warnings}};
}

std::vector<std::string> verdict_lines(const Comparison& comparison) {
  std::vector<std::string> lines{verdict_text(comparison.mixing), allowance_line(comparison)};
  if (comparison.drift || (comparison.timed() && comparison.mixing.a))
    lines.push_back(drift_line(comparison));
  lines.push_back(unassessed_line(comparison));
  std::erase(lines, "");
  return lines;
}

void print_mixing(const Comparison& comparison) {
  TextTable table{{"gas", comparison.runs.empty() ? "rows" : "runs", "α", "theory", "ratio"}};
  for (const MixingRow& row : comparison.mixing.rows) {
    table.push_back({format_composition(row.measured.gas, 3), std::to_string(row.members.size()),
                     mixing_cell(row.measured.alpha, row.u_total),
                     mixing_cell(row.alpha_theory, row.u_theory), mixing_cell(row.ratio, row.u_ratio)});
  }
  print_table(table);
  print_line();
  print_mixing_notes(comparison);
  print_warnings(comparison.warnings);
}

Json explanation_json(std::span<const MundaneCause> causes) {
  Json list = Json::array();
  for (const MundaneCause& cause : causes) {
    list.push_back({{"cause", cause.key},
                    {"label", cause.label},
                    {"needed", or_null(cause.needed)},
                    {"u", or_null(cause.u)},
                    {"unit", cause.unit == "%" || cause.unit.empty() ? "1" : cause.unit},
                    {"ruled_out", cause.ruled_out},
                    {"reason", cause.reason}});
  }
  return list;
}

void print_explanation(std::span<const MundaneCause> causes) {
  print_line();
  if (causes.empty()) return print_line("There is no significant A to explain.");
  print_line("What each cause, alone, would have to change to remove the departure:\n");
  TextTable table{{"cause", "needed", "uncertainty", "finding"}};
  for (const MundaneCause& cause : causes) {
    table.push_back({cause.label,
                     cause.needed     ? cause_size(cause, *cause.needed, "+")
                     : cause.computed ? "none can"
                                      : "-",
                     cause.u ? cause_size(cause, *cause.u, "") : "not assessed",
                     fmt::format("{}: {}", cause.ruled_out ? "ruled out" : "open", cause.reason)});
  }
  print_table(table);
}

void print_joint_fit(const JointFit& joint, std::span<const RunFit> fits) {
  const GlobalFit& global = joint.global;
  const std::size_t count = global.species.size();
  TextTable species{{"species", "α ± fit scatter"}};
  for (std::size_t s = 0; s < count; ++s) {
    const std::string name(global.species[s]->name);
    species.front().push_back("covariance with " + name);
    species.push_back({name, plus_minus(global.alphas[s].value, global.alphas[s].u)});
    for (const double entry : global.covariance[s]) species.back().push_back(fmt::format("{:.2e}", entry));
  }
  TextTable runs{{"run", "gas", "own α", "global α", "rms residual (W/m²)", ""}};
  for (std::size_t i = 0; i < fits.size(); ++i) {
    const GlobalResiduals& run = global.runs[i];
    const RunId id = fits[i].run.id;
    runs.push_back({id == 0 ? "-" : std::to_string(id), format_composition(fits[i].run.gas, 4),
                    fmt::format("{:.4f}", fits[i].fit.alpha), fmt::format("{:.4f}", run.alpha),
                    fmt::format("{:#.3g}", run.rms), run.departs ? "departs" : ""});
  }
  const std::int64_t kept = fits.back().id;
  print_line(fmt::format("\nGlobal fit, one α per species{}",
                         kept == 0 ? "" : fmt::format(" (kept with fit {})", kept)));
  print_table(species);
  print_line();
  print_table(runs);
  print_warnings(joint.warnings);
}

}  // namespace knudsen
