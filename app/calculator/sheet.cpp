#include "app/calculator/sheet.hpp"

#include <fmt/core.h>

#include <cmath>

namespace knudsen {

std::string Entry::heading() const { return unit.empty() ? label : fmt::format("{}, {}", label, unit); }

std::string Entry::cell() const {
  // Four digits, with their trailing zeros where they follow a decimal point.
  const double shown_value = value * scale;
  return std::abs(shown_value) >= 999.95 ? fmt::format("{:.4g}", shown_value) : fmt::format("{:#.4g}", shown_value);
}

Json sheet_json(const Sheet& sheet) {
  Json object = sheet.details;
  for (const Entry& entry : sheet.entries) {
    if (!entry.key.empty()) object[entry.key] = entry.value;
  }
  object["warnings"] = sheet.warnings;
  return object;
}

TextTable sheet_table(const Sheet& sheet) {
  TextTable rows{{"quantity", "value", "unit"}};
  for (const Entry& entry : sheet.entries) rows.push_back({entry.label, entry.cell(), entry.unit});
  return rows;
}

std::vector<std::string> sheet_headings(std::vector<std::string> first, const Sheet& sheet) {
  for (const Entry& entry : sheet.entries) {
    if (entry.shown != Entry::Shown::alone) first.push_back(entry.heading());
  }
  return first;
}

std::vector<std::string> sheet_cells(std::vector<std::string> first, const Sheet& sheet) {
  for (const Entry& entry : sheet.entries) {
    if (entry.shown != Entry::Shown::alone) first.push_back(entry.cell());
  }
  return first;
}

}  // namespace knudsen
