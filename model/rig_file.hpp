// The steps of parse_rig, apart, for a rig file that corrects a run.
#pragma once

#include "model/rig.hpp"
#include "model/setup/geometry_change.hpp"
#include "model/toml.hpp"

namespace knudsen {

/// Such a file describes a whole rig. Any other gives only some keys.
bool names_instruments(const TomlNode& root);

GeometryChange rig_geometry_keys(const TomlNode& root);
/// Nothing if the file gives no number for it.
std::optional<double> rig_alpha_wall(const TomlNode& root);
/// `before`, changed by those keys. Throws an InputError that gives the line.
Geometry rig_geometry(const TomlNode& root, const Geometry& before);
/// All else in the file, for a rig of this geometry.
Rig read_rig(const TomlNode& root, std::string text, const Geometry& geometry);

/// For its channels, before the geometry that it will change is known. Leaves out the uncertainties too.
Rig parse_rig_without_sizes(std::string_view text, std::string_view file);

/// `base`, with the keys that `changes` gives.
TomlNode overlaid_rig(TomlNode base, const TomlNode& changes);

}  // namespace knudsen
