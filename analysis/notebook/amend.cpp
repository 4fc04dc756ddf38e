#include "analysis/notebook/amend.hpp"

#include <fmt/format.h>

#include <set>

#include "analysis/compare/choices.hpp"
#include "analysis/refit/fit_record.hpp"
#include "analysis/refit/warning_order.hpp"
#include "db/amendments.hpp"

namespace knudsen {
namespace {

FitTask keep_amended_points(Database& db, Run run) {
  FitTask task{.run = std::move(run)};
  naming_run(task.run, [&] {
    task.setup = make_setup(task.run);
    task.points = run_points(db, task.run, task.setup);
    for (const Point& point : task.points.points) {
      if (!point.excluded && !task.run.void_reason)
        validate(Conditions{task.setup.gas, point.t_hot, point.t_cold, task.setup.geometry});
    }
  });
  task.run.reduction = task.points.reduction =
      keep_points(db, task.run, task.setup, task.points.points, task.points.reduction);
  return task;
}

/// Those α were learnt before the amendment.
void forget_pure_alphas(std::vector<FitTask>& tasks) {
  std::set<std::string> amended;
  for (const FitTask& task : tasks) {
    if (task.setup.gas.size() == 1 && !task.run.void_reason)
      amended.emplace(task.setup.gas.front().species->name);
  }
  for (FitTask& task : tasks) {
    for (const std::string& species : amended) task.request.options.pure_alphas.erase(species);
  }
}

/// Stores each run's points under its amended Setup. One that had been fitted is fitted again in the same
/// way, but without that fit's own flags. So no view shows a number from before.
void follow_amendments(Database& db, std::span<AmendedRun> runs) {
  std::vector<FitTask> tasks;
  std::vector<AmendedRun*> refitted;
  for (AmendedRun& amended : runs) {
    Run run = load_run(db, amended.run);
    if (run.reduction == 0) continue;
    FitTask task = keep_amended_points(db, std::move(run));
    const auto before = latest_fit(db, amended.run);
    if (!before) {
      amended.warnings = std::move(task.points.warnings);
      tidy_warnings(amended.warnings);
      continue;
    }
    amended.alpha_before = before->alpha;
    task.request = stored_request(*before);
    task.request.flags = {};
    tasks.push_back(std::move(task));
    refitted.push_back(&amended);
  }
  forget_pure_alphas(tasks);
  std::vector<RunFit> fits;
  if (const std::string failure = failure_of([&] { fits = fit_together(std::move(tasks)); });
      !failure.empty()) {
    throw InputError(failure + ". Nothing is changed, since the run could not be fitted as it last was");
  }
  keep_fits(db, fits);
  for (std::size_t i = 0; i < fits.size(); ++i) {
    refitted[i]->alpha = {fits[i].fit.alpha, fits[i].fit.u_alpha};
    std::vector<std::string>& warnings = refitted[i]->warnings;
    warnings.insert(warnings.end(), fits[i].warnings.begin(), fits[i].warnings.end());
  }
}

template <typename Write>
std::vector<AmendedRun> change_amendments(Database& db, std::span<const RunId> runs, Write write) {
  Transaction transaction(db);
  std::vector<AmendedRun> amended;
  for (const RunId id : std::set(runs.begin(), runs.end())) {
    const Run run = load_run(db, id);
    if (run.status == RunStatus::running) {
      throw InputError(fmt::format("run {} is still running; amend it when it has ended", id));
    }
    write(id);
    naming_run(run, [&] {
      const Run after = load_run(db, id);
      amended.push_back({id, setup_differences(make_setup(run), make_setup(after))});
      if (auto warning = flags_lost_by_amending({run, latest_request(db, run)}, after))
        amended.back().warnings.push_back(std::move(*warning));
    });
  }
  follow_amendments(db, amended);
  transaction.commit();
  return amended;
}

}  // namespace

std::vector<AmendedRun> amend_runs(Database& db, std::span<const RunId> runs, const SetupChange& change,
                                   std::string_view reason) {
  return change_amendments(db, runs, [&](RunId run) { add_amendment(db, run, change, reason); });
}

std::vector<AmendedRun> undo_amendments(Database& db, std::span<const RunId> runs) {
  return change_amendments(db, runs, [&](RunId run) { undo_amendment(db, run); });
}

}  // namespace knudsen
