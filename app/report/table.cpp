#include "app/report/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "app/report/markup.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

// Widths are in em.
constexpr double article_width = 35;  // in small type, at any of the class's sizes
constexpr double printed_width = 46;
constexpr double column_gap = 0.9;
constexpr double widest_text_column = 13;
constexpr double widest_number_heading = 4.6;
constexpr double lines_in_a_float = 34;

/// In Computer Modern, and rather too much than too little.
double prose_width(std::string_view prose) {
  double width = 0;
  for (const std::string_view character : characters_of(prose)) {
    const auto among = [&](std::string_view set) { return set.find(character) != std::string_view::npos; };
    if (among("$_^{}")) continue;
    const bool wide = among("mw%Δ−") || (character >= "A" && character <= "Z");
    width += wide ? 0.85 : among(" \u00A0.,'()filjt") ? 0.38 : 0.55;
  }
  return width;
}

struct TableColumn {
  std::size_t index = 0;
  bool numeric = true;
  bool negative = false;
  std::size_t integers = 0;
  std::size_t decimals = 0;
  double width = 0;  // 0 if it is empty
};

std::size_t decimals_in(std::string_view number) {
  const std::size_t point = number.find('.');
  return point == std::string_view::npos ? 0 : number.size() - point - 1;
}

TableColumn measure_column(const TextTable& rows, std::size_t index) {
  TableColumn column{.index = index};
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const std::string& cell = rows[row].at(index);
    if (cell.empty()) continue;
    column.numeric = column.numeric && parse_number(cell) && cell.find('e') == std::string::npos;
    column.negative = column.negative || cell.starts_with('-');
    column.integers =
        std::max(column.integers, std::min(cell.find('.'), cell.size()) - (cell[0] == '-' ? 1 : 0));
    column.decimals = std::max(column.decimals, decimals_in(cell));
    column.width = std::max(column.width, prose_width(cell));
  }
  if (column.width == 0) return column;
  const std::string& heading = rows.front().at(index);
  if (!column.numeric) {
    column.width = std::min(std::max(column.width, prose_width(heading)), widest_text_column);
    return column;
  }
  column.width =
      std::max(0.52 * static_cast<double>(column.integers + column.decimals) + (column.negative ? 1.1 : 0.3),
               std::min(prose_width(heading), widest_number_heading));
  for (const std::string_view word : split(heading, ' '))
    column.width = std::max(column.width, prose_width(word));
  return column;
}

using TableColumns = std::vector<TableColumn>;

/// Each part repeats the first column.
std::vector<TableColumns> column_parts(const TextTable& rows, double page_width) {
  const TableColumn first = measure_column(rows, 0);
  std::vector<TableColumns> parts{{first}};
  double width = first.width;
  for (std::size_t index = 1; index < rows.front().size(); ++index) {
    const TableColumn column = measure_column(rows, index);
    if (column.width == 0) continue;
    if (width + column_gap + column.width > page_width) {
      parts.push_back({first});
      width = first.width;
    }
    parts.back().push_back(column);
    width += column_gap + column.width;
  }
  return parts;
}

std::string html_row(const std::vector<std::string>& row, const TableColumns& columns, bool header) {
  std::string html = "<tr>";
  for (const TableColumn& column : columns) {
    const std::string& cell = row[column.index];
    if (header || !column.numeric) {
      html += fmt::format("<{0}{1}>{2}</{0}>", header ? "th" : "td",
                          column.numeric ? " class=\"number\"" : "", html_prose(cell));
    } else {
      html += fmt::format(R"(<td class="number" style="--missing-digits: {}">{}</td>)",
                          column.decimals - decimals_in(cell), replace_all(cell, "-", "−"));
    }
  }
  return html + "</tr>\n";
}

std::string latex_column(const TableColumn& column) {
  if (column.numeric)
    return fmt::format("S[table-format={}{}.{}]", column.negative ? "-" : "", column.integers,
                       column.decimals);
  return column.width < widest_text_column
             ? "l"
             : fmt::format(R"(>{{\raggedright\arraybackslash}}p{{{}em}})", column.width);
}

