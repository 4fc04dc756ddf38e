#include "app/calculator/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "app/output/figure.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr int default_sweep_points = 21;
constexpr int most_sweep_points = 1001;

struct SweptSheet {
  double x;
  ResultSheet sheet;
};

struct SweepResult {
  std::vector<SweptSheet> rows;  // case by case
  std::vector<std::string> warnings;
};

Variable swept_variable(std::string_view name, const std::vector<Variable>& variables) {
  std::vector<std::string> names;
  for (const Variable& variable : variables) {
    if (equal_ignoring_case(replace_all(name, "_", "-"), variable.name)) return variable;
    names.push_back(variable.name);
  }
  if (const Species* species = find_species(name)) return {std::string(species->name), Dimension::ratio, ""};
  throw InputError(
      fmt::format("cannot sweep \"{}\"; name a gas or one of {}", printable(name), join(names, ", ")));
}

int sweep_point_count(std::string_view text) {
  const double count = parse_number(text).value_or(0);
  if (count >= 2 && count <= most_sweep_points && count == std::floor(count)) return static_cast<int>(count);
  throw InputError(fmt::format("\"{}\" is not a number of points; give a whole number from 2 to {}",
                               printable(text), most_sweep_points));
}

CalculatorInputs swept_inputs(CalculatorInputs inputs, const Sweep& sweep, double x, bool by_mass) {
  if (sweep.species == nullptr) {
    inputs.values[sweep.variable.name] = x;
  } else {
    inputs.gas = (by_mass ? with_mass_fraction : with_fraction)(inputs.gas, *sweep.species, x);
  }
  return inputs;
}

/// "3 of 21 points (temperature 280 to 285, 370 K)".
std::string where_in_sweep(const Sweep& sweep, const std::set<double>& xs) {
  const auto among = [&](double x) { return xs.contains(x); };
  const auto end = sweep.values.end();
  std::vector<std::string> stretches;
  for (auto first = std::find_if(sweep.values.begin(), end, among); first != end;) {
    const auto stop = std::find_if_not(first, end, among);
    stretches.push_back(stop == first + 1 ? fmt::format("{:.6g}", *first)
                                          : fmt::format("{:.6g} to {:.6g}", *first, *(stop - 1)));
    first = std::find_if(stop, end, among);
  }
  return fmt::format(
      "{} of {} points ({})", xs.size(), sweep.values.size(),
      trim(fmt::format("{} {} {}", sweep.variable.name, join(stretches, ", "), sweep.variable.unit())));
}

SweepResult calculate_sweep(const Calculator& calculator, const Arguments& arguments,
                            const CalculatorInputs& inputs, const Sweep& sweep) {
  SweepResult result;
  std::map<std::string, std::set<double>> doubted;
  std::set<double> refused;
  std::string refusal;
  for (const double x : sweep.values) {
    try {
      const auto state = swept_inputs(inputs, sweep, x, arguments.has("--mass-fractions"));
      for (ResultSheet& sheet : calculate_sheets(calculator, arguments, state)) {
        for (const std::string& warning : sheet.warnings) doubted[warning].insert(x);
        result.rows.push_back({x, std::move(sheet)});
      }
    } catch (const InputError& error) {
      if (refused.empty()) refusal = error.what();
      refused.insert(x);
    }
  }
  if (result.rows.empty()) throw InputError(refusal);
  std::stable_sort(result.rows.begin(), result.rows.end(),
                   [](const SweptSheet& a, const SweptSheet& b) { return a.sheet.name < b.sheet.name; });
  for (const auto& [warning, xs] : doubted) {
    result.warnings.push_back(fmt::format("at {}: {}", where_in_sweep(sweep, xs), warning));
  }
  if (!refused.empty())
    result.warnings.push_back(fmt::format("left out {}: {}", where_in_sweep(sweep, refused), refusal));
  return result;
}

ResultEntry swept_quantity(const Sweep& sweep, bool by_mass) {
  if (sweep.species != nullptr)
    return {.label = fmt::format("{} fraction of {}", by_mass ? "mass" : "mole", sweep.species->name)};
  return {.label = replace_all(sweep.variable.name, "-", " "), .unit = sweep.variable.unit()};
}

