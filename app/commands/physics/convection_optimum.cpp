#include <map>

#include "app/calculator/calculator.hpp"
#include "base/text.hpp"
#include "physics/convection/optimum.hpp"

namespace knudsen {
namespace {

std::vector<const Species*> read_partners(const Arguments& arguments, const Composition& gas) {
  if (!equal_ignoring_case(arguments.text("--with").value_or("all"), "all"))
    return arguments.species("--with");
  std::vector<const Species*> partners;
  for (const std::string_view name : helium_partners) {
    if (fraction_of(gas, species_named(name)) < 1) partners.push_back(&species_named(name));
  }
  return partners;
}

ResultSheet blend_sheet(const Species& partner, const Blend& blend, const Composition& gas, bool searched) {
  using enum ResultEntry::Shown;
  const bool helium = gas.size() == 1 && gas.front().species->name == "He";
  return {std::string(partner.name),
          {{"mass_fraction", "best mass fraction", blend.mass_fraction, searched ? plotted : alone},
           {"mole_fraction", "mole fraction", blend.mole_fraction, tabulated},
           {"h_over_b", "h/B", blend.h_over_b, plotted},
           {"prandtl", "Pr", blend.prandtl, tabulated},
           {"gain_over_gas", "gain over the gas", blend.gain_over_gas, helium ? alone : tabulated, "%", 100},
           {"gain_over_he", "gain over He", blend.gain_over_helium, tabulated, "%", 100},
           {"gain_over_air", "gain over air", blend.gain_over_air, tabulated, "%", 100}},
          blend.warnings};
}

std::vector<ResultSheet> optimum_sheets(const Arguments& arguments, const CalculatorInputs& inputs) {
  const auto& values = inputs.values;
  const bool searched = !values.contains("mass-fraction");
  std::multimap<double, ResultSheet, std::greater<>> best_first;
  for (const Species* partner : read_partners(arguments, inputs.gas)) {
    const Blending blending{inputs.gas, partner, values.at("temperature"), values.at("pressure"),
                            inputs.mixing};
    const Blend blend =
        blend_at(blending, searched ? best_mass_fraction(blending) : values.at("mass-fraction"));
    best_first.emplace(blend.h_over_b, blend_sheet(*partner, blend, inputs.gas, searched));
  }
  std::vector<ResultSheet> sheets;
  sheets.reserve(best_first.size());
  for (auto& [h_over_b, sheet] : best_first) sheets.push_back(std::move(sheet));
  return sheets;
}

}  // namespace

Command convection_optimum_command() {
  return command_for(
      {.name = "convection optimum",
       .summary = "The share of a heavy gas in helium that cools a vertical plate best",
       .example = "knudsen convection optimum --gas He --with SF6\n"
                  "knudsen convection optimum --gas He --sweep mass-fraction=0:1:201 --out blends",
       .gas = {"--gas", "G", "the gas that the partner is added to; default He"},
       .variables = {{"temperature", Dimension::temperature, "of the film; default 300 K", 300},
                     pressure_variable(),
                     {"mass-fraction",
                      Dimension::ratio,
                      "take this share of the partner, and not the best",
                      {},
                      true}},
       .options = {{"--with", "G[,G...]", "the partners; default all: N2, O2, Xe, CO2, CH4, CF4 and SF6"}},
       .calculate = optimum_sheets,
       .case_name = "partner"});
}

}  // namespace knudsen
