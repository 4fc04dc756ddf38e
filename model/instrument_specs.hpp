// What is known of each kind of instrument without its driver: what it measures, and how well.
#pragma once

#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "model/instrument_settings.hpp"

namespace knudsen {

/// What its inputs can be, the most usual first; empty for a pure flow controller.
/// Nothing for an unknown driver, or a `line` instrument without a known unit.
std::optional<std::vector<Dimension>> measured_dimensions(const InstrumentSettings& instrument);

/// A unit in which a `line` instrument may answer.
std::optional<std::pair<Dimension, Unit>> find_reading_unit(std::string_view name);

/// The maker's one-year limit of error for a reading, in SI; not a standard uncertainty.
/// Nothing if the maker's figures are not known.
std::optional<double> error_limit(std::string_view driver, const Input& input, double reading);

}  // namespace knudsen
