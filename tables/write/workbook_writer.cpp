#include <fmt/format.h>
#include <xlsxwriter.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <memory>
#include <stdexcept>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/files.hpp"
#include "base/scratch_folder.hpp"
#include "tables/write/sheet.hpp"

namespace knudsen {
namespace {

void check_workbook(lxw_error error) {
  if (error != LXW_NO_ERROR)
    throw std::runtime_error(fmt::format("cannot write the workbook: {}", lxw_strerror(error)));
}

/// A cell holds 32,767 characters, and one byte that is not UTF-8 would spoil the whole file.
std::string text_for_cell(const std::string& text) {
  constexpr std::size_t longest = 32000;
  std::string valid = valid_utf8(std::string_view(text).substr(0, longest));
  return text.size() > longest ? valid + " [cut short]" : valid;
}

struct WorkbookCellWriter {
  lxw_worksheet* sheet;
  lxw_row_t row;
  lxw_col_t column;
  lxw_format* format;

  void operator()(std::monostate) const {}
  void operator()(double number) const {
    if (std::isfinite(number)) check_workbook(worksheet_write_number(sheet, row, column, number, format));
  }
  void operator()(bool flag) const {
    check_workbook(worksheet_write_boolean(sheet, row, column, flag ? 1 : 0, format));
  }
  void operator()(const JsonCell& cell) const { (*this)(cell.text); }
  void operator()(const std::string& text) const {
    // The library would take a whole <r>...</r> for markup of its own.
    const std::string cell =
        text_for_cell(text) + (text.starts_with("<r>") && text.ends_with("</r>") ? " " : "");
    if (!text.empty()) check_workbook(worksheet_write_string(sheet, row, column, cell.c_str(), format));
  }
};

void add_worksheet(lxw_workbook* book, const ExportSheet& sheet, lxw_format* bold) {
  constexpr lxw_row_t most_rows = 1 << 20;
  lxw_worksheet* worksheet = workbook_add_worksheet(book, sheet.name.c_str());
  if (worksheet == nullptr) check_workbook(LXW_ERROR_CREATING_TMPFILE);
  worksheet_freeze_panes(worksheet, 1, 0);
  for (std::size_t i = 0; i < sheet.columns.size(); ++i) {
    const std::string heading = sheet.columns[i].heading();
    const auto column = static_cast<lxw_col_t>(i);
    check_workbook(worksheet_set_column(worksheet, column, column,
                                        std::max(12.0, static_cast<double>(heading.size()) + 2), nullptr));
    WorkbookCellWriter{worksheet, 0, column, bold}(heading);
  }
  lxw_row_t row = 0;
  sheet.rows([&](const SheetRow& cells) {
    if (++row == most_rows) {
      throw InputError(fmt::format(
          "the {} need more than the {} rows of a sheet; export them as CSV, or choose another --table",
          sheet.name, most_rows));
    }
    for (std::size_t i = 0; i < cells.size(); ++i)
      std::visit(WorkbookCellWriter{worksheet, row, static_cast<lxw_col_t>(i), nullptr}, cells[i]);
  });
}

}  // namespace

std::string workbook_bytes(const std::vector<ExportSheet>& sheets) {
  const ScratchFolder scratch(std::filesystem::temp_directory_path());
  const std::string file = scratch.path + "/book.xlsx";  // libxlsxwriter 1.1.4 writes only to a named file
  lxw_workbook_options options{};
  options.constant_memory = LXW_TRUE;
  std::unique_ptr<lxw_workbook, lxw_error (*)(lxw_workbook*)> book(workbook_new_opt(file.c_str(), &options),
                                                                   workbook_close);
  if (!book) check_workbook(LXW_ERROR_MEMORY_MALLOC_FAILED);
  lxw_format* bold = workbook_add_format(book.get());
  format_set_bold(bold);
  for (const ExportSheet& sheet : sheets) add_worksheet(book.get(), sheet, bold);
  check_workbook(workbook_close(book.release()));
  return read_file(file, std::string().max_size());
}

}  // namespace knudsen
