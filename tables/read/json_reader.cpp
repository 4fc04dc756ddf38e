#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <map>
#include <memory>

#include "base/error.hpp"
#include "base/text.hpp"
#include "tables/read/sheets.hpp"

namespace knudsen {
namespace {

using JsonValue = nlohmann::ordered_json;

/// Arrays of records as text, gathered while parsing so that no tree of them is ever built.
struct JsonRecords {
  struct Sheet {
    std::string name;
    std::vector<std::string> keys;
    std::map<std::string, std::size_t> column_of;
    std::string rows;
  };
  std::vector<Sheet> sheets;
  std::map<std::string, std::string> units;
};

/// {"He": 0.5, "Ar": 0.5} becomes He=0.5,Ar=0.5.
std::string json_cell(const JsonValue& value) {
  if (value.is_string()) return value.get<std::string>();
  if (value.is_null()) return {};
  if (!value.is_object()) return value.dump();
  std::vector<std::string> parts;
  for (const auto& item : value.items()) parts.push_back(item.key() + "=" + json_cell(item.value()));
  return join(parts, ",");
}

void add_record(JsonRecords::Sheet& sheet, const JsonValue& record, std::string_view file) {
  std::vector<std::string> cells;
  for (const auto& item : record.items()) {
    const auto [entry, added] = sheet.column_of.try_emplace(item.key(), sheet.keys.size());
    if (added) sheet.keys.push_back(item.key());
    cells.resize(std::max(cells.size(), entry->second + 1));
    cells[entry->second] = json_cell(item.value());
  }
  for (const std::string& cell : cells) {
    append_sheet_cell(sheet.rows, cell);
    sheet.rows += '\t';
  }
  sheet.rows += '\n';
  if (sheet.keys.size() > max_table_columns || sheet.rows.size() > max_table_bytes) {
    throw InputError(fmt::format("{}: past the limit of {} columns or {} MiB", file, max_table_columns,
                                 max_table_bytes >> 20));
  }
}

JsonRecords parse_records(const TableSource& source) {
  constexpr int deepest = 32;
  using Event = JsonValue::parse_event_t;
  JsonRecords records;
  const int array_depth = trim(source.bytes).starts_with('[') ? 0 : 1;
  std::string key;
  bool in_array = false;
  const auto visit = [&](int depth, Event event, JsonValue& value) {
    if (depth > deepest)
      throw InputError(fmt::format("{}: JSON nested too deeply to be a table", source.name));
    if (depth == array_depth) {
      if (event == Event::key) key = value.get<std::string>();
      in_array = event == Event::array_start;
      if (in_array) records.sheets.push_back({.name = key});
      if (event == Event::object_end && key == "units") {
        for (const auto& item : value.items()) records.units[item.key()] = json_cell(item.value());
      }
    }
    if (depth != array_depth + 1 || !in_array || event != Event::object_end) return true;
    add_record(records.sheets.back(), value, source.name);
    return false;
  };
  try {
    [[maybe_unused]] const JsonValue rest = JsonValue::parse(source.bytes, visit);
  } catch (const JsonValue::exception& error) {
    const std::string_view reason = error.what();
    throw InputError(fmt::format("{}: not valid JSON: {}", source.name,
                                 printable(reason.substr(reason.find(' ') + 1, 160))));
  }
  return records;
}

std::string records_text(const JsonRecords& records, const JsonRecords::Sheet& sheet) {
  std::string text;
  for (const std::string& key : sheet.keys) {
    const auto unit = records.units.find(key);
    append_sheet_cell(text, unit == records.units.end() ? key : fmt::format("{} ({})", key, unit->second));
    text += '\t';
  }
  return text + '\n' + sheet.rows;
}

}  // namespace

std::vector<SourceSheet> json_sheets(const TableSource& source) {
  const auto records = std::make_shared<const JsonRecords>(parse_records(source));
  std::vector<SourceSheet> sheets;
  for (const auto& sheet : records->sheets) {
    sheets.push_back(
        {.name = sheet.name, .text = [records, &sheet] { return records_text(*records, sheet); }});
  }
  return sheets;
}

}  // namespace knudsen
