#include "model/rig_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/encoding.hpp"
#include "base/text.hpp"
#include "model/rig_wiring.hpp"
#include "model/setup/uncertainty_sources.hpp"

namespace knudsen {
namespace {

/// A length above this, in m, was almost surely meant in mm.
constexpr double longest_bare_length = 1;

double rig_length(const TomlNode& node) {
  const double length = node.as_positive(Dimension::length);
  if (length > longest_bare_length && parse_number(node.spelling)) {
    node.fail(
        fmt::format(R"(a bare number is in metres; write "{0} mm", or "{0} m" if that is meant)", length));
  }
  return length;
}

std::optional<double> read_rig_length(const TomlNode& table, std::string_view key) {
  const TomlNode* node = table.find(key);
  return node != nullptr ? std::optional(rig_length(*node)) : std::nullopt;
}

/// [heater] has a key for each flag of the geometry. Three of them have a second place.
struct GeometryKey {
  std::string_view flag;
  std::string_view name;
  std::string_view second_table;
  std::string_view second_name;
};

constexpr std::array<GeometryKey, 9> geometry_keys{{{"--geometry", "geometry"},
                                                    {"--size", "size"},
                                                    {"--r-hot", "r_hot", "heater", "radius"},
                                                    {"--r-cold", "r_cold", "chamber", "radius"},
                                                    {"--length", "length"},
                                                    {"--wire-conductivity", "wire_conductivity"},
                                                    {"--gap", "gap"},
                                                    {"--area", "area"},
                                                    {"--alpha-wall", "alpha_wall", "chamber", "alpha_wall"}}};

/// Those that the file has, the one in [heater] first.
std::vector<const TomlNode*> places_of_key(const TomlNode& root, const GeometryKey& key) {
  std::vector<const TomlNode*> places;
  for (const auto& [table, name] :
       {std::pair(std::string_view("heater"), key.name), std::pair(key.second_table, key.second_name)}) {
    const TomlNode* parent = root.find(table);
    if (const TomlNode* node = parent != nullptr ? parent->find(name) : nullptr) places.push_back(node);
  }
  return places;
}

const TomlNode* find_geometry_key(const TomlNode& root, std::string_view name) {
  const auto places = places_of_key(root, *std::find_if(geometry_keys.begin(), geometry_keys.end(),
                                                        [&](const auto& key) { return key.name == name; }));
  if (places.size() > 1) places[0]->fail(fmt::format("means the same as {}; give only one", places[1]->path));
  return places.empty() ? nullptr : places[0];
}

/// At the line of the first flag in the message that the file has a key for.
[[noreturn]] void fail_at_geometry_key(const TomlNode& root, std::string_view message) {
  TomlNode culprit = root.table("heater");
  std::size_t first = std::string_view::npos;
  for (const GeometryKey& key : geometry_keys) {
    const auto places = places_of_key(root, key);
    if (places.empty() || message.find(key.flag) >= first) continue;
    first = message.find(key.flag);
    culprit = *places[0];
  }
  culprit.fail(message);
}

bool says_same(const TomlNode* alpha_wall) {
  return alpha_wall != nullptr && equal_ignoring_case(alpha_wall->spelling, "same");
}

/// So that a key in one of its two places replaces the key in the other.
void erase_restated_keys(TomlNode& base, const TomlNode& changes) {
  for (const GeometryKey& key : geometry_keys) {
    if (key.second_table.empty() || places_of_key(changes, key).empty()) continue;
    for (TomlNode& table : base.children) {
      std::erase_if(table.children, [&](const TomlNode& node) {
        return (table.key == "heater" && node.key == key.name) ||
               (table.key == key.second_table && node.key == key.second_name);
      });
    }
  }
}

void read_rig_chamber(const TomlNode& chamber, Rig& rig) {
  rig.volume = chamber.positive("volume", Dimension::volume);
  rig.pumping_speed = chamber.positive("pumping_speed", Dimension::pumping_speed);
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
  table.allow_only(
      {"pressure", "pressure_zero",    "transpiration", "voltage",     "shunt",        "vacuum_power",
       "t_hot",    "t_cold",           "area",          "r_hot",       "r_cold",       "alpha_wall",
       "flow",     "flow_full_scale",  "pumping_speed", "composition", "conductivity", "gap",
       "length",   "wire_conductivity"});
  const RigChannel* current = rig.find_channel(channel::heater_current);
  // The run may since have been given a shape that lacks this size.
  const auto of_size = [&](Source source, Dimension dimension, std::optional<double> nominal) {
    if (!source_applies(source, rig.geometry)) return std::optional<double>();
    return read_relative_uncertainty(table, source_info(source).key, dimension, nominal);
  };
  const Geometry& geometry = rig.geometry;
  return {
      .pressure = read_relative_uncertainty(table, "pressure"),
      .transpiration = read_relative_uncertainty(table, "transpiration"),
      .voltage = read_relative_uncertainty(table, "voltage"),
      .shunt = read_relative_uncertainty(table, "shunt", Dimension::resistance,
                                         current ? current->shunt : std::nullopt),
      .area = read_relative_uncertainty(table, "area", Dimension::area,
                                        geometry.area_known ? std::optional(geometry.area) : std::nullopt),
      .r_hot = of_size(Source::r_hot, Dimension::length, geometry.r_hot),
      .r_cold = of_size(Source::r_cold, Dimension::length, geometry.r_cold),
      .gap = of_size(Source::gap, Dimension::length, geometry.gap()),
      .length = of_size(Source::length, Dimension::length, geometry.length),
      .wire_conductivity =
          of_size(Source::wire_conductivity, Dimension::thermal_conductivity, geometry.wire_conductivity),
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
  GeometryChange keys{
      .area = heater.positive("area", Dimension::area),
      .length = read_rig_length(heater, "length"),
      .wire_conductivity = heater.positive("wire_conductivity", Dimension::thermal_conductivity),
      .gap = read_rig_length(heater, "gap"),
      .like_walls = says_same(find_geometry_key(root, "alpha_wall"))};
  if (const TomlNode* node = find_geometry_key(root, "r_hot")) keys.r_hot = rig_length(*node);
  if (const TomlNode* node = find_geometry_key(root, "r_cold")) keys.r_cold = rig_length(*node);
  if (const TomlNode* node = heater.find("geometry")) keys.shape = node->as_parsed(parse_shape);
  if (const TomlNode* node = heater.find("size")) keys.size = node->as_parsed(parse_size);
  return keys;
}

std::optional<double> rig_alpha_wall(const TomlNode& root) {
  const TomlNode* node = find_geometry_key(root, "alpha_wall");
  if (node == nullptr || says_same(node)) return std::nullopt;
  const double alpha = node->as_positive(Dimension::ratio);
  if (alpha > 1) node->fail("must not be above 1");
  return alpha;
}

Geometry rig_geometry(const TomlNode& root, const Geometry& before) {
  const GeometryChange keys = rig_geometry_keys(root);
  Geometry geometry;
  try {
    geometry = changed_geometry(before, keys);
  } catch (const InputError& error) {
    fail_at_geometry_key(root, error.what());
  }
  if (geometry.curvature() == 2 && keys.area >= sphere_area(geometry.r_cold)) {
    root.table("heater").require("area").fail(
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
  std::vector<std::string> heater_keys{"radius", "calibration", "lead_resistance"};
  for (const GeometryKey& key : geometry_keys) heater_keys.emplace_back(key.name);
  heater.allow_only(heater_keys);
  const TomlNode clock = root.table("clock");
  clock.allow_only({"rate"});

  Rig rig{.file = root.file,
          .text = std::move(text),
          .geometry = geometry,
          .reference_geometry = !rig_geometry_keys(root).complete(),
          .alpha_wall = rig_alpha_wall(root).value_or(1)};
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
  if (base.path.empty()) erase_restated_keys(base, changes);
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

Rig parse_rig_without_sizes(std::string_view text, std::string_view file) {
  TomlNode root = parse_toml(text, file);
  std::erase_if(root.children, [](const TomlNode& table) { return table.key == "uncertainty"; });
  return read_rig(root, std::string(text), {});
}

Rig parse_rig(std::string_view text, std::string_view file) {
  const TomlNode root = parse_toml(text, file);
  return read_rig(root, std::string(text), rig_geometry(root, {}));
}

Rig load_rig(const std::filesystem::path& file) { return parse_rig(read_text_file(file), file.string()); }

}  // namespace knudsen
