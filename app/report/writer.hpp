#pragma once

#include <filesystem>

#include "app/report/content.hpp"

namespace knudsen {

struct ReportFiles {
  std::filesystem::path html;
  std::filesystem::path latex;
  std::vector<std::string> figures;  // the SVG files; each has its PDF, CSV and gnuplot script beside it
};

/// Makes the folder if need be.
ReportFiles write_report(Database& db, const Report& report, const std::filesystem::path& folder);

}  // namespace knudsen
