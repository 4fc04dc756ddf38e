#include "app/calculator/sheet.hpp"

#include <fmt/format.h>

#include <cmath>
#include <set>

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

void add_sheet_columns(TextTable& table, const std::vector<ResultSheet>& sheets) {
  std::set<std::string> tabulated;
  for (const ResultSheet& sheet : sheets) {
    for (const ResultEntry& entry : sheet.entries) {
      if (entry.shown != ResultEntry::Shown::alone) tabulated.insert(entry.key);
    }
  }
  for (std::size_t i = 0; i < sheets.size(); ++i) {
    for (const ResultEntry& entry : sheets[i].entries) {
      if (!tabulated.contains(entry.key)) continue;
      if (i == 0) table.front().push_back(entry.heading());
      table.at(i + 1).push_back(entry.cell());
    }
  }
}

}  // namespace knudsen
