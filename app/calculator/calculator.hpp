// `gas` and the `convection` commands are calculators: a gas and some quantities give a sheet of
// numbers, and any one input can be swept.
#pragma once

#include "app/calculator/sheet.hpp"
#include "app/cli/command.hpp"
#include "physics/gas/gas_properties.hpp"

namespace knudsen {

/// A numeric input: above zero, or from 0 to 1 if it is a ratio.
struct Variable {
  std::string name;  // its flag, without the dashes
  Dimension dimension;
  std::string help;
  std::optional<double> fallback = {};
  bool optional = false;  // it may be absent though it has no fallback

  /// Its symbol in the help, its SI unit, and its value from text; the last throws InputError.
  [[nodiscard]] std::string symbol() const;
  [[nodiscard]] std::string unit() const;
  [[nodiscard]] double parse(std::string_view text) const;
};

/// --pressure, 1 atm unless given.
Variable pressure_variable();

struct CalculatorInputs {
  Composition gas;
  MixingRule mixing;
  std::map<std::string, double> values;  // by the variables' names
};

struct Calculator {
  std::string name;
  std::string summary;
  std::string example;
  Option gas;  // helium stands if it is optional and absent
  std::vector<Variable> variables;
  std::vector<Option> options;
  /// One sheet, or one for each case with the foremost first. Throws InputError for a state that it refuses.
  std::function<std::vector<ResultSheet>(const Arguments&, const CalculatorInputs&)> calculate;
  std::string case_name = {};  // what the sheets' names are, such as "partner"; JSON lists them in "partners"
};

Command command_for(const Calculator& calculator);

/// The calculator's sheets, each with its inputs among its details. Refuses what is not finite.
std::vector<ResultSheet> calculate_sheets(const Calculator& calculator, const Arguments& arguments,
                                          const CalculatorInputs& inputs);

}  // namespace knudsen
