#pragma once

#include "app/output/output.hpp"
#include "base/json.hpp"

namespace knudsen {

inline void print_json(const Json& object) { print_line(json_text(object, 2)); }

}  // namespace knudsen
