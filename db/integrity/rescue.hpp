#pragma once

#include <map>

#include "db/runs.hpp"

namespace knudsen {

struct Rescue {
  std::vector<RunId> sound;
  std::map<RunId, std::string> damaged;  // with the reason
  std::vector<std::string> remarks;      // on what was mended or left out
};

/// Sorts the runs of a damaged store, and with `new_store` copies the sound ones there under their own
/// numbers. The damaged file is only read. Throws StoreDamaged if not even its tables can be found.
Rescue rescue_runs(const std::filesystem::path& store, const std::optional<std::filesystem::path>& new_store);

}  // namespace knudsen
