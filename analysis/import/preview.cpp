#include "analysis/import/preview.hpp"

#include <algorithm>

#include "analysis/import/interpret.hpp"
#include "base/error.hpp"
#include "tables/read/line_list.hpp"

namespace knudsen {
namespace {

TablePreview describe_table(const Table& table) {
  constexpr std::size_t rows_shown = 3;
  const bool commas = std::any_of(table.columns.begin(), table.columns.end(),
                                  [](const auto& column) { return column.decimal == ','; });
  TablePreview preview{.name = table.name,
                       .encoding = table.encoding,
                       .delimiter = table.delimiter,
                       .decimal = table.format.decimal.value_or(commas ? ',' : '.'),
                       .header_line = table.header_line,
                       .units_line = table.units_line,
                       .first_line = table.rows.front().line,
                       .last_line = table.rows.back().line,
                       .rows = table.rows.size(),
                       .set_aside = table.set_aside,
                       .warnings = table.warnings};
  const std::vector<NamedColumn> names = name_columns(table, nullptr);
  for (std::size_t i = 0; i < names.size(); ++i)
    preview.columns.push_back({.name = table.columns[i].name, .unit = names[i].heading.unit});
  TextRow row;
  for (std::size_t i = 0; i < std::min(rows_shown, table.rows.size()); ++i) {
    table.read(table.rows[i], row);
    for (std::size_t column = 0; column < preview.columns.size(); ++column)
      preview.columns[column].cells.push_back(cell_text(row.cell(column)));
  }
  return preview;
}

/// In any column, since the user may not have chosen them yet.
std::vector<std::string> overload_warnings(const Table& table) {
  std::vector<LineList> overloads(table.columns.size());
  TextRow row;
  for (const RowPlace place : table.rows) {
    table.read(place, row);
    for (std::size_t column = 0; column < overloads.size(); ++column) {
      const std::string_view cell = row.cell(column);
      if (table.columns[column].holds_values && is_overload(cell, cell_number(cell)))
        overloads[column].add(row.line);
    }
  }
  std::vector<std::string> warnings;
  for (std::size_t column = 0; column < overloads.size(); ++column) {
    overloads[column].report(warnings, table.name, overload_warning(table, column));
  }
  return warnings;
}

}  // namespace

TablePreview preview_import(TableSource source, const ImportOptions& options) {
  ImportContext context = import_context(options);
  Table table = read_table(std::move(source), options.table.format,
                           table_vocabulary(options.table, context.given_rig()));
  TablePreview preview = describe_table(table);
  const std::vector<std::string> overloads = overload_warnings(table);
  try {
    const ColumnPlan plan = import_columns(table, context);
    preview.warnings.insert(preview.warnings.end(), plan.warnings.begin(), plan.warnings.end());
    for (std::size_t i = 0; i < plan.reasons.size(); ++i) preview.columns[i].reason = plan.reasons[i];
    for (const ColumnMap& block : plan.blocks) {
      for (const UsedColumn& used : block.used) {
        preview.columns[used.column].role = meaning_key(used.meaning);
        preview.columns[used.column].unit = used.unit_text;
      }
    }
    preview.warnings = preview.import.emplace(interpret_table(table, plan, context)).warnings;
  } catch (const InputError& error) {
    preview.problem = error.what();
  }
  for (const std::string& warning : overloads) {
    if (std::find(preview.warnings.begin(), preview.warnings.end(), warning) == preview.warnings.end())
      preview.warnings.push_back(warning);
  }
  return preview;
}

}  // namespace knudsen
