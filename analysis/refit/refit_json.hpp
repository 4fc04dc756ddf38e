// A fit's options and results as JSON, for the store and for --json.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "analysis/compare/comparison.hpp"
#include "db/fits.hpp"

namespace knudsen {

/// Adds what a fit gives beyond α, u_alpha, u_total and the count of points.
void add_result_json(nlohmann::ordered_json& object, const RunFit& fit);
nlohmann::ordered_json joint_json(const JointFit& joint, std::span<const RunFit> fits);

/// The fit as a row of the store, but for its reduction. Needs no store, so any thread may make it.
StoredFit fit_record(const RunFit& fit, const FitRequest& request);
/// Stores the row, and the fit's points unless they are stored already. Fills in the fit's ids.
void keep_record(Database& db, RunFit& fit, StoredFit record);

struct FitRecipe {
  FitRequest request;
  std::vector<int> excluded;
  std::vector<std::int64_t> joint_with;  // the earlier fits of a global fit, if this is its last
  bool global = false;
};

/// Throws InputError for options that this version cannot read.
FitRecipe read_recipe(const StoredFit& fit);

}  // namespace knudsen
