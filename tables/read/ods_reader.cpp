// OpenDocument spreadsheets (ISO/IEC 26300). One part holds all the sheets, and counts repeated rows and
// cells.
#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "tables/read/sheets.hpp"
#include "tables/read/values.hpp"
#include "tables/read/zip_archive.hpp"

namespace knudsen {
namespace {

std::string_view ods_attribute(pugi::xml_node node, std::string_view name) {
  return attribute_named(node, name).value();
}

unsigned ods_count(pugi::xml_node node, std::string_view name) {
  return std::clamp(attribute_named(node, name).as_uint(1), 1U, last_sheet_row);
}

/// Without the cell's comment.
std::string ods_shown_text(pugi::xml_node node, int depth = 0) {
  std::string text;
  for (const pugi::xml_node child : node.children()) {
    const std::string_view name = local_name(child.name());
    if (name == "s" || name == "tab" || name == "line-break" || (name == "p" && !text.empty())) text += ' ';
    text += child.value();
    if (depth < 4 && (name == "p" || name == "span" || name == "a")) text += ods_shown_text(child, depth + 1);
  }
  return text;
}

std::string ods_cell_content(pugi::xml_node cell) {
  const std::string_view type = ods_attribute(cell, "value-type");
  std::string shown = ods_shown_text(cell);
  if (type == "date" || type == "time")
    return std::string(ods_attribute(cell, fmt::format("{}-value", type)));
  if (type == "boolean") return std::string(ods_attribute(cell, "boolean-value"));
  const std::string_view stored = ods_attribute(cell, "value");
  const std::string_view formula = ods_attribute(cell, "formula");
  const auto value = parse_number(stored);
  if (!formula.empty() && shown.empty() && type != "string" && value.value_or(0) == 0)
    return fmt::format("={}", formula.substr(formula.find('=') + 1));
  if (!value || is_spreadsheet_error(shown)) return shown;
  if (type == "percentage") return fmt::format("{:.15g}%", *value * 100);
  const auto number = cell_number(shown);  // its format may show a unit
  return number && !number->unit.empty() ? fmt::format("{} {}", stored, number->unit) : std::string(stored);
}

class OdsReader {
 public:
  explicit OdsReader(const ZipArchive& archive) : archive_(archive), sheet_(archive.name()) {}

  void take(pugi::xml_node node) {
    const std::string_view name = local_name(node.name());
    if (name == "style") return take_style(node);
    if (name == "table") return begin_sheet(node);
    const bool hidden =
        attribute_named(node, "visibility").as_string("visible") != std::string_view("visible");
    name == "table-row" ? take_row(node, hidden) : take_column(node, hidden);
  }

  std::vector<SourceSheet> finish() {
    end_sheet();
    return std::move(sheets_);
  }

 private:
  void take_style(pugi::xml_node style) {
    const std::string name(ods_attribute(style, "name"));
    const std::string_view line =
        ods_attribute(child_named(style, "text-properties"), "text-line-through-style");
    if (!line.empty() && line != "none") struck_styles_.insert(name);
    if (ods_attribute(child_named(style, "table-properties"), "display") == "false")
      hidden_styles_.insert(name);
  }

  void begin_sheet(pugi::xml_node table) {
    end_sheet();
    sheets_.push_back({.name = std::string(ods_attribute(table, "name")),
                       .hidden = hidden_styles_.contains(ods_attribute(table, "style-name"))});
    check_sheet_count(archive_.name(), sheets_.size());
    lines_ = 0;
    struck_columns_.clear();
  }

  void end_sheet() {
    earlier_bytes_ += sheet_.size();
    if (!sheets_.empty())
      sheets_.back().read = [text = std::make_shared<SheetText>(sheet_.finish())] { return *text; };
    sheet_ = SheetBuilder(archive_.name());
  }

  void take_column(pugi::xml_node column, bool hidden) {
    const std::size_t first = struck_columns_.size();
    const std::size_t count = ods_count(column, "number-columns-repeated");
    if (hidden) sheet_.hide_columns(first, count);
    struck_columns_.resize(std::min(first + count, max_table_columns),
                           struck_styles_.contains(ods_attribute(column, "default-cell-style-name")));
  }

  void take_row(pugi::xml_node row, bool hidden) {
    std::vector<WorkbookCell> cells;
    std::size_t column = 0;
    std::size_t bytes = 1;
    for (const pugi::xml_node cell : row.children()) {
      if (cell.type() != pugi::node_element) continue;
      const std::size_t end = column + ods_count(cell, "number-columns-repeated");
      const std::string content = local_name(cell.name()) == "table-cell" ? ods_cell_content(cell) : "";
      const std::string_view style = ods_attribute(cell, "style-name");
      for (; !content.empty() && column < end; ++column) {
        bytes += content.size() + 1;
        if (column >= max_table_columns || bytes > max_table_bytes / 16)
          throw_sheet_too_large(archive_.name());
        const bool struck = style.empty() ? column < struck_columns_.size() && struck_columns_[column]
                                          : struck_styles_.contains(style);
        cells.push_back({column, content, struck, static_cast<int>(ods_count(cell, "number-rows-spanned"))});
      }
      column = end;
    }
    const std::size_t last = lines_ + ods_count(row, "number-rows-repeated");
    if (!cells.empty() &&
        (last > last_sheet_row || earlier_bytes_ + sheet_.size() + bytes * (last - lines_) > max_table_bytes))
      throw_sheet_too_large(archive_.name());
    while (lines_ < std::min<std::size_t>(last, last_sheet_row) && (!cells.empty() || sheet_.merging()))
      sheet_.add_row(static_cast<int>(++lines_), cells, hidden);
    lines_ = last;
  }

  const ZipArchive& archive_;
  std::vector<SourceSheet> sheets_;
  SheetBuilder sheet_;
  std::size_t lines_ = 0;
  std::size_t earlier_bytes_ = 0;
  std::vector<bool> struck_columns_;
  std::set<std::string, std::less<>> struck_styles_, hidden_styles_;
};

}  // namespace

std::vector<SourceSheet> ods_sheets(const ZipArchive& archive) {
  OdsReader reader(archive);
  archive.visit("content.xml", {"style", "table-column", "table-row"},
                [&](pugi::xml_node node) { reader.take(node); }, {"table"});
  return reader.finish();
}

}  // namespace knudsen
