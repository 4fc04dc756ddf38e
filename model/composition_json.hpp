#pragma once

#include "base/json.hpp"
#include "physics/gas/composition.hpp"

namespace knudsen {

/// {"He": 0.5, "Ar": 0.5}
inline Json composition_json(const Composition& gas) {
  Json fractions = Json::object();
  for (const auto& [species, fraction] : gas) fractions[std::string(species->name)] = fraction;
  return fractions;
}

}  // namespace knudsen
