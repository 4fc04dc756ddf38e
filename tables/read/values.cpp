#include "tables/read/values.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"
#include "tables/read/timestamp.hpp"

namespace knudsen {
namespace {

constexpr std::size_t nowhere = std::string_view::npos;
constexpr std::size_t longest_value_cell = 64;

bool is_one_of(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::any_of(words.begin(), words.end(), [&](auto word) { return equal_ignoring_case(cell, word); });
}

/// Whether the mark at `position` is followed by three digits and preceded by one to three.
bool could_set_off_thousands(std::string_view number, std::size_t position) {
  const std::size_t first = number.find_first_of("0123456789");
  return number.size() == position + 4 && first < position && position - first <= 3 && number[first] != '0' &&
         std::all_of(number.end() - 3, number.end(), is_ascii_digit);
}

/// Takes out each `separator` that stands before exactly three digits; false if one stands elsewhere.
bool remove_grouping(std::string& number, std::string_view separator) {
  for (std::size_t at = number.find(separator); at != nowhere; at = number.find(separator, at)) {
    number.erase(at, separator.size());
    const std::size_t end = std::min(number.find_first_not_of("0123456789", at), number.size());
    if (at == 0 || !is_ascii_digit(number[at - 1]) || end - at != 3) return false;
  }
  return true;
}

std::optional<CellNumber> localised_number(std::string_view cell) {
  std::string number = narrow_forms(cell);
  for (const std::string_view separator : {"\u00A0", "\u202F", "\u2009", "\u2019", "'", " "}) {
    if (!remove_grouping(number, separator)) return std::nullopt;
  }
  for (const char mark : {'.', ','}) {  // one that comes twice sets off thousands
    if (number.find(mark) != number.rfind(mark) && number[number.find_last_of(".,")] == mark &&
        !remove_grouping(number, {&mark, 1}))
      return std::nullopt;
  }
  const std::size_t last = number.find_last_of(".,");
  CellNumber result;
  if (last != nowhere) {
    result.mark = number[last];
    result.ambiguous = number.size() == cell.size() && could_set_off_thousands(number, last);
    const std::string_view other = result.mark == ',' ? "." : ",";
    if (number.find(other) < last) result.ambiguous = false;
    if (last + 1 == number.size() || !remove_grouping(number, other)) return std::nullopt;
    std::replace(number.begin(), number.end(), ',', '.');
    std::replace(number.begin(), number.end(), 'D', 'E');  // Fortran's exponent
  }
  const auto value = parse_number(number);
  if (!value) return std::nullopt;
  result.value = *value;
  return result;
}

std::optional<CellNumber> bare_number(std::string_view cell) {
  const auto value = parse_number(cell);
  if (!value) return localised_number(cell);
  const std::size_t point = cell.find('.');
  if (point == nowhere) return CellNumber{.value = *value};
  return CellNumber{.value = *value, .mark = '.', .ambiguous = could_set_off_thousands(cell, point)};
}

/// In ASCII, with x for any sign of multiplication and ~ for ±: "2,05·10⁻¹" becomes "2,05x10^-^1".
std::string plain_numerals(std::string_view text) {
  return respelt(narrow_forms(text),
                 {{"+/-", "~"},    {"+-", "~"},    {"±", "~"},  {"\\pm", "~"}, {"**", "^"}, {"\\times", "x"},
                  {"\\cdot", "x"}, {"*", "x"},     {"X", "x"},  {"×", "x"},    {"·", "x"},  {"⋅", "x"},
                  {"∙", "x"},      {"✕", "x"},     {"−", "-"},  {"–", "-"},    {"⁻", "^-"}, {"⁺", "^+"},
                  {"⁰", "^0"},     {"¹", "^1"},    {"²", "^2"}, {"³", "^3"},   {"⁴", "^4"}, {"⁵", "^5"},
                  {"⁶", "^6"},     {"⁷", "^7"},    {"⁸", "^8"}, {"⁹", "^9"},   {"$", ""},   {"\u00A0", " "},
                  {"\u2009", " "}, {"\u202F", " "}});
}

/// Of "x10^-3", "x 10-3", "x10^(-3)", "x1e-3" or "E-3".
std::optional<double> power_of_ten(std::string_view text) {
  std::string power(text);
  std::erase(power, ' ');
  if (power.starts_with("x1e") || power.starts_with("x1E")) power.erase(0, 2);
  const bool tens = power.starts_with("x10") && power.find_first_of("^+-") == 3;
  if (!tens && power.find_first_of("eEdD") != 0) return std::nullopt;
  power.erase(0, tens ? 3 : 1);
  std::erase_if(power, [](char c) { return std::string_view("^(){}").find(c) != nowhere; });
  const auto exponent = parse_number(power);
  if (!exponent || power.find_first_of(".eE") != nowhere || std::abs(*exponent) > 40) return std::nullopt;
  return std::pow(10, *exponent);
}

CellNumber scaled_number(CellNumber number, double factor) {
  return {.value = number.value * factor, .mark = number.mark, .u = number.u * factor};
}

/// The 4 of "0.205(4)" counts in the last digit. That of "0.205(0.004)" is as it stands.
std::optional<CellNumber> concise_number(std::string_view text) {
  const std::size_t open = text.find('(');
  if (open == nowhere) return bare_number(text);
  if (!text.ends_with(')')) return std::nullopt;
  const std::string_view digits = trim(text.substr(0, open));
  const std::string_view inner = text.substr(open + 1, text.size() - open - 2);
  auto number = bare_number(digits);
  const auto u = bare_number(inner.substr(inner.starts_with('~') ? 1 : 0));
  if (!number || !u || u->value < 0 || digits.find_first_of("eE") != nowhere) return std::nullopt;
  const bool in_last_digit = number->mark != 0 && u->mark == 0 && !inner.starts_with('~');
  const auto decimals =
      static_cast<double>(in_last_digit ? digits.size() - digits.rfind(number->mark) - 1 : 0);
  number->u = u->value * std::pow(10, -decimals);
  return number;
}

std::optional<CellNumber> number_with_power(std::string_view text) {
  text = trim(text);
  if (text.starts_with("10^")) return number_with_power("1x" + std::string(text));
  const std::size_t start = text.find_first_of("xeEdD");
  if (start == nowhere) return concise_number(text);
  const auto number = concise_number(trim(text.substr(0, start)));
  const auto power = power_of_ten(text.substr(start));
  return number && power ? std::optional(scaled_number(*number, *power)) : std::nullopt;
}

/// "a ~ b", "a ~ b%" or "(a ~ b)x10^n", from plain_numerals.
std::optional<CellNumber> typed_number(std::string_view text) {
  text = trim(text);
  const std::size_t sign = text.find('~');
  if (sign == nowhere || (sign > 0 && text[sign - 1] == '(')) return number_with_power(text);
  if (const std::size_t close = text.find(')'); text.starts_with('(') && close != nowhere) {
    const auto inner = typed_number(text.substr(1, close - 1));
    const auto power = close + 1 == text.size() ? std::optional(1.0) : power_of_ten(text.substr(close + 1));
    return inner && power ? std::optional(scaled_number(*inner, *power)) : std::nullopt;
  }
  const bool percent = text.ends_with('%');
  const auto u = number_with_power(text.substr(sign + 1, text.size() - sign - (percent ? 2 : 1)));
  if (!u || u->value < 0) return std::nullopt;
  if (sign == 0) return percent ? std::nullopt : u;  // a cell of a column of uncertainties
  auto number = number_with_power(text.substr(0, sign));
  if (!number) return std::nullopt;
  number->u = percent ? std::abs(number->value) * u->value / 100 : u->value;
  if (u->mark == number->mark && !u->ambiguous) number->ambiguous = false;
  return number;
}

bool is_plain_unit(std::string_view spelling) {
  using enum Dimension;
  if (spelling.empty() || spelling.size() > 20 || spelling == "1" || spelling == "-") return false;
  constexpr std::array dimensions{ratio,      pressure, temperature, time,   voltage, current,
                                  resistance, power,    heat_flux,   length, area,    flow};
  return std::any_of(dimensions.begin(), dimensions.end(),
                     [&](Dimension dimension) { return find_unit(spelling, dimension).has_value(); });
}

/// "101 (V)" names a channel, so a unit in brackets does not count.
std::optional<CellNumber> number_before_unit(std::string_view cell, std::size_t end, bool typed) {
  const std::string_view unit = trim(cell.substr(end));
  if (unit.find_first_of("([/") == 0 || unit.starts_with("±")) return std::nullopt;
  auto number = typed ? typed_number(plain_numerals(cell.substr(0, end))) : bare_number(cell.substr(0, end));
  if (!number || !is_plain_unit(narrow_forms(unit))) return std::nullopt;
  number->unit = unit;
  return number;
}

}  // namespace

std::optional<CellNumber> cell_number(std::string_view cell) {
  if (cell.empty() || cell.size() > longest_value_cell || (cell[0] >= 'A' && cell[0] <= 'z'))
    return std::nullopt;
  if (auto number = bare_number(cell)) return number;
  const std::size_t end = cell.find_first_not_of("0123456789.,+-eE", cell.find_first_of("0123456789"));
  if (end != nowhere) {
    if (cell[end] == ':' || (cell[end] == '/' && cell[end - 1] != '+'))
      return std::nullopt;  // a clock or a date
    if (auto number = number_before_unit(cell, end, false)) return number;
  }
  auto number = typed_number(plain_numerals(cell));
  // A unit begins with a letter, a percent sign or a character beyond ASCII.
  for (std::size_t at = 1; !number && at < cell.size(); ++at) {
    const bool begins = cell[at] >= 'A' || cell[at] == '%' || (cell[at] & 0xC0) == 0xC0;
    if (begins && cell[at - 1] < 'A') number = number_before_unit(cell, at, true);
  }
  return number && std::isfinite(number->value + number->u) ? number : std::nullopt;
}

double number_or_nan(std::string_view cell) {
  return cell_number(cell).value_or(CellNumber{.value = NAN}).value;
}

std::optional<bool> yes_or_no(std::string_view cell) {
  if (is_listed(" 1 1.0 true yes y x wahr ", cell)) return true;
  return is_listed(" 0 0.0 false no n falsch ", cell) ? std::optional(false) : std::nullopt;
}

bool is_number_joint(std::string_view word) {
  return is_one_of(word, {"±", "+/-", "+-", "x", "×", "*", "·"});
}

bool is_overload(std::string_view cell, const std::optional<CellNumber>& number) {
  if (number) return std::abs(number->value) >= 9e37;
  if (cell.size() >= 4 && cell.find_first_not_of("+-") == nowhere) return true;
  if (cell.starts_with('+') || cell.starts_with('-')) cell.remove_prefix(1);
  return is_one_of(cell,
                   {"OL", "OVER", "OVLD", "OVERLOAD", "OVERFLOW", "OVERRANGE", "OVER RANGE", "BURNOUT", "∞"});
}

bool is_spreadsheet_error(std::string_view cell) {
  constexpr std::array errors{"#N/A",  "#DIV/0!", "#VALUE!", "#REF!", "#NAME?",
                              "#NUM!", "#NULL!",  "#WERT!",  "#NV"};
  return std::any_of(errors.begin(), errors.end(),
                     [&](const char* error) { return cell.starts_with(error); });
}

bool is_formula(std::string_view cell) {
  return cell.size() > 1 && cell[0] == '=' && cell[1] != '=' && cell[1] != ' ';
}

bool is_value(std::string_view cell) {
  if (cell.empty()) return false;
  return cell_number(cell) || parse_timestamp(cell) || is_overload(cell, std::nullopt) || is_formula(cell) ||
         is_spreadsheet_error(cell) || is_one_of(cell, {"NaN", "-NaN", "Inf", "-Inf", "N/A"});
}

std::string_view without_brackets(std::string_view cell) {
  const bool bracketed =
      (cell.starts_with('(') && cell.ends_with(')')) || (cell.starts_with('[') && cell.ends_with(']'));
  if (bracketed) return trim(cell.substr(1, cell.size() - 2));
  if (cell.starts_with("in ")) return trim(cell.substr(3));
  return cell.starts_with('/') ? trim(cell.substr(1)) : cell;
}

std::optional<double> scale_factor(std::string_view text) {
  if (text.size() > 24) return std::nullopt;
  const std::string plain = plain_numerals(without_brackets(trim(text)));
  const std::string_view digits = trim(std::string_view(plain).substr(plain.starts_with('x') ? 1 : 0));
  auto factor = power_of_ten("x" + std::string(digits));
  if (!factor) factor = power_of_ten(digits.starts_with('d') || digits.starts_with('D') ? "" : digits);
  if (!factor) factor = parse_number(digits.starts_with("0,") ? replace_all(digits, ",", ".") : digits);
  if (!factor || *factor <= 0 || *factor == 1) return std::nullopt;
  const double exponent = std::log10(*factor);
  return std::abs(exponent - std::round(exponent)) < 1e-9 ? factor : std::nullopt;
}

ScaledUnit split_scale(std::string_view spelling) {
  const std::string narrow = narrow_forms(spelling);
  const std::string_view text = without_brackets(trim(narrow));
  if (text.size() > 40 || text.find_first_of("1eE") == nowhere || is_plain_unit(text))
    return {std::string(text)};
  if (const auto factor = scale_factor(text)) return {"", *factor, true};
  for (std::size_t at = 1; at < text.size(); ++at) {
    const std::string_view left = trim(text.substr(0, at));
    const std::string_view right = trim(text.substr(at));
    if (is_ascii_digit(text[at]) && is_ascii_digit(text[at - 1])) continue;
    if (left.find_first_of("0123456789") != nowhere && is_plain_unit(right)) {
      if (const auto factor = scale_factor(left)) return {std::string(right), *factor};
    }
    if (right.find_first_of("0123456789") != nowhere && is_plain_unit(left)) {
      if (const auto factor = scale_factor(right)) return {std::string(left), *factor, true};
    }
  }
  return {std::string(text)};
}

std::optional<Unit> cell_unit(std::string_view spelling, Dimension dimension) {
  if (spelling.empty()) return std::nullopt;
  if (const auto plain = find_unit(spelling, dimension)) return plain;
  const ScaledUnit scaled = split_scale(spelling);
  auto unit = find_unit(scaled.unit, dimension);
  if (unit) unit->scale *= scaled.factor;
  return unit;
}

bool is_unit(std::string_view cell) { return !cell.empty() && is_plain_unit(split_scale(cell).unit); }

}  // namespace knudsen
