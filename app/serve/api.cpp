#include "app/serve/api.hpp"

#include <chrono>

#include "analysis/refit/fit_record.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/fit_output.hpp"
#include "app/output/run_output.hpp"
#include "app/report/content.hpp"
#include "base/text.hpp"
#include "daq/safety/gas_warning.hpp"
#include "db/history.hpp"

namespace knudsen {
namespace {

constexpr int history_stretches = 600;

Json preview_json(Database& db, const Run& run) {
  try {
    FitRequest request = latest_request(db, run);
    request.trials = 0;
    const RunFit fit = fit_run(stored_task(db, run, run.reduction, request));
    const auto pressures = curve_pressures(fit.fit);
    Json preview = fit_json(fit);
    preview.update({{"alpha_text", plus_minus(fit.fit.alpha, fit.fit.u_alpha)},
                    {"curve", {{"p", pressures}, {"q", fitted_curve(fit.fit, fit.options, pressures)}}}});
    return preview;
  } catch (const StoreError&) {
    throw;
  } catch (const std::runtime_error& error) {
    return {{"error", error.what()}};
  }
}

}  // namespace

Json api_live(const std::filesystem::path& store) {
  const auto status = read_live_status(store);
  const auto warning = gas_warning(store);
  Json answer{
      {"live", nullptr}, {"gas_unconfirmed", warning.has_value()}, {"gas_warning", warning.value_or("")}};
  if (!status) return answer;
  const double now =
      std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
  answer.update(
      {{"live", live_status_json(*status)},
       {"age", now - status->updated},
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
    const std::string reason = body.value("reason", "");
    if (trim(reason).empty()) throw InputError("reason: say why the point is excluded");
    exclude_point(db, run, point, reason);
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

}  // namespace knudsen
