// The inputs whose errors reach α. See docs/physics/uncertainty.md.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "base/units.hpp"
#include "physics/flux/geometry.hpp"

namespace knudsen {

enum class Source {
  fit_scatter,
  pressure_span,
  pressure_zero,
  transpiration,  // as a share of the correction
  voltage,
  shunt,  // the whole current measurement
  vacuum_power,
  t_hot,
  t_cold,
  area,
  r_hot,
  r_cold,
  alpha_wall,
  composition,  // a mole fraction
  conductivity,
  gap,
  length,
  wire_conductivity,
  model,  // the kinetic model's q at the highest pressure; other fits have no such row
};
inline constexpr std::size_t source_count = 19;

struct SourceInfo {
  Source source;
  std::string_view key;    // in JSON
  std::string_view label;  // for people
  std::string_view flag;   // that states its uncertainty
  Dimension dimension;
  std::string_view unit;  // SI; "%" where the uncertainty is a share of the value
};

std::span<const SourceInfo> all_sources();
const SourceInfo& source_info(Source source);
/// False for a size that this geometry does not have. Such a source has no row in the budget.
bool source_applies(Source source, const Geometry& geometry);
/// An uncertainty in the source's dimension, with its unit: "0.15 %".
std::string format_input(Source source, double u);

/// A standard uncertainty, in the source's dimension or, for the area and the sizes, as a share.
struct Stated {
  double u = 0;
  bool share = false;

  bool operator==(const Stated&) const = default;
};

}  // namespace knudsen
