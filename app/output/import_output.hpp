// What `import` shows of a file.
#pragma once

#include "analysis/import/preview.hpp"
#include "base/json.hpp"

namespace knudsen {

/// `ids` is empty if the runs were not stored.
Json import_json(const Import& import, const std::vector<RunId>& ids);
void print_import(const Import& import, const std::vector<RunId>& ids);

Json preview_json(const TablePreview& preview);
void print_preview(const TablePreview& preview);

}  // namespace knudsen
