// Whole runs from one store into another. Both are of the current format.
#pragma once

#include <map>
#include <span>

#include "db/runs.hpp"

namespace knudsen {

/// From an id in the store that is read to the id of the same thing in the one that is written; 0 for none.
using IdMap = std::map<std::int64_t, std::int64_t>;

/// Pairs the rows of two queries that each give an id and a text that identifies the row. Equal rows are
/// paired in order, each once.
IdMap pair_rows(Statement from, Statement to);

/// A run that `runs` maps to 0 is added, and its new id filled in. Any other is brought up to `from`: it
/// gains the samples, events, notes and fits that it lacks, and takes the amendments, exclusions and voiding
/// of `from`. `campaigns` gives those that `to` holds already. All or nothing.
void copy_runs(Database& from, Database& to, IdMap& runs, const IdMap& campaigns = {});

/// The rows of one run of `from` that its twin in `to` lacks.
enum class RowKind { notes, events, fits };
std::vector<std::int64_t> missing_records(Database& from, RunId run, Database& to, RunId twin, RowKind kind);

/// Only the notes that `twin` lacks.
void copy_notes(Database& from, RunId run, Database& to, RunId twin);

}  // namespace knudsen
