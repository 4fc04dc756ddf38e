#pragma once

#include <string_view>

#include "base/text.hpp"

namespace knudsen {

/// Whether a temperature is written without a unit, and so in kelvin, but is more likely meant in °C.
inline bool may_be_celsius(std::string_view temperature) {
  constexpr double lowest_likely_kelvin = 150;
  const auto bare = parse_number(trim(temperature));
  return bare && *bare < lowest_likely_kelvin;
}

}  // namespace knudsen