std::string latex_row(const std::vector<std::string>& row, const TableColumns& columns, bool header) {
  std::vector<std::string> cells;
  for (const TableColumn& column : columns) {
    const std::string& cell = row[column.index];
    std::string latex = latex_prose(cell);
    if (header && column.numeric && prose_width(cell) > column.width)
      latex = fmt::format(R"(\parbox[b]{{{:.2f}em}}{{\centering {}\strut}})", column.width, latex);
    cells.push_back(header && column.numeric ? "{" + latex + "}" : latex);
  }
  return join(cells, " & ") + " \\\\\n";
}

/// Each is a whole tabular that is short enough for one float.
std::vector<std::string> latex_tabulars(const TextTable& rows, const TableColumns& columns) {
  std::string head = "\\begin{tabular}{@{}";
  for (const TableColumn& column : columns) head += latex_column(column);
  head += "@{}}\n\\toprule\n" + latex_row(rows.front(), columns, true) + "\\midrule\n";
  std::vector<std::string> tabulars;
  double lines = lines_in_a_float;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    double height = 1;
    for (const TableColumn& column : columns)
      height = std::max(height, std::ceil(prose_width(rows[row][column.index]) / widest_text_column));
    if (lines + height > lines_in_a_float) {
      tabulars.push_back(head);
      lines = 0;
    }
    lines += height;
    tabulars.back() += latex_row(rows[row], columns, false);
  }
  for (std::string& tabular : tabulars) tabular += "\\bottomrule\n\\end{tabular}\n";
  return tabulars;
}

std::vector<std::string> latex_floats(const ReportTable& table) {
  std::vector<std::string> floats;
  for (const TableColumns& columns : column_parts(table.rows, article_width)) {
    for (const std::string& tabular : latex_tabulars(table.rows, columns)) {
      const std::string caption =
          floats.empty()
              ? fmt::format("\\caption{{\\raggedright {}}}\n\\label{{tab:{}}}", latex_prose(table.caption),
                            table.name)
              : fmt::format(R"(\addtocounter{{table}}{{-1}}\caption[]{{\raggedright Continued. {}}})",
                            latex_prose(table.caption));
      floats.push_back(fmt::format(
          "\\begin{{table}}[htbp]\n{}\n\\smallskip\\centering\\small\\setlength{{\\tabcolsep}}{{{}em}}"
          "\\sisetup{{group-digits=false}}\n{}",
          caption, column_gap / 2, tabular));
    }
  }
  floats.back() += fmt::format("\\par\\smallskip{{\\footnotesize\\raggedright {}\\par}}\n",
                               latex_prose(trim(table.note + " " + table.credit)));
  for (std::string& text : floats) text += "\\end{table}\n\n";
  return floats;
}

}  // namespace

std::string html_table(const ReportTable& table, int number) {
  std::string html = fmt::format("<div class=\"table\">\n<p class=\"caption\"><b>Table {}.</b> {}</p>\n",
                                 number, html_prose(table.caption));
  for (const TableColumns& columns : column_parts(table.rows, printed_width)) {
    html += "<table>\n<thead>" + html_row(table.rows.front(), columns, true) + "</thead>\n";
    for (std::size_t row = 1; row < table.rows.size(); ++row)
      html += html_row(table.rows[row], columns, false);
    html += "</table>\n";
  }
  return html + html_element("p", table.note) + "</div>\n";
}

std::string latex_tables(const std::vector<ReportTable>& tables) {
  constexpr int most_waiting_floats = 16;  // LaTeX stops when too many wait for a page
  std::string latex = "% Needs \\usepackage{booktabs,siunitx,amsmath}.\n\n";
  int count = 0;
  for (const ReportTable& table : tables) {
    for (const std::string& text : latex_floats(table))
      latex += text + (++count % most_waiting_floats == 0 ? "\\clearpage\n\n" : "");
  }
  return latex;
}

}  // namespace knudsen
