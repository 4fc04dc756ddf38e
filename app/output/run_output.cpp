#include "app/output/run_output.hpp"

#include <fmt/format.h>

#include "analysis/refit/run_points.hpp"
#include "base/text.hpp"
#include "db/fits.hpp"
#include "db/notebook.hpp"
#include "model/composition_json.hpp"
#include "model/setup/geometry_text.hpp"

namespace knudsen {
namespace {

Json stored_points_json(Database& db, const Run& run) {
  const auto reasons = load_exclusions(db, run.id);
  Json points = Json::array();
  for (const auto& point : load_points(db, run.id, run.reduction)) {
    points.push_back({{"point", point.index},
                      {"p", point.p},
                      {"u_p", or_null(point.u_p)},
                      {"q", point.q},
                      {"u_q", or_null(point.u_q)},
                      {"t_hot", point.t_hot},
                      {"t_cold", point.t_cold},
                      {"composition", composition_json(point.gas.empty() ? run.gas : point.gas)},
                      {"u_fraction", or_null(point.u_fraction)},
                      {"transpiration", point.transpiration},
                      {"settled", point.settled},
                      {"excluded", point.excluded},
                      {"exclusion_reason", point.excluded ? Json(reasons.at(point.index)) : Json()}});
  }
  return points;
}

Json stored_fits_json(Database& db, RunId run) {
  Json fits = Json::array();
  for (const auto& fit : load_fits(db, run)) {
    const Json result = Json::parse(fit.result);
    fits.push_back({{"fit", fit.id},
                    {"run", fit.run},
                    {"utc", fit.utc},
                    {"version", fit.version},
                    {"model", fit.model},
                    {"alpha", fit.alpha},
                    {"u_alpha", fit.u_alpha},
                    {"u_total", or_null(fit.u_total)},
                    {"points", fit.points},
                    {"options", Json::parse(fit.options)},
                    {"alpha_text", plus_minus(fit.alpha, fit.u_alpha)},
                    {"options_text", describe_fit_options(Json::parse(fit.options))},
                    {"warnings", result.value("warnings", Json::array())},
                    {"result", result}});
  }
  return fits;
}

}  // namespace

std::string_view data_label(const Run& run) { return run.simulated ? "simulated" : origin_name(run.origin); }

ShownRun shown_run(Database& db, const Run& recorded) {
  if (recorded.reduction == 0 || reduction_setup_text(db, recorded.reduction).empty())
    return {as_amended(recorded)};
  const Setup setup = stored_setup(db, recorded, recorded.reduction);
  return {run_under(recorded, setup), setup_differences(make_setup(recorded), setup)};
}

Json changes_json(const std::vector<SetupDifference>& changes) {
  Json list = Json::array();
  for (const auto& change : changes)
    list.push_back({{"name", change.name}, {"old", change.before}, {"new", change.after}});
  return list;
}

TextTable run_facts(const Run& run) {
  TextTable facts;
  const auto add = [&](const char* name, const std::string& value) {
    if (!value.empty()) facts.push_back({name, value});
  };
  add("status", fmt::format("{}{}{}", status_name(run.status), run.reason.empty() ? "" : ": ", run.reason));
  add("VOID", run.void_reason.value_or(""));
  add("surface", run.surface);
  add("started", run.started);
  add("ended", run.ended);
  add("geometry", geometry_text(run.geometry) + (run.reference_geometry ? " (the reference rig's)" : ""));
  add("source", run.source_name);
  add("SHA-256", run.source_sha256);
  if (run.campaign) add("campaign", fmt::format("{}, repeat {}", *run.campaign, run.repeat));
  if (run.samples > 0) add("samples", std::to_string(run.samples));
  add("written by", "knudsen " + run.version);
  return facts;
}

Json run_json(const Run& run) {
  return {{"id", run.id},
          {"status", status_name(run.status)},
          {"reason", run.reason},
          {"composition", composition_json(run.gas)},
          {"gas", format_composition(run.gas)},
          {"surface", run.surface},
          {"origin", origin_name(run.origin)},
          {"simulated", run.simulated},
          {"started", run.started},
          {"ended", run.ended.empty() ? Json() : Json(run.ended)},
          {"campaign", or_null(run.campaign)},
          {"repeat", run.repeat},
          {"samples", run.samples},
          {"void", run.void_reason.has_value()},
          {"void_reason", or_null(run.void_reason)}};
}

Json run_list_json(const std::vector<RunSummary>& summaries) {
  Json list = Json::array();
  for (const auto& [run, points, t_hot, amendments, fit] : summaries) {
    Json& entry = list.emplace_back(run_json(run));
    entry["points"] = points;
    entry["t_hot"] = or_null(t_hot);
    entry["amendments"] = amendments;
    entry["model"] = fit ? Json(fit->model) : Json();
    entry["alpha"] = fit ? Json(fit->alpha) : Json();
    entry["alpha_text"] = fit ? plus_minus(fit->alpha, fit->u_alpha) : "";
    entry["u_alpha"] = fit ? Json(fit->u_alpha) : Json();
  }
  return list;
}

Json run_details_json(Database& db, const Run& recorded) {
  const Transaction one_view(db, Transaction::Kind::read);
  const auto [run, changes] = shown_run(db, recorded);
  Json details = run_json(as_amended(recorded));
  details.update(geometry_json(run.geometry));
  details.update({{"geometry_text", geometry_text(run.geometry)},
                  {"reference_geometry", run.reference_geometry},
                  {"source_name", run.source_name},
                  {"source_sha256", run.source_sha256},
                  {"version", run.version},
                  {"rig", recorded.rig},
                  {"changes", changes_json(changes)},
                  {"amendments", Json::array()},
                  {"plan", run.plan},
                  {"points", stored_points_json(db, run)},
                  {"fits", stored_fits_json(db, run.id)},
                  {"instruments", Json::array()},
                  {"events", Json::array()},
                  {"notes", Json::array()}});
  for (const Amendment& amendment : recorded.amendments) {
    details["amendments"].push_back({{"amendment", amendment.number},
                                     {"utc", amendment.utc},
                                     {"reason", amendment.reason},
                                     {"flags", change_flags(amendment.change)},
                                     {"change", change_json(amendment.change)}});
  }
  for (const auto& [name, driver, identity] : load_instruments(db, run.id)) {
    details["instruments"].push_back({{"name", name}, {"driver", driver}, {"identity", identity}});
  }
  for (const auto& [time, kind, message, utc] : load_events(db, run.id)) {
    details["events"].push_back({{"time", time}, {"utc", utc}, {"kind", kind}, {"message", message}});
  }
  for (const auto& [utc, text] : load_notes(db, run.id))
    details["notes"].push_back({{"utc", utc}, {"text", text}});
  return details;
}

std::string describe_fit_options(const Json& options) {
  std::vector<std::string> words;
  for (const auto& [key, value] : options.items()) {
    if (key == "model" || key == "rig_name" || value == "auto") continue;
    if (key == "rig" || value == true) {
      words.push_back(key);
    } else if (value.is_number_float()) {
      words.push_back(fmt::format("{}={:.12g}", key, value.get<double>()));
    } else {
      words.push_back(key + "=" + (value.is_string() ? value.get<std::string>() : json_text(value)));
    }
  }
  return join(words, " ");
}

}  // namespace knudsen
