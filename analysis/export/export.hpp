// Runs as CSV, JSON or a workbook, with units and provenance. `import` reads each of them back.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "db/runs.hpp"

namespace knudsen {

enum class ExportFormat { csv, json, xlsx };
enum class ExportTable { points, samples, fits, notes };

/// "csv", "json", "xlsx"; "points", "samples", "fits", "notes". These throw InputError.
ExportFormat parse_export_format(std::string_view name);
ExportTable parse_export_table(std::string_view name);

std::string_view media_type(ExportFormat format);

struct Export {
  std::string bytes;
  std::vector<std::string> warnings;
};

/// Without `table`, CSV holds the points and the other formats hold everything.
/// Throws InputError if a run is missing.
Export export_runs(Database& db, std::span<const RunId> ids, ExportFormat format,
                   std::optional<ExportTable> table = std::nullopt);

}  // namespace knudsen
