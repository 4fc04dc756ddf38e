// What an amendment, or a command's flags, say about the apparatus.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include <map>
#include <optional>
#include <string>

#include "model/setup/geometry_change.hpp"
#include "model/setup/uncertainty_sources.hpp"

namespace knudsen {

/// In SI units. What is absent stays as it was. The rig file comes first, so the rest wins over it.
struct SetupChange {
  std::optional<std::string> rig_text;
  std::string rig_name;  // for messages
  std::optional<Composition> gas;
  std::optional<std::string> surface;
  std::optional<double> t_hot;
  std::optional<double> t_cold;
  GeometryChange geometry;
  std::optional<double> alpha_wall;
  bool transpiration_off = false;
  std::optional<double> head_temperature;
  std::optional<double> tube_diameter;
  std::map<Source, Stated> uncertainties;

  [[nodiscard]] bool empty() const { return *this == SetupChange{}; }
  bool operator==(const SetupChange&) const = default;
};

/// An object with a key for each thing given, named as the flags are.
nlohmann::ordered_json change_json(const SetupChange& change);
/// Passes over other keys. Throws nlohmann's exceptions for a value of the wrong type.
SetupChange read_change(const nlohmann::ordered_json& object);

/// As one would type it in a shell: "--area 320mm2 --surface 'Pt foil'".
std::string change_flags(const SetupChange& change);

}  // namespace knudsen