/// A curve for each case.
Panel sweep_panel(const std::vector<SweptSheet>& rows, const ResultEntry& plotted) {
  Panel panel{.y = {.label = plotted.label, .unit = plotted.unit}, .height = 1.7};
  double least = HUGE_VAL;
  double most = 0;
  for (const auto& [x, sheet] : rows) {
    if (panel.curves.empty() || panel.curves.back().label != sheet.name) {
      panel.curves.push_back({sheet.name, Curve::Style::line, static_cast<int>(panel.curves.size())});
    }
    for (const ResultEntry& entry : sheet.entries) {
      if (entry.key != plotted.key) continue;
      panel.curves.back().add(x, entry.value * entry.scale);
      least = std::min(least, entry.value);
      most = std::max(most, entry.value);
    }
  }
  panel.y.log = least > 0 && most > 50 * least;
  return panel;
}

void draw_sweep(const std::vector<SweptSheet>& rows, Figure figure, std::filesystem::path stem) {
  for (const ResultEntry& entry : rows.front().sheet.entries) {
    if (entry.shown == ResultEntry::Shown::plotted) figure.panels.push_back(sweep_panel(rows, entry));
  }
  if (stem.extension() == ".svg" || stem.extension() == ".pdf" || stem.extension() == ".csv")
    stem.replace_extension();
  if (!stem.has_filename())
    throw InputError("--out: give the figure's name without its ending, as in out/sweep");
  write_figure(figure, stem);
  print_progress(fmt::format("Wrote {0}.svg, {0}.pdf, {0}.csv and {0}.gp", stem.string()));
}

Json sweep_json(const Sweep& sweep, const SweepResult& result) {
  Json object{{"sweep", sweep.variable.name}};
  for (const auto& [x, sheet] : result.rows) {
    Json row{{"swept", x}};
    row.update(sheet_json(sheet));
    object["rows"].push_back(std::move(row));
  }
  object["warnings"] = result.warnings;
  return object;
}

TextTable sweep_table(const std::vector<SweptSheet>& rows, const std::string& heading,
                      const std::string& case_name) {
  const auto leading = [&](const std::string& name, const std::string& x) {
    return case_name.empty() ? std::vector{x} : std::vector{name, x};
  };
  TextTable table{leading(case_name, heading)};
  std::vector<ResultSheet> sheets;
  for (const auto& [x, sheet] : rows) {
    table.push_back(leading(sheet.name, fmt::format("{:.6g}", x)));
    sheets.push_back(sheet);
  }
  add_sheet_columns(table, sheets);
  return table;
}

}  // namespace

Sweep parse_sweep(std::string_view text, const std::vector<Variable>& variables) {
  const auto sides = split(text, '=');
  auto parts = split(sides.back(), ':');
  const bool log = equal_ignoring_case(trim(parts.back()), "log");
  if (log) parts.pop_back();
  if (sides.size() != 2 || parts.size() < 2 || parts.size() > 3) {
    throw InputError(
        fmt::format("\"{}\" is not NAME=FROM:TO[:N][:log], as in pressure=1e3:1e5:21:log", printable(text)));
  }
  Sweep sweep{swept_variable(trim(sides[0]), variables), find_species(trim(sides[0])), {}, log};
  const double from = sweep.variable.parse(parts[0]);
  const double to = sweep.variable.parse(parts[1]);
  if (from == to) throw InputError("the two ends are equal; make them differ");
  if (log && std::min(from, to) == 0) throw InputError("a logarithmic sweep cannot reach 0; start above it");
  const int count = parts.size() == 3 ? sweep_point_count(parts[2]) : default_sweep_points;
  for (int i = 0; i + 1 < count; ++i) {
    const double share = 1.0 * i / (count - 1);
    sweep.values.push_back(log ? from * std::pow(to / from, share) : std::lerp(from, to, share));
  }
  sweep.values.push_back(to);
  return sweep;
}

void run_sweep(const Calculator& calculator, const Arguments& arguments, const CalculatorInputs& inputs,
               const Sweep& sweep, const std::string& title) {
  const SweepResult result = calculate_sweep(calculator, arguments, inputs, sweep);
  const ResultEntry swept = swept_quantity(sweep, arguments.has("--mass-fractions"));
  print_warnings(result.warnings);
  if (const auto stem = arguments.text("--out")) {
    const auto [least, most] = std::minmax(sweep.values.front(), sweep.values.back());
    draw_sweep(result.rows,
               {.title = title, .x = {swept.label, sweep.log, least, most, swept.unit}, .width = 5.6}, *stem);
  }
  if (arguments.json()) return print_json(sweep_json(sweep, result));
  print_line(title + "\n");
  print_table(sweep_table(result.rows, swept.heading(), calculator.case_name));
}

}  // namespace knudsen
