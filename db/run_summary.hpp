// One line of the notebook per run, without reading any samples.
#pragma once

#include "db/runs.hpp"

namespace knudsen {

struct LatestFit {
  std::int64_t id = 0;
  std::string model;
  double alpha = 0;
  double u_alpha = 0;
};

struct RunSummary {
  Run run;  // as amended
  std::int64_t points = 0;
  std::optional<double> t_hot;  // K, the mean over its points
  std::size_t amendments = 0;
  std::optional<LatestFit> fit;
};

std::vector<RunSummary> summarise_runs(Database& db);

}  // namespace knudsen
