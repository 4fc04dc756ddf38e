#include <fmt/format.h>

#include "app/calculator/calculator.hpp"
#include "physics/gas/collisions.hpp"
#include "physics/gas/transport.hpp"

namespace knudsen {
namespace {

/// Each unlike pair, or a pure gas with itself. "diffusion" is the one coefficient, where there is just one.
void add_diffusion(ResultSheet& sheet, const Composition& gas, double temperature, double pressure) {
  Json pairs = Json::array();
  for (std::size_t i = 0; i < gas.size(); ++i) {
    for (std::size_t j = gas.size() == 1 ? i : i + 1; j < gas.size(); ++j) {
      const Species& first = *gas[i].species;
      const Species& second = *gas[j].species;
      const Collision pair = collision(first, second, temperature);
      const double diffusion = pair.pressure_diffusion / pressure;
      pairs.push_back({{"gases", Json::array({first.name, second.name})},
                       {"diffusion", diffusion},
                       {"measured", pair.measured}});
      const std::string label = fmt::format("diffusion {}–{} ({})", first.name, second.name,
                                            pair.measured ? "measured" : "estimated");
      sheet.entries.push_back({"", label, diffusion, ResultEntry::Shown::alone, "cm²/s", 1e4});
    }
  }
  sheet.details["diffusion"] = pairs.size() == 1 ? pairs[0]["diffusion"] : Json();
  sheet.details["pairs"] = pairs;
}

std::vector<ResultSheet> gas_sheets(const Arguments& /*arguments*/, const CalculatorInputs& inputs) {
  using enum ResultEntry::Shown;
  const Composition& gas = inputs.gas;
  const double temperature = inputs.values.at("temperature");
  const double pressure = inputs.values.at("pressure");
  const GasProperties state = gas_properties(gas, temperature, pressure, inputs.mixing);
  ResultSheet sheet{
      .entries = {{"molar_mass", "molar mass", state.molar_mass, alone, "g/mol", 1e3},
                  {"density", "density", state.density, plotted, "kg/m³"},
                  {"z", "compressibility Z", state.compressibility},
                  {"cp", "c_p", state.cp, tabulated, "J/(kg K)"},
                  {"gamma", "γ", state.gamma, tabulated},
                  {"viscosity", "viscosity", state.viscosity, plotted, "µPa s", 1e6},
                  {"conductivity", "conductivity", state.conductivity, plotted, "mW/(m K)", 1e3},
                  {"prandtl", "Pr", state.prandtl(), plotted},
                  {"mean_speed", "mean speed", state.mean_speed, alone, "m/s"},
                  {"mean_free_path", "mean free path", state.mean_free_path, tabulated, "m"}},
      .warnings = property_warnings(gas, temperature, pressure)};
  for (const Component& component : gas) {
    sheet.details["mass_fractions"][std::string(component.species->name)] =
        mass_fraction_of(gas, *component.species);
  }
  add_diffusion(sheet, gas, temperature, pressure);
  for (const ResultEntry& entry : std::vector<ResultEntry>{
           {"viscosity_wilke", "viscosity by Wilke", wilke_viscosity(gas, temperature), alone, "µPa s", 1e6},
           {"conductivity_mason_saxena", "conductivity by Mason–Saxena",
            mason_saxena_conductivity(gas, temperature), alone, "mW/(m K)", 1e3}}) {
    sheet.details[entry.key] = entry.value;
    if (gas.size() > 1) sheet.entries.push_back(entry);
  }
  return {sheet};
}

}  // namespace

Command gas_command() {
  return command_for(
      {.name = "gas",
       .summary = "Properties of a gas or mixture",
       .example =
           "knudsen gas He=0.5,Ar=0.5 --temperature 300\n"
           "knudsen gas He=20%,Xe=80% --mass-fractions --temperature \"20 degC\" --pressure \"2 bar\"\n"
           "knudsen gas He --temperature 300 --sweep Xe=0:1:41 --out he-xe",
       .gas = {"GAS", "", "a gas, or fractions such as He=0.5,Ar=0.5", true},
       .variables = {{"temperature", Dimension::temperature, "of the gas"}, pressure_variable()},
       .calculate = gas_sheets});
}

}  // namespace knudsen
