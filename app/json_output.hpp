#pragma once

#include "app/output.hpp"
#include "daq/json.hpp"

namespace knudsen {

inline void print_json(const Json& object) { print_line(json_text(object, 2)); }

}  // namespace knudsen
