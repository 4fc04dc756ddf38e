#include "daq/campaign/campaign.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/clock.hpp"
#include "base/text.hpp"
#include "daq/campaign/conclusion.hpp"
#include "daq/campaign/preview.hpp"
#include "daq/campaign/resumption.hpp"
#include "daq/rig/checked_rig.hpp"
#include "daq/rig/stopped_simulator.hpp"
#include "daq/safety/gas_warning.hpp"
#include "daq/safety/safety.hpp"
#include "daq/safety/sleep_inhibitor.hpp"
#include "db/campaigns.hpp"
#include "db/spool/recover.hpp"
#include "db/store.hpp"
#include "drivers/fault.hpp"
#include "guard/gas_mark.hpp"
#include "guard/shut_off.hpp"

namespace knudsen {
namespace {

LiveLock lock_for_campaign(const std::filesystem::path& store) {
  try {
    return LiveLock(store);
  } catch (const std::system_error& error) {
    throw InputError(
        fmt::format("{}; name a store in a folder that you can write to with --db", error.what()));
  }
}

/// A rig that is connected and found fit for the plan. Nothing has moved yet.
struct ReadyRig {
  ReadyRig(const Plan& plan, Rig rig)
      : live(std::move(rig)),
        identities(live.connect()),
        warnings(check_feasible(plan, live.rig())),  // again, with the ranges that the controllers report
        start(check_start(live, plan)),
        swapped(live, start.snapshot) {}

  LiveRig live;
  std::vector<InstrumentIdentity> identities;
  std::vector<std::string> warnings;
  StartCheck start;
  SwappedControllers swapped;
};

/// Looks again, five times a second, for a port that is not to be had.
std::unique_ptr<ReadyRig> await_ports(const Plan& plan, const Rig& rig, int retries) {
  for (;; --retries) {
    try {
      return std::make_unique<ReadyRig>(plan, rig);
    } catch (const InstrumentFault& fault) {
      using enum InstrumentFault::Kind;
      if ((fault.kind != unavailable && fault.kind != in_use) || retries == 0) throw;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(200));
  }
}

/// Gas may be flowing from before, and whoever starts a run counts on it to end with the gas off.
std::unique_ptr<ReadyRig> ready_or_safe(const Plan& plan, const Rig& rig, const std::filesystem::path& store,
                                        ObserverLink& observer) {
  require_running_simulator(rig);
  try {
    // After a kill the guard holds the ports for a few seconds, and `status` may for a moment.
    return await_ports(plan, rig, gas_is_marked(store) ? 40 : 3);
  } catch (const InstrumentError& error) {
    const auto* const fault = dynamic_cast<const InstrumentFault*>(&error);
    if (fault != nullptr && fault->kind == InstrumentFault::Kind::in_use) throw;
    if (const auto failures = shut_off_unstarted(rig, store)) {
      observer.tell(failures->empty() ? Notice{Notice::Kind::news,
                                               "the run cannot start; the rig's controllers are shut off"}
                                      : Notice{Notice::Kind::unsafe, unsafe_text(*failures)});
    }
    throw;
  }
}

Run campaign_run(const Plan& plan, const Rig& rig, CampaignId campaign, int position) {
  PlannedRun planned = planned_run(plan, position);
  return {.simulated = rig.simulated(),
          .gas = std::move(planned.gas),
          .surface = plan.surface,
          .started = utc_now(),
          .geometry = rig.geometry,
          .reference_geometry = rig.reference_geometry,
          .campaign = campaign,
          .position = position,
          .repeat = planned.repeat,
          .rig = rig.text,
          .plan = plan.text};
}

Run open_campaign(Database& db, const Plan& plan, const Rig& rig) {
  Transaction transaction(db);
  const CampaignId campaign = insert_campaign(db, plan.text, std::filesystem::absolute(rig.file).string());
  Run first = campaign_run(plan, rig, campaign, 0);
  first.id = insert_run(db, first);
  transaction.commit();
  return first;
}

RunOutcome outcome_of(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const Interrupted& error) {
    return {RunStatus::interrupted, error.what()};
  } catch (const Aborted& error) {
    return {RunStatus::aborted, error.what()};
  } catch (const std::exception& error) {
    return {RunStatus::failed, error.what()};
  }
}

/// The first failure is the one that is reported.
void keep_first_failure(CampaignResult& result, const auto& action) {
  try {
    action();
  } catch (const std::exception&) {
    if (!result.failure) result.failure = std::current_exception();
  }
}

/// From the moment that gas may flow until the fits are stored. `first` is in the store, as running.
class CampaignRunner {
 public:
  CampaignRunner(const Plan& plan, ReadyRig& ready, Database db, LiveLock& lock, const Run& first,
                 ObserverLink& observer)
      : plan_(plan),
        ready_(ready),
        store_(db.file()),
        first_(first),
        recorder_(std::move(db), lock, first.id),
        link_(lock, observer),
        safe_(ready.live, {store_, observer.notify_program()}),
        sampler_(ready.live, safe_, plan, recorder_, link_) {}

