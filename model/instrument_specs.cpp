#include "model/instrument_specs.hpp"

#include <cmath>
#include <functional>
#include <map>
#include <string>

namespace knudsen {
namespace {

struct RangeAccuracy {
  Dimension dimension;
  double range;
  double percent_of_reading;
  double percent_of_range;
};

struct InstrumentSpec {
  std::vector<Dimension> measures;
  std::vector<RangeAccuracy> accuracy;  // ranges ascend
};

/// A row outlives its driver, because stored runs name it.
const InstrumentSpec* find_spec(std::string_view driver) {
  constexpr Dimension volt = Dimension::voltage;
  constexpr Dimension ohm = Dimension::resistance;
  static const std::vector<Dimension> multimeter{volt, ohm, Dimension::current};
  // clang-format off
  static const std::map<std::string, InstrumentSpec, std::less<>> specs{
      {"alicat", {}},
      {"keysight-34401a", {multimeter,
          {{volt, 0.1, .0050, .0035}, {volt, 1, .0040, .0007}, {volt, 10, .0035, .0005},
           {volt, 100, .0045, .0006}, {ohm, 100, .010, .004}, {ohm, 1000, .010, .001}}}},
      {"keysight-34970a", {multimeter,
          {{volt, 0.1, .0050, .0040}, {volt, 1, .0040, .0007}, {volt, 10, .0035, .0005},
           {volt, 100, .0045, .0006}, {ohm, 100, .010, .004}, {ohm, 1000, .010, .001}}}},
      {"keithley-2000", {multimeter,
          {{volt, 0.1, .0050, .0035}, {volt, 1, .0030, .0007}, {volt, 10, .0030, .0005},
           {volt, 100, .0045, .0006}, {ohm, 100, .010, .004}, {ohm, 1000, .010, .001}}}},
      {"keithley-2700", {multimeter,
          {{volt, 0.1, .0030, .0035}, {volt, 1, .0030, .0007}, {volt, 10, .0030, .0005},
           {volt, 100, .0045, .0009}, {ohm, 100, .010, .002}, {ohm, 1000, .010, .0006}}}},
      {"scpi", {.measures = multimeter}},
      {"mks-pr4000b", {.measures = {Dimension::pressure}}},
      {"mks-946", {.measures = {Dimension::pressure}}},
      {"mks-937b", {.measures = {Dimension::pressure}}},
      {"pfeiffer-tpg", {.measures = {Dimension::pressure}}},
      {"julabo", {.measures = {Dimension::temperature}}},
      {"lauda", {.measures = {Dimension::temperature}}},
  };
  // clang-format on
  const auto found = specs.find(driver);
  return found == specs.end() ? nullptr : &found->second;
}

}  // namespace

std::optional<std::vector<Dimension>> measured_dimensions(const InstrumentSettings& instrument) {
  if (const InstrumentSpec* spec = find_spec(instrument.driver)) return spec->measures;
  const auto name = instrument.options.find("unit");
  if (instrument.driver != "line" || name == instrument.options.end()) return std::nullopt;
  const auto unit = find_reading_unit(name->second);
  if (!unit) return std::nullopt;
  return std::vector{unit->first};
}

std::optional<std::pair<Dimension, Unit>> find_reading_unit(std::string_view name) {
  for (const Dimension dimension : {Dimension::pressure, Dimension::temperature, Dimension::voltage,
                                    Dimension::current, Dimension::resistance}) {
    if (const auto unit = find_unit(name, dimension)) return std::pair{dimension, *unit};
  }
  return std::nullopt;
}

std::optional<double> error_limit(std::string_view driver, const Input& input, double reading) {
  constexpr double overrange = 1.2;
  const InstrumentSpec* spec = find_spec(driver);
  if (spec == nullptr) return std::nullopt;
  const double needed = input.range ? *input.range * (1 - 1e-9) : std::abs(reading) / overrange;
  for (const RangeAccuracy& row : spec->accuracy) {
    if (row.dimension != input.dimension || row.range < needed) continue;
    return row.percent_of_reading / 100 * std::abs(reading) + row.percent_of_range / 100 * row.range;
  }
  return std::nullopt;
}

}  // namespace knudsen
