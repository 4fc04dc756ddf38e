#pragma once

#include "db/runs.hpp"

namespace knudsen {

struct MergedRun {
  enum class Outcome { copied, updated, present };

  RunId from = 0;  // its number in the other store
  RunId run = 0;
  Outcome outcome = Outcome::present;
};

struct Merge {
  std::vector<MergedRun> runs;
  std::vector<std::string> warnings;
};

/// Brings in the runs of `other` that `db` lacks, and what has been added there to the runs that both hold.
/// All or nothing; `other` is only read.
Merge merge_store(Database& db, Database& other);

}  // namespace knudsen
