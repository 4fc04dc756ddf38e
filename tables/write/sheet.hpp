// Tables to be written, and the three formats that they can take.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace knudsen {

/// A value that JSON gives as an object, and the other formats as text.
struct JsonCell {
  std::string json;
  std::string text;
};

using SheetCell = std::variant<std::monostate, double, bool, std::string, JsonCell>;
using SheetRow = std::vector<SheetCell>;
using SheetRowSink = std::function<void(const SheetRow&)>;

struct SheetColumn {
  std::string name;
  std::string unit;

  /// "p (Pa)"
  [[nodiscard]] std::string heading() const { return unit.empty() ? name : name + " (" + unit + ")"; }
};

struct ExportSheet {
  std::string name;
  std::vector<SheetColumn> columns;
  /// Gives the rows one by one, so that they need not all be in memory. A row may stop short.
  std::function<void(const SheetRowSink&)> rows;
};

std::string csv_bytes(const ExportSheet& sheet);
/// One object: "units", then an array of objects for each sheet.
std::string json_bytes(const std::vector<ExportSheet>& sheets);
/// Text is stored as text, never as a formula. Throws InputError for more rows than a sheet holds.
std::string workbook_bytes(const std::vector<ExportSheet>& sheets);

/// A whole file in one cell: line ends and tabs as \n and \t, and a backslash doubled.
std::string to_one_line(std::string_view text);
std::string from_one_line(std::string_view line);

}  // namespace knudsen