  /// This campaign's own mark now stands for any that an earlier one has left on that rig.
  void take_over_marks(const Rig& rig) const { settle_gas_marks(store_, rig, {}); }

  CampaignResult run_to_end(RunSoFar so_far) {
    CampaignResult result{.runs = {first_.id}};
    keep_first_failure(result, [&] { take_runs(std::move(so_far)); });
    if (result.failure) sampler_.record(outcome_of(result.failure));
    keep_first_failure(result, [&] { shut_off(result.failure != nullptr); });
    keep_first_failure(result, [&] {
      if (!await_store(result.failure ? 2 : 60)) return leave_spool(result);
      if (recorder_.store() != store_) keep_first_failure(result, [&] { recorder_.check(); });
      Database db = open_store(recorder_.store());
      conclude_campaign(db, first_.campaign.value_or(0), result,
                        [&](const std::string& text) { warn(text); });
    });
    return result;
  }

 private:
  void take_runs(RunSoFar so_far) {
    for (const std::string& warning : ready_.warnings) warn(warning);
    const Rig& rig = ready_.live.rig();
    take_over_marks(rig);
    Ramp ramp(sampler_, rig, plan_, ready_.start.doubts, ready_.swapped);
    for (Run run = first_;;) {
      sampler_.begin_run(run.position, so_far.time);
      for (const InstrumentIdentity& identity : ready_.identities) sampler_.record(identity);
      ramp.take(run, std::exchange(so_far, {}));
      sampler_.record(RunOutcome{});
      if (run.position + 1 == plan_.run_count()) return;
      run = campaign_run(plan_, rig, run.campaign.value_or(0), run.position + 1);
      sampler_.record(OpenRun{run});
    }
  }

  void shut_off(bool stopped_short) {
    const auto failures = safe_.shut_off();
    sampler_.finish();
    if (sampler_.status().manual && stopped_short) warn("close the leak valve");
    const std::string message = "gas may still be flowing: " + join(failures, "; ");
    if (!failures.empty()) {
      sampler_.record(Event{.time = sampler_.now(), .kind = "unsafe", .message = message});
      link_.notify({Notification::Kind::needs_person, "the shut-off failed: " + join(failures, "; "), true});
      link_.tell({Notice::Kind::unsafe, unsafe_text(failures)});
    }
    ready_.live.disconnect();  // the store and the fits may take long
    if (!failures.empty()) throw InstrumentError(message);
  }

  bool await_store(int seconds) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(seconds);
    for (int attempt = 0; !recorder_.flush(); ++attempt) {
      const auto requests = link_.take_requests();
      sampler_.finish();
      const bool stop = stop_reason() || std::count(requests.begin(), requests.end(), Request::abort) > 0;
      if ((stop && attempt >= 5) || std::chrono::steady_clock::now() > deadline) return false;
      if (attempt == 10) link_.tell({Notice::Kind::news, "sampling has ended; waiting for the store's lock"});
      std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
    return true;
  }

  void leave_spool(CampaignResult& result) {
    recorder_.flush_without_samples();
    if (recorder_.store() != store_) return recorder_.check();
    const std::string message = fmt::format(
        "{} is locked or full, so the latest samples wait in {}; when it is free, run `knudsen resume {}`",
        store_.string(), LiveFolder(store_).spool.string(), first_.id);
    if (!result.failure) throw StoreError(message);
    warn(message);
    // A store with no room for samples may still have room for why the run stopped.
    Database db(store_, Database::Access::write);
    db.set_busy_timeout(std::chrono::milliseconds(0));
    const RunOutcome outcome = outcome_of(result.failure);
    for (const RunId run : running_runs(db)) set_status(db, run, outcome.status, outcome.reason);
    list_campaign(db, first_.campaign.value_or(0), result);
  }

  void warn(const std::string& text) { link_.tell({Notice::Kind::warning, text}); }

