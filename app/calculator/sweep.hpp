#pragma once

#include "app/calculator/calculator.hpp"

namespace knudsen {

struct Sweep {
  Variable variable;
  const Species* species = nullptr;  // set if its fraction is what varies
  std::vector<double> values;
  bool log = false;
};

/// "NAME=FROM:TO[:N][:log]", where NAME is one of the variables or a gas. Throws InputError.
Sweep parse_sweep(std::string_view text, const std::vector<Variable>& variables);

/// Prints the table or JSON, and draws the figure if --out asks. A state that the calculator refuses
/// is left out with a warning, unless it refuses them all.
void run_sweep(const Calculator& calculator, const Arguments& arguments, const CalculatorInputs& inputs,
               const Sweep& sweep, const std::string& title);

}  // namespace knudsen
