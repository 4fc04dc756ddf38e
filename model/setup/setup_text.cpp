#include "model/setup/setup_text.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace knudsen {
namespace {

struct SetupEntry {
  std::string name;
  std::string value;
  bool moves_alpha = true;
};

std::string amount_text(double value, std::string_view unit) {
  return fmt::format("{:.7g}{}{}", value, unit.empty() ? "" : " ", unit);
}

std::string calibration_text(const HeaterCalibration& calibration) {
  std::vector<std::string> pairs;
  for (const auto& [temperature, resistance] : calibration.points()) {
    pairs.push_back(amount_text(resistance, "Ω") + " at " + amount_text(temperature, "K"));
  }
  return join(pairs, ", ");
}

/// What is absent or at its default has no entry.
std::vector<SetupEntry> setup_entries(const Setup& setup) {
  std::vector<SetupEntry> entries{{"gas", format_composition(setup.gas, 9)}};
  const auto add = [&](std::string name, std::optional<double> value, std::string_view unit,
                       double per_si = 1) {
    if (value) entries.push_back({std::move(name), amount_text(*value * per_si, unit)});
  };
  if (!setup.surface.empty()) entries.push_back({"surface", setup.surface, false});
  add("stated T_H", setup.t_hot, "K");
  add("stated T_C", setup.t_cold, "K");
  const Geometry& geometry = setup.geometry;
  const GeometryChange sizes = geometry_statement(geometry);
  entries.push_back({"geometry", std::string(shape_name(geometry.shape))});
  entries.push_back({"shape", geometry.shape_stated ? "stated" : "assumed", false});
  if (sizes.size) entries.push_back({"size", size_text(*sizes.size)});
  add("heater radius", sizes.r_hot, "mm", 1e3);
  add("chamber radius", sizes.r_cold, "mm", 1e3);
  add("wire's length", sizes.length, "mm", 1e3);
  add("wire's conductivity", sizes.wire_conductivity, "W/(m·K)");
  add("gap", sizes.gap, "mm", 1e3);
  if (geometry.area_known) add("area", geometry.area, "mm²", 1e6);
  entries.push_back({"wall's α", geometry.like_walls ? "same" : amount_text(setup.alpha_wall, "")});
  if (const auto head = setup.head()) {
    entries.push_back({"transpiration correction", "head at " + amount_text(head->temperature, "K") +
                                                       ", tube of " +
                                                       amount_text(head->tube_diameter * 1e3, "mm")});
  }
  const Rig& rig = setup.rig;
  if (rig.calibration) entries.push_back({"heater calibration", calibration_text(*rig.calibration)});
  add("lead resistance", rig.lead_resistance, "Ω");
  for (const RigChannel& channel : rig.channels) {
    const std::string table = "channel." + channel.name;
    if (channel.gain != 1) add(table + ".gain", channel.gain, "");
    if (channel.offset != 0) add(table + ".offset", channel.offset, "");
    add(table + ".full_scale", channel.full_scale, "Pa");
    add(table + ".shunt", channel.shunt, "Ω");
    add(table + ".constant", channel.constant, "");
  }
  for (const auto& [gas, speed] : rig.pumping_speeds()) add("pumping speed of " + gas, speed, "L/s", 1e3);

  for (const auto& [key, spelling] : rig.uncertainty_text) {
    entries.push_back({"uncertainty." + key, spelling, false});
  }
  for (const auto& [source, stated] : setup.uncertainties) {
    entries.push_back({fmt::format("u({})", source_info(source).label),
                       stated.share ? amount_text(100 * stated.u, "%") : format_input(source, stated.u),
                       false});
  }
  return entries;
}

}  // namespace

std::vector<SetupDifference> setup_differences(const Setup& before, const Setup& after) {
  std::vector<SetupDifference> differences;
  for (SetupEntry& entry : setup_entries(before)) {
    differences.push_back({std::move(entry.name), std::move(entry.value), "none", entry.moves_alpha});
  }
  for (SetupEntry& entry : setup_entries(after)) {
    const auto same = std::find_if(differences.begin(), differences.end(),
                                   [&](const SetupDifference& other) { return other.name == entry.name; });
    if (same != differences.end()) {
      same->after = std::move(entry.value);
    } else {
      differences.push_back({std::move(entry.name), "none", std::move(entry.value), entry.moves_alpha});
    }
  }
  const bool reshaped = before.geometry.shape != after.geometry.shape;  // which says that it is stated
  std::erase_if(differences, [&](const SetupDifference& entry) {
    return entry.before == entry.after || (reshaped && entry.name == "shape");
  });
  return differences;
}

}  // namespace knudsen
