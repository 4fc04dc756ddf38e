#include "app/output/mix_output.hpp"

#include <fmt/core.h>

#include <cmath>

#include "app/options/model_options.hpp"
#include "app/output/fit_output.hpp"
#include "base/json.hpp"
#include "model/composition_json.hpp"

namespace knudsen {
namespace {

std::string mixing_cell(double value, std::optional<double> u) {
  return u && *u > 1e-9 ? plus_minus(value, *u) : fmt::format("{:.4f}", value);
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
  print_line(verdict_text(mixing));
  if (const std::size_t count = comparison.unassessed.size(); count > 0) {
    print_line(
        count == comparison.sources.size()
            ? "The uncertainties are the fit scatter only; the --u- flags add the calibrations."
            : fmt::format("The uncertainties leave out {} of the budget's sources, which are not assessed; "
                          "`knudsen fit RUN --budget` lists them.",
                          count));
  }
  if (comparison.model && mixing.a) {
    print_line(fmt::format("α is from the {} model{}.", model_name(*comparison.model),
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
  return {{"rows", rows},
          {"end_members", ends},
          {"A", or_null(mixing.a)},
          {"u_A", or_null(mixing.u_a)},
          {"weighted", mixing.weighted},
          {"not_assessed", unassessed},
          {"p_value", or_null(mixing.p_value)},
          {"verdict", verdict_name(mixing.verdict)},
          {"verdict_text", verdict_text(mixing)},
          {"model", comparison.model ? Json(model_name(*comparison.model)) : Json()},
          {"simulated", comparison.simulated},
          {"warnings", comparison.warnings}};
}

TextTable mixing_table(const Comparison& comparison) {
  TextTable table{{"gas", comparison.runs.empty() ? "rows" : "runs", "α", "theory", "ratio"}};
  for (const MixingRow& row : comparison.mixing.rows) {
    table.push_back({format_composition(row.measured.gas, 3), std::to_string(row.members.size()),
                     mixing_cell(row.measured.alpha, row.u_total),
                     mixing_cell(row.alpha_theory, row.u_theory), mixing_cell(row.ratio, row.u_ratio)});
  }
  return table;
}

void print_mixing(const Comparison& comparison) {
  print_table(mixing_table(comparison));
  print_line();
  print_mixing_notes(comparison);
  for (const std::string& warning : comparison.warnings) print_warning(warning);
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
  for (const std::string& warning : joint.warnings) print_warning(warning);
}

}  // namespace knudsen
