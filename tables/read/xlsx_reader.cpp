// Office Open XML (ECMA-376): a zip archive of XML parts.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <map>
#include <memory>

#include "base/text.hpp"
#include "tables/read/sheets.hpp"
#include "tables/read/values.hpp"
#include "tables/read/zip_archive.hpp"

namespace knudsen {
namespace {

/// Of a font, or of a run of text.
bool has_strike(pugi::xml_node font) {
  const pugi::xml_node strike = child_named(font, "strike");
  return !strike.empty() && strike.attribute("val").as_bool(true);
}

/// Plain or in formatted runs. The phonetic guide of Japanese text is left out, and so is a run that is
/// struck out.
std::string rich_text(pugi::xml_node item) {
  std::string text = child_named(item, "t").child_value();
  for (const pugi::xml_node run : children_named(item, "r")) {
    if (!has_strike(child_named(run, "rPr"))) text += child_named(run, "t").child_value();
  }
  return text;
}

struct NumberStyle {
  enum class Kind { plain, percent, date };

  Kind kind = Kind::plain;
  std::string unit;  // shown after the number, as by 0.00" mTorr"
  bool struck = false;
};

NumberStyle style_of_format(std::string_view code) {
  std::string letters;
  std::string suffix;  // the literal text since the last digit
  for (std::size_t i = 0; i < code.size() && code[i] != ';'; ++i) {
    if (code[i] == '"' || code[i] == '[') {
      const std::size_t end = std::min(code.find(code[i] == '"' ? '"' : ']', i + 1), code.size());
      if (code[i] == '"') suffix += code.substr(i + 1, end - i - 1);
      i = end;
    } else if (code[i] == '\\' || code[i] == '_' || code[i] == '*') {
      if (code[i++] == '\\') suffix += code.substr(i, 1);
    } else if (code[i] == ' ' || (code[i] & 0x80) != 0 || (code[i] == '/' && !suffix.empty())) {
      suffix += code[i];
    } else {
      letters += code[i];
      suffix.clear();
    }
  }
  if (lowercase(letters).find_first_of("ymdhs") != std::string::npos) return {NumberStyle::Kind::date};
  if (letters.find('%') != std::string::npos) return {NumberStyle::Kind::percent};
  // A last comma shows thousands, so the unit is not that of the stored number.
  const bool worded = lowercase(suffix).find_first_of("abcdefghijklmnopqrstuvwxyz") != std::string::npos;
  if (letters.ends_with(',') || !(worded || is_unit(trim(suffix)))) return {};
  return {.unit = std::string(without_brackets(trim(suffix)))};
}

NumberStyle built_in_style(unsigned id) {
  using enum NumberStyle::Kind;
  if (id == 9 || id == 10) return {percent};
  return {(id >= 14 && id <= 22) || (id >= 45 && id <= 47) ? date : plain};
}

/// A date is a count of days. Only differences are used, so 1900 and 1904 as the origin are alike.
std::string serial_date_text(double days) {
  const auto milliseconds = static_cast<long long>(std::llround(days * 86400e3));
  std::string clock =
      fmt::format("{:02}:{:02}:{:06.3f}", milliseconds / 3600000 % 24, milliseconds / 60000 % 60,
                  static_cast<double>(milliseconds % 60000) / 1000);
  if (milliseconds < 86400000) return clock;  // a time of day, which starts again at midnight
  const std::chrono::year_month_day date(std::chrono::sys_days(std::chrono::year(1899) / 12 / 30) +
                                         std::chrono::days(milliseconds / 86400000));
  return fmt::format("{}-{:02}-{:02} {}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                     static_cast<unsigned>(date.day()), clock);
}

/// From 1, for a reference such as "AB12"; 0 if there is none.
std::size_t column_of_reference(std::string_view reference) {
  std::size_t column = 0;
  for (const char letter : reference.substr(0, 4)) {
    if (letter < 'A' || letter > 'Z') break;
    column = column * 26 + static_cast<std::size_t>(letter - 'A' + 1);
  }
  return column;
}

int line_of_reference(std::string_view reference) {
  const std::size_t digits = std::min(reference.find_first_of("0123456789"), reference.size());
  return static_cast<int>(
      std::clamp<double>(parse_number(reference.substr(digits)).value_or(0), 0, last_sheet_row));
}

/// How many rows a merged cell spans, by its line and its column from 1.
using MergedCells = std::map<std::pair<int, std::size_t>, int>;

void add_merged_cell(MergedCells& merged, std::string_view range) {
  const std::string_view first = range.substr(0, range.find(':'));
  const int rows = line_of_reference(range.substr(range.find(':') + 1)) - line_of_reference(first) + 1;
  if (rows > 1) merged[{line_of_reference(first), column_of_reference(first)}] = rows;
}

/// Of a row or a column.
bool is_out_of_sight(pugi::xml_node node, const char* size) {
  return node.attribute("hidden").as_bool() || node.attribute(size).as_double(1) == 0;
}

struct WorkbookParts {
  ZipArchive archive;
  std::string strings;  // all shared strings, end to end
  std::vector<std::size_t> string_ends{0};
  std::vector<NumberStyle> styles;
  bool awaits_calculation = false;  // its writer leaves 0 as the result of every formula

  void load_strings(const std::string& part) {
    archive.visit(part, {"si"},
                  [&](pugi::xml_node item) { string_ends.push_back((strings += rich_text(item)).size()); });
  }

  void load_styles(const std::string& part) {
    pugi::xml_document document;
    const pugi::xml_node root = archive.load(part, document);
    std::map<unsigned, NumberStyle> custom;
    for (const pugi::xml_node format : children_named(child_named(root, "numFmts"), "numFmt")) {
      custom[format.attribute("numFmtId").as_uint()] =
          style_of_format(format.attribute("formatCode").value());
    }
    const auto fonts = children_named(child_named(root, "fonts"), "font");
    for (const pugi::xml_node style : children_named(child_named(root, "cellXfs"), "xf")) {
      const unsigned id = style.attribute("numFmtId").as_uint();
      styles.push_back(custom.contains(id) ? custom[id] : built_in_style(id));
      const unsigned font = style.attribute("fontId").as_uint();
      styles.back().struck = font < fonts.size() && has_strike(fonts[font]);
    }
  }

  [[nodiscard]] std::string cell_content(pugi::xml_node cell) const {
    const std::string_view type = cell.attribute("t").value();
    const pugi::xml_node value = child_named(cell, "v");
    std::string text = value.child_value();
    if (type == "inlineStr") return rich_text(child_named(cell, "is"));
    // A formula that no spreadsheet program has worked out yet.
    if (const pugi::xml_node formula = child_named(cell, "f");
        !formula.empty() && (text.empty() ? type != "str" : awaits_calculation && text == "0"))
      return fmt::format("={}", *formula.child_value() != 0 ? formula.child_value() : "(shared)");
    if (text.empty()) return text;
    if (type == "b") return text == "0" ? "FALSE" : "TRUE";
    if (type == "s") {
      const std::size_t index = value.text().as_uint();
      if (index + 1 >= string_ends.size()) archive.damaged("a cell's text is missing");
      return strings.substr(string_ends[index], string_ends[index + 1] - string_ends[index]);
    }
    const std::size_t style = cell.attribute("s").as_uint();
    if ((!type.empty() && type != "n") || style >= styles.size()) return text;
    const auto& [kind, unit, struck] = styles[style];
    if (!unit.empty()) return fmt::format("{} {}", text, unit);
    if (kind == NumberStyle::Kind::plain) return text;
    const auto number = parse_number(text);
    if (number && kind == NumberStyle::Kind::percent) return fmt::format("{:.15g}%", *number * 100);
    return number && *number >= 0 && *number < 1e6 ? serial_date_text(*number) : text;
  }

  [[nodiscard]] std::vector<WorkbookCell> row_cells(pugi::xml_node row, int line,
                                                    const MergedCells& merged) const {
    std::vector<WorkbookCell> cells;
    std::size_t column = 0;
    for (const pugi::xml_node cell : row.children()) {
      column = std::max(column + 1, column_of_reference(cell.attribute("r").value()));
      std::string content = cell_content(cell);
      if (content.empty()) continue;
      const std::size_t style = cell.attribute("s").as_uint();
      const auto span = merged.find({line, column});
      cells.push_back({column - 1, std::move(content), style < styles.size() && styles[style].struck,
                       span != merged.end() ? span->second : 1});
    }
    return cells;
  }

  /// Merged cells are listed after the rows, so a sheet that has any is read a second time.
  [[nodiscard]] SheetText read_sheet(const std::string& part, const MergedCells& known = {}) const {
    SheetBuilder sheet(archive.name());
    MergedCells merged;
    unsigned lines = 0;
    archive.visit(part, {"row", "col", "mergeCell"}, [&](pugi::xml_node node) {
      const std::string_view name = local_name(node.name());
      if (name == "mergeCell") return add_merged_cell(merged, node.attribute("ref").value());
      if (name == "col") {
        const std::size_t first = node.attribute("min").as_uint(1) - 1;
        if (is_out_of_sight(node, "width"))
          sheet.hide_columns(first, node.attribute("max").as_uint() - first);
        return;
      }
      const unsigned number = node.attribute("r").as_uint(lines + 1);
      if (number <= lines || number > last_sheet_row) archive.damaged("its rows are out of order");
      lines = number;
      const auto line = static_cast<int>(number);
      sheet.add_row(line, row_cells(node, line, known), is_out_of_sight(node, "ht"));
    });
    return merged.size() > known.size() ? read_sheet(part, merged) : sheet.finish();
  }
};

}  // namespace

std::vector<SourceSheet> xlsx_sheets(ZipArchive archive) {
  const auto book = std::make_shared<WorkbookParts>(WorkbookParts{.archive = std::move(archive)});
  const ZipArchive& zip = book->archive;
  std::map<std::string, std::string> sheet_parts;
  std::string strings_part;
  std::string styles_part;
  std::size_t total = 0;
  zip.visit("xl/_rels/workbook.xml.rels", {"Relationship"}, [&](pugi::xml_node link) {
    const std::string target = link.attribute("Target").value();
    const std::string part = target.starts_with('/') ? target.substr(1) : "xl/" + target;
    const std::string_view type = link.attribute("Type").value();
    if (type.ends_with("/sharedStrings") && zip.has(part)) strings_part = part;
    if (type.ends_with("/styles") && zip.has(part)) styles_part = part;
    if (!type.ends_with("/worksheet")) return;
    sheet_parts[link.attribute("Id").value()] = part;
    check_sheet_count(zip.name(), sheet_parts.size());
    total += std::min(zip.unpacked_size(part), max_table_bytes);
    if (total > 4 * max_table_bytes) throw_sheet_too_large(zip.name());
  });

  std::vector<SourceSheet> sheets;
  std::size_t listed = 0;
  zip.visit("xl/workbook.xml", {"sheet", "calcPr"}, [&](pugi::xml_node node) {
    if (node.attribute("fullCalcOnLoad").as_bool()) book->awaits_calculation = true;
    if (local_name(node.name()) != "sheet") return;
    check_sheet_count(zip.name(), ++listed);
    auto part = sheet_parts.extract(attribute_named(node, "id").value());
    if (!part) return;  // a chart
    sheets.push_back({.name = node.attribute("name").value(),
                      .hidden = std::string_view(node.attribute("state").as_string("visible")) != "visible",
                      .read = [book, path = std::move(part.mapped())] { return book->read_sheet(path); }});
  });
  if (!strings_part.empty()) book->load_strings(strings_part);
  if (!styles_part.empty()) book->load_styles(styles_part);
  return sheets;
}

}  // namespace knudsen