  const Plan& plan_;
  ReadyRig& ready_;
  std::filesystem::path store_;
  Run first_;
  SleepInhibitor awake_;
  Recorder recorder_;
  LiveLink link_;
  SafeState safe_;  // after all that waits for the store, which its guard would take for a hang
  Sampler sampler_;
};

CampaignResult fit_finished_campaign(Database& db, const Run& run, CampaignId campaign,
                                     ObserverLink& observer) {
  if (!lacks_fits(db, campaign)) {
    throw InputError(
        fmt::format("run {} and its campaign are complete, so there is nothing to resume", run.id));
  }
  CampaignResult result;
  keep_first_failure(result, [&] {
    conclude_campaign(db, campaign, result, [&](const std::string& text) {
      observer.tell({Notice::Kind::warning, text});
    });
  });
  return result;
}

CampaignResult start_campaign(const CampaignFiles& files, const std::filesystem::path& store,
                              ObserverLink& observer) {
  const Plan plan = parse_plan(files.plan_text, files.plan_name);
  const Rig rig = parse_checked_rig(files.rig_text, files.rig_name);
  check_feasible(plan, rig);
  // A file that is no store is refused now; a new store is made only once the rig has answered.
  if (std::error_code unreadable; std::filesystem::exists(store, unreadable))
    open_store(store, IfMissing::create);

  LiveLock lock = lock_for_campaign(store);
  const auto ready = ready_or_safe(plan, rig, store, observer);
  Database db = open_store(store, IfMissing::create);
  clear_up_after_crash(db, lock);

  const StopSignals signals;
  const Run first = open_campaign(db, plan, rig);
  return CampaignRunner(plan, *ready, std::move(db), lock, first, observer).run_to_end({});
}

CampaignResult continue_campaign(RunId run, const std::optional<std::filesystem::path>& rig_file,
                                 const std::filesystem::path& store, ObserverLink& observer) {
  Database db = open_store(store);
  LiveLock lock = lock_for_campaign(store);
  clear_up_after_crash(db, lock);
  const Run named = load_run(db, run);
  if (!named.campaign) {
    throw InputError(fmt::format("run {} was {}, and only a run of `knudsen run` can be resumed", run,
                                 origin_name(named.origin)));
  }
  const Plan plan = parse_plan(named.plan, fmt::format("the plan of run {}", run));
  const int position = first_unfinished_position(db, *named.campaign);
  if (position == plan.run_count()) return fit_finished_campaign(db, named, *named.campaign, observer);

  const Rig rig = rig_for_resuming(db, named, rig_file);
  check_feasible(plan, rig);
  const auto ready = ready_or_safe(plan, rig, store, observer);
  const auto begun = find_campaign_run(db, *named.campaign, position);
  Run first = begun ? load_run(db, *begun) : campaign_run(plan, rig, *named.campaign, position);
  RunSoFar so_far = begun ? run_so_far(db, first) : RunSoFar{};
  if (so_far.points_taken > 0) so_far.doubts = changed_controllers(first, rig);
  if (plan.transient) so_far.transient = transient_progress(db, *named.campaign);

  const StopSignals signals;
  if (begun) {
    set_status(db, first.id, RunStatus::running);
  } else {
    first.id = insert_run(db, first);
  }
  // The rig may have come back under other port names.
  const Rig as_begun = parse_rig(named.rig, campaign_rig_path(db, *named.campaign));
  CampaignRunner runner(plan, *ready, std::move(db), lock, first, observer);
  runner.take_over_marks(as_begun);
  return runner.run_to_end(std::move(so_far));
}

Notification closing_notification(const CampaignResult& result, const std::filesystem::path& store) {
  using Kind = Notification::Kind;
  const RunOutcome outcome = result.failure ? outcome_of(result.failure) : RunOutcome{};
  const Kind event = !result.failure                       ? Kind::ended
                     : outcome.status == RunStatus::failed ? Kind::failed
                                                           : Kind::stopped;
  const Run* const last = result.states.empty() ? nullptr : &result.states.back();
  return {event, outcome.reason, gas_warning(store).has_value(), last ? last->status : outcome.status,
          last ? last->id : 0};
}

/// By the time that anything waits for the terminal, `campaign` has freed the ports and the store.
CampaignResult with_observer(const CampaignObserver& observer, const std::filesystem::path& store,
                             const std::function<CampaignResult(ObserverLink&)>& campaign) {
  ObserverLink link(observer, store);
  try {
    CampaignResult result = campaign(link);
    link.notify(closing_notification(result, store));
    return result;
  } catch (const InputError&) {
    throw;
  } catch (const std::exception&) {
    link.notify(closing_notification({.failure = std::current_exception()}, store));
    throw;
  }
}

}  // namespace

CampaignResult run_campaign(const CampaignFiles& files, const std::filesystem::path& store,
                            const CampaignObserver& observer) {
  return with_observer(observer, store,
                       [&](ObserverLink& link) { return start_campaign(files, store, link); });
}

CampaignResult resume_campaign(RunId run, const std::optional<std::filesystem::path>& rig_file,
                               const std::filesystem::path& store, const CampaignObserver& observer) {
  return with_observer(observer, store,
                       [&](ObserverLink& link) { return continue_campaign(run, rig_file, store, link); });
}

}  // namespace knudsen
