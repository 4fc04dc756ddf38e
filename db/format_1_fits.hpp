#pragma once

#include "db/fits.hpp"

namespace knudsen {

/// Format 1 kept a fit's flags, and no Setup. This gives each such fit a reduction with the Setup that it
/// was really made with, so that it repeats.
void keep_setups_of_format_1_fits(Database& db);

/// The last that was made of the run before its store had checksums, by any model but the slow kinetic one.
std::optional<StoredFit> last_format_1_fit(Database& db, RunId run);

}  // namespace knudsen
