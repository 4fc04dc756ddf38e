#include "app/serve/campaign_api.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "analysis/refit/warning_order.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/mix_output.hpp"
#include "app/report/figures.hpp"
#include "app/serve/api.hpp"
#include "daq/campaign/conclusion.hpp"
#include "db/campaigns.hpp"
#include "db/fits.hpp"
#include "model/plan.hpp"

namespace knudsen {
namespace {

/// In order of position, as amended.
std::vector<Run> runs_of_campaign(Database& db, CampaignId campaign) {
  std::vector<Run> runs;
  for (const RunId id : campaign_runs(db, campaign))
    correct_stale_status(db, runs.emplace_back(as_amended(load_run(db, id))));
  return runs;
}

bool has_finding(const Run& run) { return run.status == RunStatus::complete && !run.void_reason; }

/// It changes whenever the findings may have.
std::string findings_revision(Database& db, const std::vector<Run>& runs) {
  Json inputs = Json::array();
  for (const Run& run : runs) {
    if (!has_finding(run)) continue;
    const auto fit = latest_fit(db, run.id);
    inputs.push_back({run.id, run.reduction, fit ? fit->id : 0, load_exclusions(db, run.id)});
  }
  return inputs.empty() ? "" : fmt::format("{:x}", std::hash<std::string>()(json_text(inputs)));
}

Json planned_runs_json(const Plan& plan, const std::vector<Run>& runs) {
  Json list = Json::array();
  for (int position = 0; position < plan.run_count(); ++position) {
    const PlannedRun planned = planned_run(plan, position);
    list.push_back({{"run", nullptr},
                    {"gas", format_composition(planned.gas)},
                    {"reference", planned.reference},
                    {"status", "planned"}});
  }
  for (const Run& run : runs) {
    list.at(static_cast<std::size_t>(run.position))
        .update({{"run", run.id},
                 {"gas", format_composition(run.gas)},
                 {"status", run.void_reason ? "void" : status_name(run.status)}});
  }
  return list;
}

/// The plan's gases, lightest first.
std::vector<const Species*> planned_species(const Plan& plan) {
  std::map<std::pair<double, std::string_view>, const Species*> by_mass;
  auto compositions = plan.compositions;
  compositions.push_back(plan.reference);
  for (const Composition& gas : compositions) {
    for (const auto& part : gas) by_mass[{part.species->molar_mass, part.species->name}] = part.species;
  }
  std::vector<const Species*> species;
  species.reserve(by_mass.size());
  for (const auto& entry : by_mass) species.push_back(entry.second);
  return species;
}

Json chart_points(const Curve& curve) {
  Json points = Json::array();
  for (std::size_t i = 0; i < curve.x.size(); ++i)
    points.push_back({{"x", curve.x[i]}, {"alpha", curve.y[i]}, {"u", curve.u[i]}});
  return points;
}

/// The runs of two planned gases are drawn even before there is a comparison.
Json composition_chart(const ReportSeries& series, std::vector<const Species*> species) {
  AlphaCurves curves;
  if (series.comparison) {
    curves = alpha_curves(series.comparison->mixing);
    species.clear();
    for (const EndMember& end : series.comparison->mixing.ends) species.push_back(end.species);
  } else {
    if (species.size() != 2) return nullptr;
    for (const RunFit& fit : series.fits)
      curves.measured.add(fraction_of(fit.run.gas, *species[0]), fit.fit.alpha,
                          fit.budget ? fit.budget->u_total : 0);
  }
  return {{"x_label",
           species.size() == 2 ? fmt::format("mole fraction of {}", species[0]->name) : "α of the theory"},
          {"points", chart_points(curves.measured)},
          {"theory", chart_points(curves.theory)}};
}

Json series_findings(const ReportSeries& series, const Plan& plan) {
  const auto& comparison = series.comparison;
  Json findings{{"title", series.title},
                {"fits", Json::array()},
                {"chart", composition_chart(series, planned_species(plan))},
                {"mixing", comparison ? mixing_json(*comparison) : Json()},
                {"verdict_lines", comparison ? Json(verdict_lines(*comparison)) : Json::array()},
                {"warnings", RunWarnings(series.fits).lines()}};
  for (const RunFit& fit : series.fits) {
    findings["fits"].push_back(
        {{"run", fit.run.id}, {"alpha", fit.fit.alpha}, {"total_text", total_text(fit)}});
  }
  return findings;
}

}  // namespace

Json api_campaign(const std::filesystem::path& store, std::optional<RunId> run) {
  Json answer{{"campaign", nullptr}};
  if (std::error_code unreadable; !run && !std::filesystem::exists(store, unreadable)) return answer;
  // Asked first: a run that ends meanwhile has then stored its fits.
  const auto live = read_live_status(store);
  Database db = open_notebook_without_samples(store);
  const Transaction one_view(db, Transaction::Kind::read);
  if (!run) run = latest_campaign_run(db);
  const auto campaign = run ? load_run(db, *run).campaign : std::nullopt;
  if (!campaign) return answer;

  const std::vector<Run> runs = runs_of_campaign(db, *campaign);
  const Run& last = runs.back();
  const Plan plan = parse_plan(last.plan);
  RunStatus status = last.status;
  if (status == RunStatus::complete && last.position + 1 < plan.run_count()) status = RunStatus::interrupted;
  // Between two runs, and while it fits, none of its runs is running.
  if (live && (live->run == 0 ? status != RunStatus::complete && last.id == latest_campaign_run(db)
                              : std::any_of(runs.begin(), runs.end(),
                                            [&](const Run& one) { return one.id == live->run; })))
    status = RunStatus::running;
  answer["campaign"] = {
      {"id", *campaign},
      {"status", status_name(status)},
      {"reason", last.reason},
      {"ended", last.ended},
      {"last_run", last.id},
      {"surface", last.surface},
      {"simulated", last.simulated},
      {"resumable", status == RunStatus::complete ? lacks_fits(db, *campaign) : status != RunStatus::running},
      {"runs", planned_runs_json(plan, runs)},
      {"findings_revision", findings_revision(db, runs)}};
  return answer;
}

Json api_findings(const std::filesystem::path& store, RunId run) {
  Database db = open_notebook(store);
  const Run named = load_run(db, run);
  if (!named.campaign) throw InputError(fmt::format("run {} is part of no campaign", run));
  std::vector<RunId> complete;
  for (const Run& member : runs_of_campaign(db, *named.campaign)) {
    if (has_finding(member)) complete.push_back(member.id);
  }
  Json findings{{"series", Json::array()}, {"warnings", Json::array()}};
  if (complete.empty()) return findings;
  const Plan plan = parse_plan(named.plan);
  const std::string failure = failure_of([&] {
    const Report report = gather_report(db, complete);
    for (const ReportSeries& series : report.series)
      findings["series"].push_back(series_findings(series, plan));
    findings["warnings"] = report.warnings;
  });
  if (!failure.empty()) findings["warnings"].push_back(failure);
  return findings;
}

}  // namespace knudsen
