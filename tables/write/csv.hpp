// Writing CSV (RFC 4180).
#pragma once

#include <string>
#include <string_view>

namespace knudsen {

/// Users' text as one cell, quoted where needed. Text that starts with =, +, - or @ gets an
/// apostrophe in front, so that a spreadsheet does not take it for a formula.
std::string csv_text(std::string_view text);

/// Undoes that apostrophe.
std::string_view unguarded_text(std::string_view cell);

/// The shortest form that reads back to the same double; empty if it is not finite.
std::string csv_number(double value);

}  // namespace knudsen
