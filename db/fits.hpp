#pragma once

#include "db/points.hpp"

namespace knudsen {

struct StoredFit {
  std::int64_t id = 0;
  RunId run = 0;
  ReductionId reduction = 0;
  std::string utc;
  std::string version;
  std::string model;
  double alpha = 0;
  double u_alpha = 0;
  std::optional<double> u_total;
  int points = 0;
  std::string options;  // JSON: all that is needed to repeat it
  std::string result;   // JSON: the rest of the result
};

/// Fills in the version, and the time if that is empty. A refit adds a row and replaces none.
std::int64_t add_fit(Database& db, const StoredFit& fit);
/// Oldest first.
std::vector<StoredFit> load_fits(Database& db, RunId run);
std::optional<StoredFit> latest_fit(Database& db, RunId run);
/// Throws InputError if there is no such fit.
StoredFit load_fit(Database& db, std::int64_t fit);

}  // namespace knudsen
