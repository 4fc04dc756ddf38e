#include "app/options/table_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "app/options/model_options.hpp"
#include "app/options/setup_options.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

using NamedMarks = std::vector<std::pair<std::string, char>>;

/// By its name or as the character itself.
std::optional<char> read_mark(const Arguments& arguments, std::string_view flag, const NamedMarks& marks) {
  return arguments.parsed(flag, [&](const std::string& text) {
    std::vector<std::string> names;
    for (const auto& [name, mark] : marks) {
      if (equal_ignoring_case(text, name) || text == std::string(1, mark)) return mark;
      names.push_back(name);
    }
    throw InputError(fmt::format("\"{}\" must be one of {}", printable(text), join(names, ", ")));
  });
}

std::optional<int> read_line_number(const Arguments& arguments, std::string_view flag) {
  const auto line = arguments.integer(flag);
  if (!line) return std::nullopt;
  return static_cast<int>(std::min<std::int64_t>(*line, std::numeric_limits<int>::max()));
}

}  // namespace

std::vector<Option> table_options() {
  return {{"--column", "KEY=NAME",
           "pick a column by name or number, with an optional unit: \"p=CH4 (mTorr)\"; KEY=none ignores one",
           false, true},
          {"--sheet", "NAME", "the workbook's sheet, by name or number"},
          {"--encoding", "NAME", "the text's encoding, such as CP932; found by default"},
          {"--delimiter", "D", "comma, semicolon, tab, bar or space; found by default"},
          {"--decimal", "MARK", "point or comma; found by default"},
          {"--header-line", "N", "the line with the columns' names, or 0 if there is none; found by default"},
          {"--last-line", "N", "read no further than this line"},
          {"--hidden", "WHAT",
           "read or skip a workbook's hidden and struck-out cells; by default skip, and warn"},
          {"--skip-bad-rows", "", "warn of a row that cannot be read, and go on"}};
}

TableOptions read_table_options(const Arguments& arguments) {
  const NamedMarks delimiters{
      {"comma", ','}, {"semicolon", ';'}, {"tab", '\t'}, {"bar", '|'}, {"space", ' '}};
  return {
      .format = {.encoding = arguments.text("--encoding").value_or(""),
                 .delimiter = read_mark(arguments, "--delimiter", delimiters),
                 .decimal = read_mark(arguments, "--decimal", {{"point", '.'}, {"comma", ','}}),
                 .sheet = arguments.text("--sheet").value_or(""),
                 .header_line = read_line_number(arguments, "--header-line"),
                 .last_line = read_line_number(arguments, "--last-line"),
                 .skip_bad_rows = arguments.has("--skip-bad-rows"),
                 .read_hidden = arguments.has("--hidden")
                                    ? std::optional(arguments.choice("--hidden", {"read", "skip"}) == "read")
                                    : std::nullopt},
      .columns = arguments.all("--column")};
}

std::vector<Option> import_options() {
  return combine(
      {{{"--gas", "G", "the gas, unless the file's columns give it: He or He=0.5,Ar=0.5"},
        {"--t-hot", "T", "the heater's temperature, unless a column or the rig file gives it"},
        {"--t-cold", "T", "the bath's temperature, unless a column gives it"},
        {"--baseline", "P",
         "the vacuum power, or \"fit\"; by default from rows at base pressure, else fitted"},
        {"--base-pressure", "P", "a row or plateau up to this pressure gives the vacuum power"},
        {"--shape", "S", "points (a steady state a row) or series (a logger's record); found by default"},
        {"--interval", "T", "the time between the rows of a series that has no time column"},
        {"--plateau-tolerance", "X", "how far a plateau may wander beyond its noise; default 1%"},
        {"--min-plateau", "T", "the shortest plateau; by default 15 % of the longer ones"}},
       table_options()});
}

ImportOptions read_import_options(const Arguments& arguments) {
  ImportOptions options{.table = read_table_options(arguments),
                        .setup = read_setup_change(arguments),
                        .fit_vacuum_power = arguments.text("--baseline") == "fit",
                        .simulated = arguments.has("--simulated"),
                        .base_pressure = arguments.quantity("--base-pressure", Dimension::pressure),
                        .interval = arguments.positive("--interval", Dimension::time),
                        .plateaus = {.min_duration = arguments.positive("--min-plateau", Dimension::time)}};
  if (!options.fit_vacuum_power) options.vacuum_power = arguments.quantity("--baseline", Dimension::power);
  if (options.vacuum_power.value_or(0) < 0)
    throw InputError("--baseline: the vacuum power cannot be negative");
  if (arguments.has("--shape"))
    options.time_series = arguments.choice("--shape", {"points", "series"}) == "series";
  double& tolerance = options.plateaus.tolerance;
  tolerance = arguments.positive("--plateau-tolerance", Dimension::ratio).value_or(tolerance);
  if (tolerance > 0.5)
    throw InputError(
        "--plateau-tolerance: it must be at most 50%; write a percentage with its sign, as in 3%");
  return options;
}

}  // namespace knudsen
