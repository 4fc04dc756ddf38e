#include "app/calculator/calculator.hpp"
#include "physics/convection/van_der_waals.hpp"

namespace knudsen {
namespace {

ResultSheet plate_sheet(const PlateTransfer& transfer) {
  using enum ResultEntry::Shown;
  return {.entries = {{"h", "mean h", transfer.h, plotted, "W/(m² K)"},
                      {"nusselt", "Nu", transfer.nusselt, plotted},
                      {"grashof", "Gr", transfer.grashof, tabulated},
                      {"prandtl", "Pr", transfer.prandtl, tabulated},
                      {"rayleigh", "Ra", transfer.grashof * transfer.prandtl},
                      {"h_over_b", "h/B", transfer.h_over_b, tabulated}},
          .warnings = transfer.warnings};
}

ResultSheet waals_sheet(const Plate& plate, const std::string& equation) {
  using enum ResultEntry::Shown;
  const WaalsTransfer result =
      van_der_waals_plate(plate, equation == "cubic" ? StateEquation::cubic : StateEquation::simplified);
  ResultSheet sheet = plate_sheet(result.mean);
  sheet.details["eos"] = equation;
  sheet.entries.insert(sheet.entries.end(),
                       {{"wa_a", "Wa_a", result.numbers.a},
                        {"wa_b", "Wa_b", result.numbers.b},
                        {"z", "Z", result.z, tabulated},
                        {"z_cubic", "Z by the cubic", result.z_cubic},
                        {"density", "density", result.density, alone, "kg/m³"},
                        {"nusselt_ratio", "Nu/Nu_0", result.nusselt_ratio, plotted},
                        {"thickness", "δ at the trailing edge", result.thickness, alone, "mm", 1e3},
                        {"h_local", "h at the trailing edge", result.h_local, alone, "W/(m² K)"}});
  return sheet;
}

std::vector<ResultSheet> plate_sheets(const Arguments& arguments, const CalculatorInputs& inputs) {
  const std::string method = arguments.choice("--method", {"campo", "churchill-chu", "van-der-waals"});
  const bool waals = method == "van-der-waals";
  if (!waals && arguments.has("--eos")) throw InputError("--eos belongs to --method van-der-waals; add that");
  const auto& values = inputs.values;
  const Plate plate{inputs.gas,          values.at("t-wall"),   values.at("t-gas"),
                    values.at("height"), values.at("pressure"), inputs.mixing};
  ResultSheet sheet = waals
                          ? waals_sheet(plate, arguments.choice("--eos", {"simplified", "cubic"}))
                          : plate_sheet(method == "campo" ? campo_plate(plate) : churchill_chu_plate(plate));
  sheet.details["method"] = method;
  return {sheet};
}

}  // namespace

Command convection_plate_command() {
  return command_for(
      {.name = "convection plate",
       .summary = "Natural convection at a vertical plate",
       .example = "knudsen convection plate --gas air --t-wall 320 --t-gas 280 --height \"20 cm\"\n"
                  "knudsen convection plate --gas C2H4 --t-wall 294.4 --t-gas 284.4 --height \"2 cm\" "
                  "--method van-der-waals --eos cubic --sweep pressure=1bar:40bar:14 --out ethylene",
       .gas = {"--gas", "G", "a gas, or fractions such as He=0.5,Ar=0.5", true},
       .variables = {{"t-wall", Dimension::temperature, "the plate's temperature"},
                     {"t-gas", Dimension::temperature, "the gas's temperature far from the plate"},
                     {"height", Dimension::length, "of the plate"},
                     pressure_variable()},
       .options = {{"--method", "M", "campo (default), churchill-chu or van-der-waals"},
                   {"--eos", "E", "van der Waals's equation of state: simplified (default) or cubic"}},
       .calculate = plate_sheets});
}

}  // namespace knudsen
