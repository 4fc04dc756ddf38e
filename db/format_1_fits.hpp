#pragma once

#include "db/sqlite.hpp"

namespace knudsen {

/// Format 1 kept a fit's flags, and no Setup. This gives each such fit a reduction with the Setup that it
/// was really made with, so that it repeats.
void keep_setups_of_format_1_fits(Database& db);

}  // namespace knudsen
