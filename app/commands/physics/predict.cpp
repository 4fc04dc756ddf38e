#include <fmt/format.h>

#include <algorithm>

#include "app/options/model_options.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"
#include "model/composition_json.hpp"
#include "model/setup/geometry_text.hpp"
#include "physics/convection/chamber.hpp"
#include "physics/flux/forward_model.hpp"
#include "physics/flux/heat_flux.hpp"
#include "physics/gas/gas_properties.hpp"
#include "physics/kinetic/flat_plate.hpp"
#include "physics/kinetic/kinetic.hpp"

namespace knudsen {
namespace {

/// A bare number stands for every species.
SpeciesValues read_predict_alphas(const Arguments& arguments, const Composition& gas) {
  return *arguments.parsed("--alpha", [&](const std::string& text) {
    SpeciesValues alphas;
    if (const auto common = parse_number(text)) {
      for (const auto& component : gas) alphas.emplace(component.species->name, *common);
    } else {
      alphas = parse_species_values(text);
    }
    for (const double alpha : component_alphas(gas, alphas)) {
      if (alpha <= 0 || alpha > 1) throw InputError(fmt::format("{:g} must be above 0 and at most 1", alpha));
    }
    return alphas;
  });
}

std::vector<std::string> prediction_warnings(Model model, const Conditions& conditions, double pressure,
                                             const ChamberFlow& flow) {
  auto warnings = temperature_warnings(conditions.gas, conditions.t_cold);
  append_warnings(warnings, temperature_warnings(conditions.gas, conditions.t_hot));
  append_warnings(warnings, density_warnings(conditions.gas, conditions.t_cold, pressure));
  if (const auto warning = kinetic_warning(conditions); warning && model == Model::kinetic)
    warnings.push_back(*warning);
  if (const auto warning = polyatomic_warning(conditions); warning && model == Model::kinetic)
    warnings.push_back(*warning);
  if (model == Model::kinetic) append_warnings(warnings, flat_plate_warnings(conditions, pressure));
  if (flow.convection_matters) {
    warnings.push_back(fmt::format("at Ra = {:.3g} convection adds to the flux, and the model leaves it out",
                                   flow.rayleigh));
  }
  return warnings;
}

std::vector<double> parse_predict_pressures(const std::string& list) {
  std::vector<double> pressures;
  for (const std::string_view text : split(list, ',')) {
    pressures.push_back(parse_quantity(text, Dimension::pressure));
    if (pressures.back() < 0) throw InputError(fmt::format("\"{}\" is below zero", printable(text)));
  }
  return pressures;
}

void print_flux_curve(Model model, const Conditions& conditions, const SpeciesValues& alphas,
                      const std::vector<double>& pressures, bool json) {
  std::vector<double> fluxes;
  TextTable table{{"p (Pa)", "q (W/m²)"}};
  for (const double pressure : pressures) {
    fluxes.push_back(pressure == 0 ? 0 : predict_flux(model, conditions, alphas, pressure));
    table.push_back({fmt::format("{:g}", pressure), fmt::format("{:.5g}", fluxes.back())});
  }
  // Whatever holds at a lower pressure is also said of the highest.
  const double top = std::ranges::max(pressures);
  std::vector<std::string> warnings;
  if (top > 0) warnings = prediction_warnings(model, conditions, top, chamber_flow(conditions, top));
  for (const auto& warning : warnings) print_warning(warning);
  if (!json) return print_table(table);
  Json result{{"model", model_name(model)},
              {"composition", composition_json(conditions.gas)},
              {"pressure", pressures},
              {"q", fluxes},
              {"warnings", warnings}};
  result.update(geometry_json(conditions.geometry));
  print_json(result);
}

int run_predict(const Arguments& arguments) {
  if (arguments.has("--pressure") == arguments.has("--pressures"))
    throw InputError("predict needs --pressure P, or else --pressures LIST");
  const Conditions conditions{.gas = *arguments.gas("--gas"),
                              .t_hot = *arguments.positive("--t-hot", Dimension::temperature),
                              .t_cold = *arguments.positive("--t-cold", Dimension::temperature),
                              .geometry = changed_geometry({}, read_geometry_flags(arguments)),
                              .alpha_wall = read_alpha_wall(arguments),
                              .conductivity = read_conductivity(arguments)};
  validate(conditions);
  const auto& [gas, t_hot, t_cold, geometry, alpha_wall, conductivity] = conditions;
  const SpeciesValues alphas = read_predict_alphas(arguments, gas);
  const Model model = read_model(arguments);
  if (const auto pressures = arguments.parsed("--pressures", parse_predict_pressures)) {
    print_flux_curve(model, conditions, alphas, *pressures, arguments.json());
    if (!read_geometry_flags(arguments).gives_a_size()) print_progress("note: " + reference_geometry_note());
    return 0;
  }

  const double pressure = *arguments.positive("--pressure", Dimension::pressure);
  const double q = predict_flux(model, conditions, alphas, pressure);
  const double q_fm = free_molecular_flux(conditions, alphas, pressure);
  const double q_c = continuum_flux(conditions);
  const double alpha_mix = mixture_alpha(gas, alphas, t_cold);
  const double delta = rarefaction(gas, t_cold, pressure, geometry.rarefaction_length());
  const double delta_gap = rarefaction(gas, t_cold, pressure, geometry.gap());
  const ChamberFlow flow = chamber_flow(conditions, pressure);
  const auto warnings = prediction_warnings(model, conditions, pressure, flow);
  for (const auto& warning : warnings) print_warning(warning);

  if (arguments.json()) {
    Json result{{"model", model_name(model)},
                {"composition", composition_json(gas)},
                {"pressure", pressure},
                {"q", q},
                {"q_fm", q_fm},
                {"q_c", q_c},
                {"power", geometry.area_known ? Json(q * geometry.area) : Json()},
                {"alpha_mix", alpha_mix},
                {"delta", delta},
                {"delta_gap", delta_gap},
                {"rayleigh", flow.rayleigh},
                {"regime", flow.regime},
                {"reference_geometry", !read_geometry_flags(arguments).gives_a_size()},
                {"warnings", warnings}};
    result.update(geometry_json(geometry));
    print_json(result);
    return 0;
  }
  const auto number = [](double value) { return fmt::format("{:.5g}", value); };
  print_line(fmt::format("{} at {:g} Pa, {} model: {} regime\n", format_composition(gas), pressure,
                         model_label(model), flow.regime));
  TextTable table{{"quantity", "value", "unit"},
                  {"heat flux q", number(q), "W/m²"},
                  {"free-molecular limit q_FM", number(q_fm), "W/m²"},
                  {"continuum limit q_C", number(q_c), "W/m²"},
                  {"power into the gas", geometry.area_known ? number(q * geometry.area * 1e3) : "-", "mW"},
                  {"α of the mixing theory", number(alpha_mix)}};
  const bool has_radius = geometry.curvature() > 0;
  if (has_radius) table.push_back({"δ on R_H", number(delta)});
  table.push_back({has_radius ? "δ on R_C − R_H" : "δ on the gap", number(delta_gap)});
  table.push_back({"Rayleigh number", number(flow.rayleigh)});
  print_table(table);
  if (!read_geometry_flags(arguments).gives_a_size()) {
    print_line("\n" + reference_geometry_note());
  } else if (geometry.shape_stated) {
    print_line(fmt::format("\nGeometry: {}.", geometry_text(geometry)));
  }
  return 0;
}

}  // namespace

Command predict_command() {
  return {
      "predict",
      Group::physics,
      "Compute the heat flux for a gas, α and pressure",
      "knudsen predict --gas He=0.5,Ar=0.5 --alpha He=0.28,Ar=0.85 --t-hot 340 --t-cold 293 --pressure 1.2",
      combine({{{"--gas", "G", "the gas", true},
                {"--alpha", "LIST", "the heater's α for each species, as He=0.28,Ar=0.85", true},
                {"--t-hot", "T", "the heater's temperature", true},
                {"--t-cold", "T", "the wall's temperature", true},
                {"--pressure", "P", "the pressure in the chamber"},
                {"--pressures", "LIST", "or several, as 0.1,0.2,0.5, for a table of q alone"}},
               model_options()}),
      run_predict};
}

}  // namespace knudsen
