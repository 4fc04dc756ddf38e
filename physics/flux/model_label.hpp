// What people read for a model. JSON and the store keep its model_name.
#pragma once

#include <string_view>

#include "physics/flux/heat_flux.hpp"

namespace knudsen {

inline std::string_view model_label(std::string_view name) {
  return name == model_name(Model::sherman) ? "1/q" : name;
}

inline std::string_view model_label(Model model) { return model_label(model_name(model)); }

}  // namespace knudsen
