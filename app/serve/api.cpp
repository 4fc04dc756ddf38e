#include "app/serve/api.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/refit/fit_record.hpp"
#include "app/cli/store_access.hpp"
#include "app/options/celsius_questions.hpp"
#include "app/options/setup_options.hpp"
#include "app/output/amend_output.hpp"
#include "app/output/fit_output.hpp"
#include "app/output/run_output.hpp"
#include "app/report/content.hpp"
#include "base/text.hpp"
#include "daq/bench/monitor.hpp"
#include "daq/safety/gas_warning.hpp"
#include "db/amendments.hpp"
#include "db/campaigns.hpp"
#include "db/history.hpp"

namespace knudsen {
namespace {

constexpr int history_stretches = 600;

Json preview_json(Database& db, const Run& run) {
  try {
    FitRequest request = latest_request(db, run);
    request.trials = 0;
    request.budget = true;
    RunFit fit = fit_run(stored_task(db, run, run.reduction, request));
    // Every healthy run is incomplete until it ends.
    if (run.status == RunStatus::running)
      std::erase_if(fit.warnings, [](const std::string& text) { return text.starts_with("incomplete:"); });
    const auto pressures = curve_pressures(fit.fit);
    Json preview = fit_json(fit);
    preview.update({{"alpha_text", plus_minus(fit.fit.alpha, fit.fit.u_alpha)},
                    {"total_text", total_text(fit)},
                    {"budget_table", budget_table(fit)},
                    {"budget_lines", budget_lines(fit)},
                    {"curve", {{"p", pressures}, {"q", fitted_curve(fit.fit, fit.options, pressures)}}}});
    return preview;
  } catch (const StoreError&) {
    throw;
  } catch (const std::runtime_error& error) {
    return {{"error", error.what()}};
  }
}

/// It changes with every write to the store, and when a recording begins or ends.
std::string store_revision(const std::filesystem::path& store) {
  std::error_code absent;
  return fmt::format("{}{}", std::filesystem::last_write_time(store, absent).time_since_epoch().count(),
                     is_live(store) ? "+" : "");
}

std::string stated_text(const Json& body, const char* key, std::string_view purpose) {
  const Json text = body.value(key, Json());
  if (!text.is_string() || trim(text.get<std::string>()).empty())
    throw InputError(fmt::format("{}: {}", key, purpose));
  return text;
}

/// `changes` holds the flags of `knudsen amend`, without their dashes. Doubts about them go to `lines`.
SetupChange requested_change(const Json& changes, std::vector<std::string>& lines) {
  if (!changes.is_object() || changes.empty())
    throw InputError(R"(changes: say what the apparatus really was, as in {"area": "320mm2"})");
  const Json allowed = amendable_json();
  Arguments::Values flags;
  for (const auto& [name, value] : changes.items()) {
    if (!allowed.contains(name)) {
      throw InputError(
          fmt::format(R"(changes: "{}" cannot be amended here; /api/bench lists what can)", printable(name)));
    }
    flags["--" + name] = {value.is_string() ? value.get<std::string>() : json_text(value)};
  }
  const Arguments arguments(std::move(flags));
  for (const std::string& question : celsius_questions(arguments)) lines.push_back("warning: " + question);
  return read_setup_change(arguments);
}

}  // namespace

std::string total_text(const RunFit& fit) {
  return plus_minus(fit.fit.alpha, fit.budget ? fit.budget->u_total : fit.fit.u_alpha);
}

Json amendable_json() {
  Json names = Json::object();
  for (const Option& option : amendment_options()) {
    if (option.value != "FILE") names[option.name.substr(2)] = option.help;  // a request names no path
  }
  return names;
}

Json api_live(const std::filesystem::path& store) {
  const auto status = read_live_status(store);
  const auto warning = gas_warning(store);
  Json answer{{"live", nullptr},
              {"gas_unconfirmed", warning.has_value()},
              {"gas_warning", warning.value_or("")},
              {"monitor", status ? Json() : monitor_readouts(store)},
              {"revision", store_revision(store)}};
  if (!status) return answer;
  answer.update(
      {{"live", live_status_json(*status)},
       {"age", live_status_age(store)},
       {"alpha_text", status->alpha ? plus_minus(*status->alpha, status->u_alpha.value_or(0)) : ""}});
  return answer;
}

Json api_steer(const std::filesystem::path& store, Request request) {
  constexpr double patience = 0.7;  // s, so that the answer comes within one
  bool acknowledged = true;
  try {
    send_request(store, request, patience);
  } catch (const UnansweredRequest&) {
    acknowledged = false;
  }
  Json answer = api_live(store);
  answer["acknowledged"] = acknowledged;
  return answer;
}

Json api_runs(const std::filesystem::path& store) {
  return {{"runs", run_list_json(notebook_summaries(store))},
          {"gas_unconfirmed", gas_warning(store).has_value()}};
}

Json api_run(const std::filesystem::path& store, RunId run) {
  Database db = open_notebook(store);
  Run found = load_run(db, run);
  correct_stale_status(db, found);
  Json details = run_details_json(db, found);
  details["preview"] = preview_json(db, found);
  return details;
}

Json api_history(const std::filesystem::path& store, RunId run, std::optional<double> last) {
  Database db = open_notebook(store);
  const double end = last_sample_time(db, load_run(db, run).id);
  const TimeSpan span{last ? std::max(0.0, end - *last) : 0, end};
  Json history{
      {"start", span.start}, {"end", span.end}, {"channels", Json::object()}, {"windows", Json::array()}};
  for (const auto& name : sampled_channels(db, run)) {
    const Series series = thinned_samples(db, run, name, span, history_stretches);
    history["channels"][name] = {{"time", series.time}, {"value", series.value}};
  }
  for (const auto& window : load_windows(db, run)) {
    history["windows"].push_back(
        {{"start", window.start}, {"end", window.end}, {"baseline", window.kind == Window::Kind::baseline}});
  }
  return history;
}

Json api_exclude(const std::filesystem::path& store, RunId run, const Json& body) {
  if (!body.value("point", Json()).is_number_unsigned()) throw InputError("point: give the point's number");
  const int point = static_cast<int>(std::min(body["point"].get<double>(), 1e9));
  Database db = open_notebook(store);
  if (body.value("undo", false)) {
    include_point(db, run, point);
  } else {
    exclude_point(db, run, point, stated_text(body, "reason", "say why the point is excluded"));
  }
  return api_run(store, run);
}

Json api_refit(const std::filesystem::path& store, RunId run, const Json& body) {
  Database db = open_notebook(store);
  FitRequest request = latest_request(db, load_run(db, run));
  if (body.contains("model")) request.options.model = parse_model(body.value("model", ""));
  if (body.contains("weights")) request.options.weights = parse_weights(body.value("weights", ""));
  RunFit fit = fit_run(load_task(db, run, request));
  keep_fits(db, {&fit, 1});
  return api_run(store, run);
}

Json api_note(const std::filesystem::path& store, RunId run, const Json& body) {
  Database db = open_notebook(store);
  add_note(db, run, stated_text(body, "text", "write something to keep"));
  return api_run(store, run);
}

Json api_void(const std::filesystem::path& store, RunId run, const Json& body) {
  Database db = open_notebook(store);
  Transaction transaction(db);
  load_run(db, run);
  if (!body.value("undo", false)) {
    void_run(db, run, stated_text(body, "reason", "say why the run is void"));
  } else if (!restore_run(db, run)) {
    throw InputError(fmt::format("run {} is not void", run));
  }
  transaction.commit();
  return api_run(store, run);
}

Json api_amend(const std::filesystem::path& store, RunId run, const Json& body) {
  const bool undo = body.value("undo", false);
  if (undo && body.contains("changes"))
    throw InputError("undo takes back the last amendment whole, so give no changes with it");
  Database db = open_notebook(store);
  const auto campaign = load_run(db, run).campaign;
  const auto runs =
      campaign && body.value("campaign", false) ? campaign_runs(db, *campaign) : std::vector{run};
  std::vector<std::string> lines;
  const auto amended = undo ? undo_amendments(db, runs)
                            : amend_runs(db, runs, requested_change(body.value("changes", Json()), lines),
                                         stated_text(body, "reason", "say why the run is amended"));
  for (const AmendedRun& one : amended) {
    lines.push_back(amended_text(one, undo));
    for (const std::string& warning : one.warnings) lines.push_back("  warning: " + warning);
  }
  Json details = api_run(store, run);
  details.update({{"amended", amended_json(amended)["runs"]}, {"message", join(lines, "\n")}});
  return details;
}

}  // namespace knudsen
