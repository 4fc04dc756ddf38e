#include "analysis/refit/fit_all.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <future>
#include <utility>

#include "analysis/refit/alpha_ratio.hpp"
#include "analysis/refit/fit_record.hpp"
#include "base/clock.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

// A batch is one read and one write transaction. These bound how long others wait, and the memory.
constexpr std::chrono::milliseconds longest_batch_read{100};
constexpr std::size_t most_batch_points = 15'000;
// In points: a short run still has its own rows to read and write.
constexpr std::size_t least_run_weight = 25;

struct FitJob {
  RunId run = 0;
  FitTask task;
  RunFit fit;
  StoredFit record;
  std::string failure;
};

/// Takes the batch's runs off the front of `runs`.
std::vector<FitJob> read_batch(Database& db, std::span<const RunId>& runs, const FitRequest& request) {
  const auto deadline = std::chrono::steady_clock::now() + longest_batch_read;
  const Transaction one_lock(db, Transaction::Kind::read);
  std::vector<FitJob> batch;
  batch.reserve(std::min(runs.size(), most_batch_points / least_run_weight));
  std::size_t points = 0;
  for (; !runs.empty() && points < most_batch_points; runs = runs.subspan(1)) {
    if (!batch.empty() && std::chrono::steady_clock::now() > deadline) break;
    FitJob& job = batch.emplace_back();
    job.run = runs.front();
    job.failure = failure_of([&] { job.task = load_task(db, job.run, request); });
    points += std::max<std::size_t>(job.task.points.points.size(), least_run_weight);
  }
  return batch;
}

void fit_batch(std::vector<FitJob>& batch, const PureGases& pure) {
  for (FitJob& job : batch) {
    if (!job.failure.empty()) continue;
    job.failure = failure_of([&] {
      job.fit = fit_run(std::move(job.task), pure);
      job.record = fit_record(job.fit);
    });
  }
}

void write_batch(Database& db, std::vector<FitJob>& batch) {
  const auto fitted = [](const FitJob& job) { return job.failure.empty(); };
  if (std::none_of(batch.begin(), batch.end(), fitted)) return;
  const std::string utc = utc_now();
  Transaction transaction(db);
  for (FitJob& job : batch) {
    job.record.utc = utc;
    if (fitted(job)) keep_record(db, job.fit, std::move(job.record));
  }
  transaction.commit();
}

PureGases pure_gases_among(Database& db, std::span<const RunId> runs, const FitRequest& request) {
  PureGases pure;
  for (const RunId run : runs) {
    failure_of([&] {  // reported when it is fitted
      if (as_amended(load_run(db, run)).gas.size() == 1) pure.add(load_task(db, run, request));
    });
  }
  return pure;
}

}  // namespace

bool RunFilter::accepts(const Run& run) const {
  const std::string_view started = run.started;
  return run.origin != RunOrigin::monitored && (!gas || same_composition(*gas, run.gas, 5e-4)) &&
         (!surface || equal_ignoring_case(*surface, run.surface)) &&
         (!simulated || *simulated == run.simulated) && started.substr(0, since.size()) >= since &&
         started.substr(0, until.size()) <= until;
}

std::string parse_utc_limit(std::string_view text) {
  constexpr std::string_view shape = "0000-00-00T00:00:00";
  std::string limit = replace_all(trim(text), " ", "T");
  if (limit.ends_with('Z')) limit.pop_back();
  const auto matches = [](char c, char wanted) { return wanted == '0' ? c >= '0' && c <= '9' : c == wanted; };
  const auto field = [&](std::size_t at, std::size_t size) {
    return at < limit.size() ? std::stoi(limit.substr(at, size)) : 0;
  };
  const auto exists = [&] {
    const auto date = std::chrono::year(field(0, 4)) / field(5, 2) / field(8, 2);
    return date.ok() && field(11, 2) < 24 && field(14, 2) < 60 && field(17, 2) < 60;
  };
  const bool whole = limit.size() == 10 || limit.size() == 16 || limit.size() == shape.size();
  if (!whole || !std::equal(limit.begin(), limit.end(), shape.begin(), matches) || !exists()) {
    throw InputError(
        fmt::format("\"{}\" is not a date such as 2026-03-01 or 2026-03-01T18:30 (UTC)", printable(text)));
  }
  return limit;
}

std::vector<RunId> select_runs_to_fit(Database& db, const RunFilter& filter) {
  std::vector<RunId> runs = measurement_runs(db);
  const bool filtered =
      filter.gas || filter.surface || filter.simulated || !filter.since.empty() || !filter.until.empty();
  if (!filtered) return runs;
  const Transaction one_lock(db, Transaction::Kind::read);
  std::erase_if(runs, [&](RunId run) { return !filter.accepts(as_amended(load_run(db, run))); });
  return runs;
}

std::vector<FitFailure> fit_all(Database& db, const RunFilter& filter, const FitRequest& request,
                                const std::function<void(const RunFit&)>& visit) {
  const std::vector<RunId> runs = select_runs_to_fit(db, filter);
  PureGases pure;
  bool knows_pure = false;  // they cost a pass over the store, so they wait until a mixture needs them
  std::vector<FitFailure> failures;
  std::span<const RunId> unread = runs;
  // The store is the bottleneck, so this thread does nothing else: while it reads the next batch and
  // writes the last, another fits the present one and shows the one before.
  std::vector<FitJob> read;
  std::vector<FitJob> fitted;
  std::vector<FitJob> written;
  do {
    std::vector<FitJob> to_show = std::exchange(written, std::exchange(fitted, std::exchange(read, {})));
    auto computing = std::async(std::launch::async, [&] {
      for (const FitJob& job : to_show) {
        if (job.failure.empty())
          visit(job.fit);
        else
          failures.push_back({job.run, job.failure});
      }
      to_show.clear();
      fit_batch(fitted, pure);
    });
    try {
      write_batch(db, written);
    } catch (const StoreReadOnly&) {
      for (FitJob& job : written) note_not_kept(job.fit);
    }
    read = read_batch(db, unread, request);
    computing.get();
    if (!knows_pure && std::ranges::any_of(read, needs_alpha_ratio, &FitJob::task)) {
      pure = pure_gases_among(db, runs, request);
      knows_pure = true;
    }
  } while (!read.empty() || !fitted.empty() || !written.empty());
  return failures;
}

std::vector<RunFit> fit_complete_runs(Database& db, const RunFilter& filter, const FitRequest& request,
                                      std::vector<std::string>& warnings) {
  std::vector<RunId> runs = select_runs_to_fit(db, filter);
  std::erase_if(runs, [&](RunId run) {
    const RunStatus status = load_run(db, run).status;
    if (status == RunStatus::complete) return false;
    warnings.push_back(fmt::format("left out: run {}: its status is {}; name the runs to include it", run,
                                   status_name(status)));
    return true;
  });
  std::vector<FitTask> tasks;
  for (const RunId run : runs) {
    const std::string failure = failure_of([&] { tasks.push_back(load_task(db, run, request)); });
    if (!failure.empty()) warnings.push_back("left out: " + failure);
  }
  std::vector<RunFit> fits = fit_together(std::move(tasks), &warnings);
  if (fits.empty()) {
    throw InputError(fmt::format("{} has no such complete run that can be fitted; {}", db.file().string(),
                                 warnings.empty() ? "`knudsen runs` lists its runs" : warnings.back()));
  }
  return fits;
}

}  // namespace knudsen
