// The replies of an instrument that the rig file describes.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "drivers/instrument.hpp"

namespace knudsen {

struct LineFormat {
  std::optional<char> separator;  // runs of spaces without one
  std::optional<int> fields;      // how many a whole reply has
  std::string prefix;             // of the reply
  std::string suffix;
  Unit unit;
};

/// One reading for each of the wanted fields, which count from 1. A word such as "Off" gives no value.
std::optional<std::vector<Reading>> parse_line_reply(std::string_view line, const LineFormat& format,
                                                     const std::vector<int>& wanted);

}  // namespace knudsen
