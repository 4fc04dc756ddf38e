#include "tables/write/csv.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"

namespace knudsen {
namespace {

/// Looks past apostrophes too, so that guarding can always be undone.
bool could_be_formula(std::string_view text) {
  const auto first = text.find_first_not_of("' \t\r\n");
  return first != std::string_view::npos &&
         std::string_view("=+-@").find(text[first]) != std::string_view::npos;
}

}  // namespace

std::string csv_text(std::string_view text) {
  std::string cell = (could_be_formula(text) ? "'" : "") + std::string(text);
  const bool plain =
      cell.find_first_of(",;\"\t\r\n") == std::string::npos && !cell.starts_with('#') && trim(cell) == cell;
  return plain ? cell : '"' + replace_all(cell, "\"", "\"\"") + '"';
}

std::string_view unguarded_text(std::string_view cell) {
  return cell.starts_with('\'') && could_be_formula(cell) ? cell.substr(1) : cell;
}

std::string csv_number(double value) {
  return std::isfinite(value) ? fmt::format("{}", value) : std::string();
}

}  // namespace knudsen
