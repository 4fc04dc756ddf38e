#include "app/calculator/calculator.hpp"

#include <fmt/format.h>

#include <cmath>

#include "app/calculator/sweep.hpp"
#include "app/output/output.hpp"
#include "base/constants.hpp"
#include "base/text.hpp"
#include "model/composition_json.hpp"

namespace knudsen {
namespace {

std::vector<Option> calculator_options(const Calculator& calculator) {
  std::vector<Option> options{calculator.gas};
  options.insert(options.end(), calculator.options.begin(), calculator.options.end());
  for (const Variable& variable : calculator.variables) {
    const bool needed = !variable.optional && !variable.fallback;
    options.push_back(
        {"--" + variable.name, variable.symbol(), variable.help + (needed ? "; required unless swept" : "")});
  }
  options.push_back(
      {"--mass-fractions", "", "the gas's fractions, given or swept, are by mass and not by mole"});
  options.push_back({"--mixing", "RULE", "chapman-enskog (default), or mason-saxena with Wilke's viscosity"});
  options.push_back({"--sweep", "NAME=FROM:TO[:N][:log]",
                     "a table over a numeric option or a gas's fraction, at N points (default 21)"});
  options.push_back({"--out", "STEM", "draw the sweep as STEM.svg and STEM.pdf, with its data in STEM.csv"});
  return options;
}

CalculatorInputs read_calculator_inputs(const Calculator& calculator, const Arguments& arguments,
                                        std::string_view swept) {
  const Composition gas = arguments.gas(calculator.gas.name).value_or(parse_composition("He"));
  const bool rigorous = arguments.choice("--mixing", {"chapman-enskog", "mason-saxena"}) == "chapman-enskog";
  CalculatorInputs inputs{arguments.has("--mass-fractions") ? from_mass_fractions(gas) : gas,
                          rigorous ? MixingRule::chapman_enskog : MixingRule::mason_saxena,
                          {}};
  for (const Variable& variable : calculator.variables) {
    const auto given =
        arguments.parsed("--" + variable.name, [&](const auto& text) { return variable.parse(text); });
    if (const auto value = given ? given : variable.fallback) {
      inputs.values[variable.name] = *value;
    } else if (!variable.optional && variable.name != swept) {
      throw InputError(fmt::format("{} needs --{} {}: {}", calculator.name, variable.name, variable.symbol(),
                                   variable.help));
    }
  }
  return inputs;
}

std::string describe_calculator_inputs(const Calculator& calculator, const Arguments& arguments,
                                       const CalculatorInputs& inputs) {
  std::vector<std::string> parts{format_composition(inputs.gas, 4) +
                                 (inputs.gas.size() > 1 ? " by mole" : "")};
  for (const Variable& variable : calculator.variables) {
    if (const auto found = inputs.values.find(variable.name); found != inputs.values.end()) {
      parts.emplace_back(trim(fmt::format("{} {:.6g} {}", variable.name, found->second, variable.unit())));
    }
  }
  for (const Option& option : calculator.options) {
    const auto given = arguments.text(option.name);
    if (given) parts.push_back(fmt::format("{} {}", option.name.substr(2), *given));
  }
  if (inputs.mixing == MixingRule::mason_saxena) parts.emplace_back("Wilke and Mason–Saxena");
  return join(parts, "; ");
}

Json calculation_json(const Calculator& calculator, const std::vector<ResultSheet>& sheets,
                      const std::vector<std::string>& warnings) {
  Json object = sheet_json(sheets.front());
  object["warnings"] = warnings;
  if (calculator.case_name.empty()) return object;
  for (const ResultSheet& sheet : sheets) object[calculator.case_name + "s"].push_back(sheet_json(sheet));
  return object;
}

void print_calculation(const Calculator& calculator, const Arguments& arguments,
                       const CalculatorInputs& inputs) {
  const std::vector<ResultSheet> sheets = calculate_sheets(calculator, arguments, inputs);
  std::vector<std::string> warnings;
  for (const ResultSheet& sheet : sheets) append_warnings(warnings, sheet.warnings);
  print_warnings(warnings);
  if (arguments.json()) return print_json(calculation_json(calculator, sheets, warnings));

  print_line(describe_calculator_inputs(calculator, arguments, inputs) + "\n");
  if (calculator.case_name.empty()) return print_table(sheet_table(sheets.front()));
  TextTable rows(1, {calculator.case_name});
  for (const ResultSheet& sheet : sheets) rows.push_back({sheet.name});
  add_sheet_columns(rows, sheets);
  print_table(rows);
}

int run_calculator(const Calculator& calculator, const Arguments& arguments) {
  const auto sweep =
      arguments.parsed("--sweep", [&](const auto& text) { return parse_sweep(text, calculator.variables); });
  CalculatorInputs inputs = read_calculator_inputs(calculator, arguments, sweep ? sweep->variable.name : "");
  if (sweep) {
    inputs.values.erase(sweep->variable.name);
    run_sweep(calculator, arguments, inputs, *sweep,
              describe_calculator_inputs(calculator, arguments, inputs));
  } else if (arguments.has("--out")) {
    throw InputError(
        fmt::format("--out draws a sweep; add --sweep, as in `knudsen {} --help`", calculator.name));
  } else {
    print_calculation(calculator, arguments, inputs);
  }
  return 0;
}

std::pair<const char*, const char*> symbol_and_si_unit(Dimension dimension) {
  switch (dimension) {
    case Dimension::pressure:
      return {"P", "Pa"};
    case Dimension::temperature:
      return {"T", "K"};
    case Dimension::temperature_difference:
      return {"DT", "K"};
    case Dimension::length:
      return {"L", "m"};
    default:
      return {"X", ""};
  }
}

}  // namespace

std::string Variable::symbol() const { return symbol_and_si_unit(dimension).first; }
std::string Variable::unit() const { return symbol_and_si_unit(dimension).second; }

double Variable::parse(std::string_view text) const {
  const double value = parse_quantity(text, dimension);
  if (dimension != Dimension::ratio && value <= 0) {
    throw InputError(fmt::format("\"{}\" must be above 0 {}", printable(text), unit()));
  }
  if (dimension == Dimension::ratio && (value < 0 || value > 1)) {
    throw InputError(fmt::format("\"{}\" must lie from 0 to 1, or carry a % sign", printable(text)));
  }
  return value;
}

Variable pressure_variable() { return {"pressure", Dimension::pressure, "default 1 atm", atmosphere}; }

Command command_for(const Calculator& calculator) {
  return {calculator.name,
          Group::physics,
          calculator.summary,
          calculator.example,
          calculator_options(calculator),
          [calculator](const Arguments& arguments) { return run_calculator(calculator, arguments); }};
}

std::vector<ResultSheet> calculate_sheets(const Calculator& calculator, const Arguments& arguments,
                                          const CalculatorInputs& inputs) {
  std::vector<ResultSheet> sheets = calculator.calculate(arguments, inputs);
  for (ResultSheet& sheet : sheets) {
    for (const ResultEntry& entry : sheet.entries) {
      if (std::isfinite(entry.value)) continue;
      throw InputError(fmt::format("these inputs give no finite {}; check their units", entry.label));
    }
    Json details{{"composition", composition_json(inputs.gas)},
                 {"mixing", inputs.mixing == MixingRule::chapman_enskog ? "chapman-enskog" : "mason-saxena"}};
    for (const auto& [name, value] : inputs.values) details[replace_all(name, "-", "_")] = value;
    if (!calculator.case_name.empty()) details[calculator.case_name] = sheet.name;
    details.update(sheet.details);
    sheet.details = std::move(details);
  }
  return sheets;
}

}  // namespace knudsen
