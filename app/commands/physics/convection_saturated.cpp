#include "app/calculator/calculator.hpp"
#include "physics/convection/saturated.hpp"

namespace knudsen {
namespace {

std::vector<ResultSheet> saturated_sheets(const Arguments& arguments, const CalculatorInputs& inputs) {
  using enum ResultEntry::Shown;
  const auto& values = inputs.values;
  const Species* vapour =
      arguments.parsed("--vapour", [](const std::string& name) { return &species_named(name); })
          .value_or(nullptr);
  const SaturatedTransfer result =
      saturated_transfer({vapour, inputs.gas, values.at("temperature"), values.at("pressure"),
                          values.at("length"), values.at("delta-t"), inputs.mixing});
  ResultSheet sheet{
      .entries = {{"vapour_pressure", "vapour pressure", result.vapour_pressure, alone, "kPa", 1e-3},
                  {"mass_ratio", "mass of vapour per mass of gas", result.mass_ratio},
                  {"density", "density", result.density, plotted, "kg/m³"},
                  {"beta_s", "β_s", result.beta_s, plotted, "1/K"},
                  {"k_s", "k_s", result.k_s, tabulated, "W/(m K)"},
                  {"c_s", "C_s", result.c_s, alone, "kJ/(kg K)", 1e-3},
                  {"prandtl", "Pr_s", result.prandtl, tabulated},
                  {"grashof", "Gr_s", result.grashof, tabulated},
                  {"lewis", "Le", result.lewis, tabulated},
                  {"nusselt", "Nu_s", result.nusselt},
                  {"h", "h", result.h, plotted, "W/(m² K)"},
                  {"h_dry", "h of the dry gas", result.h_dry, alone, "W/(m² K)"},
                  {"gain_over_dry", "gain over the dry gas", result.h / result.h_dry - 1, tabulated, "%",
                   100}},
      .warnings = result.warnings};
  sheet.details["vapour"] = vapour->name;
  return {sheet};
}

}  // namespace

Command convection_saturated_command() {
  return command_for(
      {.name = "convection saturated",
       .summary = "Natural convection in a gas saturated with a vapour",
       .example = "knudsen convection saturated --vapour H2O --gas air --temperature \"60 degC\" --length "
                  "\"150 mm\" --delta-t 5\n"
                  "knudsen convection saturated --vapour ethanol --gas air --length 0.15 --delta-t 5 "
                  "--sweep temperature=10degC:70degC:121 --out ethanol",
       .gas = {"--gas", "G", "the dry gas, such as air or R12", true},
       .variables = {{"temperature", Dimension::temperature, "midway between the two wet walls'"},
                     {"length", Dimension::length, "the walls' height"},
                     {"delta-t", Dimension::temperature_difference, "between the walls"},
                     pressure_variable()},
       .options = {{"--vapour", "V", "H2O or ethanol", true}},
       .calculate = saturated_sheets});
}

}  // namespace knudsen
