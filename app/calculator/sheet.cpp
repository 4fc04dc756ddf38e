#include "app/calculator/sheet.hpp"

#include <fmt/format.h>

#include <cmath>

namespace knudsen {

std::string ResultEntry::heading() const { return unit.empty() ? label : fmt::format("{}, {}", label, unit); }

std::string ResultEntry::cell() const {
  const double number = value * scale;
  const bool whole = number == 0 || (std::abs(number) >= 999.95 && std::abs(number) < 1e5);
  return whole ? fmt::format("{:.0f}", number) : fmt::format("{:#.4g}", number);
}

Json sheet_json(const ResultSheet& sheet) {
  Json object = sheet.details;
  for (const ResultEntry& entry : sheet.entries) {
    if (!entry.key.empty()) object[entry.key] = entry.value;
  }
  object["warnings"] = sheet.warnings;
  return object;
}

TextTable sheet_table(const ResultSheet& sheet) {
  TextTable rows{{"quantity", "value", "unit"}};
  for (const ResultEntry& entry : sheet.entries) rows.push_back({entry.label, entry.cell(), entry.unit});
  return rows;
}

std::vector<std::string> sheet_headings(std::vector<std::string> first, const ResultSheet& sheet) {
  for (const ResultEntry& entry : sheet.entries) {
    if (entry.shown != ResultEntry::Shown::alone) first.push_back(entry.heading());
  }
  return first;
}

std::vector<std::string> sheet_cells(std::vector<std::string> first, const ResultSheet& sheet) {
  for (const ResultEntry& entry : sheet.entries) {
    if (entry.shown != ResultEntry::Shown::alone) first.push_back(entry.cell());
  }
  return first;
}

}  // namespace knudsen
