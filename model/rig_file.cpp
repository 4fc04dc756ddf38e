#include "model/rig_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "model/rig_wiring.hpp"

namespace knudsen {
namespace {

/// A length above this, in m, was almost surely meant in mm.
constexpr double longest_bare_length = 1;

std::optional<double> read_rig_length(const TomlNode& table, std::string_view key) {
  const auto length = table.positive(key, Dimension::length);
  if (length && *length > longest_bare_length && parse_number(table.require(key).spelling)) {
    table.require(key).fail(
        fmt::format(R"(a bare number is in metres; write "{0} mm", or "{0} m" if that is meant)", *length));
  }
  return length;
}

void read_rig_chamber(const TomlNode& chamber, Rig& rig) {
  rig.volume = chamber.positive("volume", Dimension::volume);
  rig.pumping_speed = chamber.positive("pumping_speed", Dimension::pumping_speed);
  rig.alpha_wall = chamber.positive("alpha_wall", Dimension::ratio).value_or(1);
  if (rig.alpha_wall > 1) chamber.require("alpha_wall").fail("must not be above 1");
}

HeaterCalibration read_rig_calibration(const TomlNode& list) {
  std::vector<CalibrationPoint> points;
  for (const auto& pair : list.as_list()) {
    if (pair.kind != TomlNode::Kind::list || pair.children.size() != 2) {
      pair.fail(R"(expected pairs such as ["20 degC", "107.79 ohm"])");
    }
    points.push_back({pair.children[0].as_positive(Dimension::temperature),
                      pair.children[1].as_positive(Dimension::resistance)});
  }
  try {
    return HeaterCalibration(std::move(points));
  } catch (const InputError& error) {
    list.fail(error.what());
  }
}

std::optional<ManometerHead> read_rig_head(const TomlNode& gauge) {
  const auto temperature = gauge.positive("head_temperature", Dimension::temperature);
  const auto diameter = read_rig_length(gauge, "tube_diameter");
  if (diameter && !temperature) gauge.require("tube_diameter").fail("has no effect without head_temperature");
  if (!temperature) return std::nullopt;
  return ManometerHead{*temperature, diameter.value_or(ManometerHead{}.tube_diameter)};
}

RigLimits read_rig_limits(const TomlNode& table) {
  table.allow_only({"pressure", "pressure_action", "heater_temperature", "heater_temperature_action",
                    "bath_drift", "bath_drift_action"});
  const auto limit = [&](const std::string& key, Dimension dimension,
                         const std::vector<std::string>& actions) {
    const bool pause = table.choice(key + "_action", actions) == "pause";
    return RigLimit{table.positive(key, dimension),
                    pause ? RigLimit::Action::pause : RigLimit::Action::abort};
  };
  return {limit("pressure", Dimension::pressure, {"abort", "pause"}),
          limit("heater_temperature", Dimension::temperature, {"abort", "pause"}),
          limit("bath_drift", Dimension::temperature_difference, {"pause", "abort"})};
}

/// Given in %, or in the unit of the `nominal` value that it belongs to.
std::optional<double> read_relative_uncertainty(const TomlNode& table, std::string_view key,
                                                Dimension dimension = Dimension::ratio,
                                                std::optional<double> nominal = 1) {
  const TomlNode* node = table.find(key);
  if (node == nullptr) return std::nullopt;
  const bool percent = node->as_text().find('%') != std::string::npos;
  if (!percent && !nominal) node->fail("the rig has no such value; give the uncertainty in %");
  const double given = table.non_negative(key, percent ? Dimension::ratio : dimension).value_or(0);
  const double relative = percent ? given : given / nominal.value_or(1);
  if (relative > 1) {
    node->fail(
        fmt::format("is {:.3g} % of the value; a bare number is SI, so give a unit or %", 100 * relative));
  }
  return relative;
}

RigUncertainty read_rig_uncertainty(const TomlNode& table, const Rig& rig) {
  table.allow_only({"pressure", "pressure_zero", "transpiration", "voltage", "shunt", "vacuum_power", "t_hot",
                    "t_cold", "area", "r_hot", "r_cold", "alpha_wall", "flow", "flow_full_scale",
                    "pumping_speed", "composition", "conductivity"});
  const RigChannel* current = rig.find_channel(channel::heater_current);
  return {
      .pressure = read_relative_uncertainty(table, "pressure"),
      .transpiration = read_relative_uncertainty(table, "transpiration"),
      .voltage = read_relative_uncertainty(table, "voltage"),
      .shunt = read_relative_uncertainty(table, "shunt", Dimension::resistance,
                                         current ? current->shunt : std::nullopt),
      .area = read_relative_uncertainty(table, "area", Dimension::area, rig.geometry.area),
      .r_hot = read_relative_uncertainty(table, "r_hot", Dimension::length, rig.geometry.r_hot),
      .r_cold = read_relative_uncertainty(table, "r_cold", Dimension::length, rig.geometry.r_cold),
      .flow = read_relative_uncertainty(table, "flow"),
      .flow_full_scale = read_relative_uncertainty(table, "flow_full_scale"),
      .pumping_speed = read_relative_uncertainty(table, "pumping_speed"),
      .conductivity = read_relative_uncertainty(table, "conductivity"),
      .pressure_zero = table.non_negative("pressure_zero", Dimension::pressure),
      .vacuum_power = table.non_negative("vacuum_power", Dimension::power),
      .t_hot = table.non_negative("t_hot", Dimension::temperature_difference),
      .t_cold = table.non_negative("t_cold", Dimension::temperature_difference),
      .alpha_wall = read_relative_uncertainty(table, "alpha_wall"),
      .composition = read_relative_uncertainty(table, "composition"),
  };
}

}  // namespace

bool names_instruments(const TomlNode& root) { return !root.table("instrument").children.empty(); }

GeometryChange rig_geometry_keys(const TomlNode& root) {
  const TomlNode heater = root.table("heater");
  return {.r_hot = read_rig_length(heater, "radius"),
          .r_cold = read_rig_length(root.table("chamber"), "radius"),
          .area = heater.positive("area", Dimension::area)};
}

Geometry rig_geometry(const TomlNode& root, const Geometry& before) {
  const GeometryChange keys = rig_geometry_keys(root);
  const TomlNode heater = root.table("heater");
  Geometry geometry;
  try {
    geometry = changed_geometry(before, keys);
  } catch (const InputError& error) {
    const TomlNode chamber = root.table("chamber");
    (keys.r_hot    ? heater.require("radius")
     : keys.r_cold ? chamber.require("radius")
                   : heater)
        .fail(error.what());
  }
  if (keys.area >= sphere_area(geometry.r_cold)) {
    heater.require("area").fail(
        "is larger than the chamber's wall; a bare number is in m², so write \"308 mm2\"");
  }
  return geometry;
}

Rig read_rig(const TomlNode& root, std::string text, const Geometry& geometry) {
  root.allow_only({"chamber", "heater", "instrument", "channel", "gas", "pressure_control", "limits",
                   "uncertainty", "clock"});
  const TomlNode chamber = root.table("chamber");
  chamber.allow_only({"radius", "volume", "pumping_speed", "alpha_wall"});
  const TomlNode heater = root.table("heater");
  heater.allow_only({"radius", "area", "calibration", "lead_resistance"});
  const TomlNode clock = root.table("clock");
  clock.allow_only({"rate"});

  Rig rig{.file = root.file,
          .text = std::move(text),
          .geometry = geometry,
          .reference_geometry = !rig_geometry_keys(root).complete()};
  rig.clock_rate = clock.positive("rate", Dimension::ratio);
  read_rig_chamber(chamber, rig);
  if (const TomlNode* list = heater.find("calibration")) rig.calibration = read_rig_calibration(*list);
  rig.lead_resistance = heater.non_negative("lead_resistance", Dimension::resistance).value_or(0);
  read_wiring(root, rig);
  rig.head = read_rig_head(root.table("channel").table(channel::pressure));
  rig.limits = read_rig_limits(root.table("limits"));
  const TomlNode uncertainty = root.table("uncertainty");
  rig.uncertainty = read_rig_uncertainty(uncertainty, rig);
  for (const TomlNode& key : uncertainty.children) {
    rig.uncertainty_text.emplace_back(key.key, key.spelling);
  }
  return rig;
}

TomlNode overlaid_rig(TomlNode base, const TomlNode& changes) {
  if (changes.find("constant") != nullptr) {  // it takes the place of the channel's sensor
    std::erase_if(base.children, [](const TomlNode& key) {
      return key.key != "full_scale" && key.key != "head_temperature" && key.key != "tube_diameter";
    });
  }
  for (const TomlNode& change : changes.children) {
    const auto same = std::find_if(base.children.begin(), base.children.end(), [&](const TomlNode& key) {
      return base.path == "gas" ? equal_ignoring_case(key.key, change.key) : key.key == change.key;
    });
    if (same == base.children.end()) {
      base.children.push_back(change);
    } else if (same->kind == TomlNode::Kind::table && change.kind == TomlNode::Kind::table) {
      *same = overlaid_rig(std::move(*same), change);
    } else {
      *same = change;
    }
  }
  return base;
}

Rig parse_rig(std::string_view text, std::string_view file) {
  const TomlNode root = parse_toml(text, file);
  return read_rig(root, std::string(text), rig_geometry(root, {}));
}

Rig load_rig(const std::filesystem::path& file) { return parse_rig(read_text_file(file), file.string()); }

}  // namespace knudsen
