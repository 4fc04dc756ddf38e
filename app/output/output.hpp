// Results go to stdout; progress and warnings to stderr. A closed stream never throws.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/json.hpp"

namespace knudsen {

void print_line(std::string_view line = {});
inline void print_json(const Json& object) { print_line(json_text(object, 2)); }
void print_progress(std::string_view line);
void print_warning(std::string_view message);
/// Throws if results were lost to a full disk. A reader that went away is no failure.
void require_output_written();

/// The first row is the header. Columns of numbers are set flush right.
using TextTable = std::vector<std::vector<std::string>>;
void print_table(const TextTable& rows);

struct Rounded {
  std::string value;
  std::string u;
};

/// The uncertainty to two significant digits, and the value to the same place (GUM 7.2.6).
Rounded round_to_uncertainty(double value, double u);
/// "0.2840 ± 0.0051"
std::string plus_minus(double value, double u);

}  // namespace knudsen
