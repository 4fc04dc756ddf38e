// What a table's titles, comments and remarks state is used where nothing else says it, and is a warning or
// a refusal where it contradicts a column or a flag.
#pragma once

#include "analysis/import/readings.hpp"

namespace knudsen {

/// Gives their units to columns that have none.
void heed_stated_units(const Table& table, ColumnPlan& plan);

void heed_stated_temperatures(const Table& table, ColumnPlan& plan, const SetupChange& flags);

/// Sets the gas of each block, and the context's gases by line.
void heed_stated_gases(const Table& table, ColumnPlan& plan, ImportContext& context);

}  // namespace knudsen
