#include "model/setup/uncertainty_sources.hpp"

#include <fmt/format.h>

#include <array>

namespace knudsen {
namespace {

constexpr std::array<SourceInfo, source_count> source_table{{
    {Source::fit_scatter, "fit_scatter", "fit scatter", "", Dimension::ratio, ""},
    {Source::pressure_span, "pressure_span", "manometer span", "--u-pressure", Dimension::ratio, "%"},
    {Source::pressure_zero, "pressure_zero", "manometer zero", "--u-pressure-zero", Dimension::pressure,
     "Pa"},
    {Source::transpiration, "transpiration", "transpiration", "--u-transpiration", Dimension::ratio, "%"},
    {Source::voltage, "voltage", "voltage", "--u-voltage", Dimension::ratio, "%"},
    {Source::shunt, "shunt", "shunt", "--u-shunt", Dimension::ratio, "%"},
    {Source::vacuum_power, "vacuum_power", "vacuum power", "--u-vacuum-power", Dimension::power, "W"},
    {Source::t_hot, "t_hot", "T_H", "--u-t-hot", Dimension::temperature_difference, "K"},
    {Source::t_cold, "t_cold", "T_C", "--u-t-cold", Dimension::temperature_difference, "K"},
    {Source::area, "area", "area", "--u-area", Dimension::area, "m²"},
    {Source::r_hot, "r_hot", "heater radius", "--u-r-hot", Dimension::length, "m"},
    {Source::r_cold, "r_cold", "chamber radius", "--u-r-cold", Dimension::length, "m"},
    {Source::alpha_wall, "alpha_wall", "wall's α", "--u-alpha-wall", Dimension::ratio, ""},
    {Source::composition, "composition", "composition", "--u-composition", Dimension::ratio, ""},
    {Source::conductivity, "conductivity", "conductivity", "--u-conductivity", Dimension::ratio, "%"},
    {Source::gap, "gap", "gap", "--u-gap", Dimension::length, "m"},
    {Source::length, "length", "wire's length", "--u-length", Dimension::length, "m"},
    {Source::wire_conductivity, "wire_conductivity", "wire's conductivity", "--u-wire-conductivity",
     Dimension::ratio, "%"},
    {Source::model, "model", "kinetic model", "", Dimension::ratio, "%"},
}};

}  // namespace

std::span<const SourceInfo> all_sources() { return source_table; }

const SourceInfo& source_info(Source source) { return source_table.at(static_cast<std::size_t>(source)); }

bool source_applies(Source source, const Geometry& geometry) {
  switch (source) {
    case Source::r_hot:
    case Source::r_cold:
      return geometry.curvature() > 0;
    case Source::gap:
      return geometry.curvature() == 0;
    case Source::length:
      return geometry.length.has_value();
    case Source::wire_conductivity:
      return geometry.wire_conductivity.has_value();
    case Source::alpha_wall:
      return !geometry.like_walls;
    default:
      return true;
  }
}

std::string format_input(Source source, double u) {
  const std::string_view unit = source_info(source).unit;
  return fmt::format("{:.3g}{}{}", unit == "%" ? 100 * u : u, unit.empty() ? "" : " ", unit);
}

}  // namespace knudsen
