// Keeping a fit with all that is needed to repeat it. Its JSON also serves --json.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "analysis/compare/comparison.hpp"
#include "db/fits.hpp"

namespace knudsen {

/// The fitted baseline in W. Where it is the whole vacuum power, that includes what a wire's ends conduct.
std::optional<Estimate> fitted_power(const RunFit& fit);

/// Adds what a fit gives beyond α, u_alpha, u_total and the count of points.
void add_result_json(nlohmann::ordered_json& object, const RunFit& fit);
nlohmann::ordered_json joint_json(const JointFit& joint, std::span<const RunFit> fits);

/// The fit as a row of the store, but for its reduction. Needs no store, so any thread may make it.
StoredFit fit_record(const RunFit& fit);
/// Stores the row, and the fit's points unless they are stored already. Fills in the fit's ids.
void keep_record(Database& db, RunFit& fit, StoredFit record);
/// Both steps for each fit, all or none. A joint result is kept with the last of them.
void keep_fits(Database& db, std::span<RunFit> fits, const std::optional<JointFit>& joint = {});

/// For a fit that a read-only store has refused.
void note_not_kept(RunFit& fit);

/// As it was applied, so with the wall's α among its flags even where the rig gave that.
FitRequest stored_request(const StoredFit& fit);
/// The request behind the run's latest fit, or the default one.
FitRequest latest_request(Database& db, const Run& run);

/// What a stored fit was made from: its points, Setup, exclusions and options.
FitTask recorded_task(Database& db, const Run& run, const StoredFit& fit);
/// Whether they differ by no more than the solver's tolerance.
bool repeats_alpha(const StoredFit& fit, double alpha);

struct RepeatedFits {
  std::vector<RunFit> fits;  // one, or all that were fitted jointly with it
  std::optional<JointFit> joint;
  bool outdated = false;  // by an amendment, which keeping them would hide
};

/// A stored fit made again from its own points, Setup, exclusions and options. Writes nothing.
RepeatedFits repeat_fit(Database& db, std::int64_t fit);

}  // namespace knudsen
