// What one cell may hold: a number or a unit, in the ways that people type them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/units.hpp"
#include "tables/read/words.hpp"

namespace knudsen {

struct CellNumber {
  double value = 0;
  char mark = 0;           // the decimal mark that gives this value, if there is one
  bool ambiguous = false;  // as in 1,234, where the mark might set off thousands instead
  std::string_view unit;   // what follows the number, as in "50%"
  double u = 0;            // of "0.205 ± 0.004" or "0.205(4)"
};

/// A finite number with either decimal mark, and perhaps a power of ten, an uncertainty and a known unit.
std::optional<CellNumber> cell_number(std::string_view cell);
double number_or_nan(std::string_view cell);

/// 1 or 0, true or false, and the like.
std::optional<bool> yes_or_no(std::string_view cell);

/// "±" or "×", which stand between the parts of one number.
bool is_number_joint(std::string_view word);

/// "OVER", "+++++++", ±9.9E+37 and the like. `number` is the cell's, if it holds one.
bool is_overload(std::string_view cell, const std::optional<CellNumber>& number);
bool is_spreadsheet_error(std::string_view cell);
/// As a workbook gives it where it has no result.
bool is_formula(std::string_view cell);

/// What a measurement leaves in a cell: a number, a date or time, an overload, a formula or a NaN.
bool is_value(std::string_view cell);

std::string_view without_brackets(std::string_view cell);

/// A power of ten that scales a column: "×10⁻³", "x1000", "10^-3", "1e-3".
std::optional<double> scale_factor(std::string_view text);

struct ScaledUnit {
  std::string unit;
  double factor = 1;
  bool factor_last = false;  // "mbar ×10³" is written for either way round; "10³ mbar" is not
};
ScaledUnit split_scale(std::string_view spelling);

/// As find_unit, with brackets, full-width forms and a factor: "[10⁻³ mbar]".
std::optional<Unit> cell_unit(std::string_view spelling, Dimension dimension);
/// Of any dimension.
bool is_unit(std::string_view cell);

}  // namespace knudsen
