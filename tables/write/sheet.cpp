#include "tables/write/sheet.hpp"

#include <cmath>

#include "base/json.hpp"
#include "base/text.hpp"
#include "tables/write/csv.hpp"

namespace knudsen {
namespace {

struct CsvCellText {
  std::string operator()(std::monostate) const { return {}; }
  std::string operator()(double number) const { return csv_number(number); }
  std::string operator()(bool flag) const { return flag ? "1" : "0"; }
  std::string operator()(const std::string& text) const { return csv_text(text); }
  std::string operator()(const JsonCell& cell) const { return csv_text(cell.text); }
};

struct JsonCellText {
  std::string operator()(std::monostate) const { return "null"; }
  std::string operator()(double number) const { return std::isfinite(number) ? csv_number(number) : "null"; }
  std::string operator()(bool flag) const { return flag ? "true" : "false"; }
  std::string operator()(const std::string& text) const { return json_text(text); }
  std::string operator()(const JsonCell& cell) const { return cell.json; }
};

/// Empty cells are left out, which keeps the rows of samples short.
void append_json_rows(std::string& bytes, const ExportSheet& sheet) {
  std::vector<std::string> keys;
  keys.reserve(sheet.columns.size());
  for (const SheetColumn& column : sheet.columns) keys.push_back(json_text(column.name) + ": ");
  sheet.rows([&](const SheetRow& row) {
    bytes += bytes.ends_with('[') ? "\n    {" : ",\n    {";
    for (std::size_t i = 0; i < row.size(); ++i) {
      if (std::holds_alternative<std::monostate>(row[i])) continue;
      if (!bytes.ends_with('{')) bytes += ", ";
      bytes += keys.at(i) + std::visit(JsonCellText(), row[i]);
    }
    bytes += '}';
  });
}

}  // namespace

std::string csv_bytes(const ExportSheet& sheet) {
  std::string bytes;
  const auto append = [&](const SheetRow& row) {
    for (std::size_t i = 0; i < sheet.columns.size(); ++i) {
      if (i < row.size()) bytes += std::visit(CsvCellText(), row[i]);
      bytes += i + 1 < sheet.columns.size() ? ',' : '\n';
    }
  };
  SheetRow header;
  for (const SheetColumn& column : sheet.columns) header.emplace_back(column.heading());
  append(header);
  sheet.rows(append);
  return bytes;
}

std::string json_bytes(const std::vector<ExportSheet>& sheets) {
  Json units = Json::object();
  for (const ExportSheet& sheet : sheets) {
    for (const SheetColumn& column : sheet.columns) {
      if (!column.unit.empty()) units[column.name] = column.unit;
    }
  }
  std::string bytes = "{\n  \"units\": " + json_text(units);
  for (const ExportSheet& sheet : sheets) {
    bytes += ",\n  " + json_text(sheet.name) + ": [";
    append_json_rows(bytes, sheet);
    bytes += "\n  ]";
  }
  bytes += "\n}\n";
  return bytes;
}

std::string to_one_line(std::string_view text) {
  return replace_all(replace_all(replace_all(text, "\\", "\\\\"), "\n", "\\n"), "\t", "\\t");
}

std::string from_one_line(std::string_view line) {
  std::string text;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const bool escaped = line[i] == '\\' && i + 1 < line.size();
    const char c = line[escaped ? ++i : i];
    text += escaped && c == 'n' ? '\n' : escaped && c == 't' ? '\t' : c;
  }
  return text;
}

}  // namespace knudsen
