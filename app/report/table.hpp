// A numbered table, as HTML and as LaTeX. One that would overflow its page is continued in further parts.
#pragma once

#include "app/output/output.hpp"

namespace knudsen {

/// All text is prose; see markup.hpp.
struct ReportTable {
  std::string name;  // in its LaTeX label
  std::string caption;
  TextTable rows;  // the first is the header; columns of numbers are aligned, and empty ones left out
  std::string note;
  std::string credit;  // for the data; in the HTML the section gives it
};

std::string html_table(const ReportTable& table, int number);
/// Floats that fit the page of an `article`, with booktabs and siunitx.
std::string latex_tables(const std::vector<ReportTable>& tables);

}  // namespace knudsen
