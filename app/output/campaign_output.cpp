#include "app/output/campaign_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/refit/pumping_speeds.hpp"
#include "analysis/refit/warning_order.hpp"
#include "app/console/campaign_console.hpp"
#include "app/output/fit_output.hpp"
#include "app/output/mix_output.hpp"
#include "app/output/output.hpp"
#include "app/output/pumping_output.hpp"
#include "app/output/run_output.hpp"
#include "base/constants.hpp"
#include "base/text.hpp"
#include "daq/safety/gas_warning.hpp"
#include "model/composition_json.hpp"
#include "physics/gas/gas_properties.hpp"

namespace knudsen {
namespace {

constexpr double standard_cubic_centimetre = 60 * sccm;  // Pa m³

std::string list_amounts(const SpeciesValues& amounts, double unit, std::string_view format) {
  std::vector<std::string> parts;
  for (const auto& [name, amount] : amounts)
    parts.push_back(fmt::format(fmt::runtime(format), name, amount / unit));
  return join(parts, ", ");
}

// Repeats that take the same steps are listed once.
void print_preview_runs(const Preview& preview) {
  const auto& runs = preview.runs;
  for (auto first = runs.begin(); first != runs.end();) {
    const auto last = std::find_if(first + 1, runs.end(), [&](const PreviewRun& other) {
      return other.run.purge || other.run.reference != first->run.reference ||
             other.run.pressures != first->run.pressures;
    });
    const int number = first->run.position + 1;
    print_line(
        fmt::format("{}: {}. {}aseline, these points, baseline.",
                    last - first > 1 ? fmt::format("Runs {} to {}", number, number + (last - first) - 1)
                                     : fmt::format("Run {}", number),
                    format_composition(first->run.gas) + (first->run.reference ? ", as the reference" : ""),
                    first->run.purge ? "Pump out and purge; then b" : "B"));
    TextTable table{{"point", "p (Pa)", "flow (sccm)", "Kn", "Ra", "regime"}};
    for (const PreviewPoint& point : first->points) {
      table.push_back({std::to_string(table.size()), fmt::format("{:g}", point.pressure),
                       point.flows.empty() ? "-" : list_amounts(point.flows, sccm, "{} {:.2f}"),
                       fmt::format("{:.3g}", point.flow.knudsen), fmt::format("{:.1e}", point.flow.rayleigh),
                       std::string(point.flow.regime)});
    }
    print_table(table);
    print_line();
    first = last;
  }
}

Json campaign_json(const CampaignResult& result) {
  Json object{{"runs", Json::array()}, {"fits", Json::array()}, {"mixing", nullptr}};
  for (const Run& run : result.states) {
    const auto fit = std::find_if(result.fits.begin(), result.fits.end(),
                                  [&](const RunFit& candidate) { return candidate.run.id == run.id; });
    const bool fitted = fit != result.fits.end();
    Json& entry = object["runs"].emplace_back(run_json(run));
    entry["points"] = fitted ? Json(fit->data.points.size()) : Json();
    entry["alpha"] = fitted ? Json(fit->fit.alpha) : Json();
    entry["u_alpha"] = fitted ? Json(fit->fit.u_alpha) : Json();
    if (fitted) object["fits"].push_back(fit_json(*fit, false));
  }
  if (result.mixing) object["mixing"] = mixing_json(*result.mixing);
  add_pumping_json(object, measured_pumping_speeds(result.fits));
  const auto conflict = speed_conflict(result.fits);
  object["warnings"] = conflict ? Json::array({conflict->warning}) : Json::array();
  return object;
}

void print_campaign(const CampaignResult& result) {
  print_fits(result.fits);
  if (const MeasuredSpeeds speeds = measured_pumping_speeds(result.fits); !speeds.empty()) {
    print_line("\nBy the pure runs: " + join(pumping_sentences(speeds), " "));
  }
  if (!result.mixing) return;
  print_line();
  Comparison mixing = *result.mixing;
  mixing.warnings.clear();  // they follow, with the runs' own
  print_mixing(mixing);
}

void print_campaign_warnings(const CampaignResult& result) {
  std::vector<std::string> lines = RunWarnings(result.fits).lines();
  if (result.mixing) append_warnings(lines, result.mixing->warnings);
  lead_with_speed_conflict(lines, result.fits);
  print_warnings(lines);
}

}  // namespace

Json dry_run_json(const Preview& preview) {
  Json runs = Json::array();
  for (const auto& [run, points] : preview.runs) {
    Json steps = Json::array();
    for (const PreviewPoint& point : points) {
      steps.push_back({{"pressure", point.pressure},
                       {"flows", point.flows},
                       {"rayleigh", point.flow.rayleigh},
                       {"knudsen", point.flow.knudsen},
                       {"regime", point.flow.regime}});
    }
    runs.push_back({{"composition", composition_json(run.gas)},
                    {"gas", format_composition(run.gas)},
                    {"repeat", run.repeat},
                    {"purge", run.purge},
                    {"reference", run.reference},
                    {"steps", steps}});
  }
  return {{"dry_run", true},
          {"runs", runs},
          {"points", preview.points},
          {"time", preview.time.typical},
          {"time_min", preview.time.shortest},
          {"time_max", preview.time.longest},
          {"gas", preview.gas},
          {"scans", std::llround(preview.wear.scans)},
          {"relay_closures", std::llround(preview.wear.closures)},
          {"warnings", preview.warnings}};
}

std::vector<std::string> dry_run_totals(const Preview& preview) {
  return {fmt::format("Points: {}, in {} run{}.", preview.points, preview.runs.size(),
                      preview.runs.size() == 1 ? "" : "s"),
          fmt::format("Time:   about {} (at least {}; {} if nothing settles)",
                      format_duration(preview.time.typical), format_duration(preview.time.shortest),
                      format_duration(preview.time.longest)),
          "Gas:    " + (preview.gas.empty() ? "not known beforehand"
                                            : "about " + list_amounts(preview.gas, standard_cubic_centimetre,
                                                                      "{1:.0f} standard cm³ of {0}"))};
}

void print_preview(const Preview& preview, const Arguments& arguments) {
  print_warnings(preview.warnings);
  if (arguments.json()) return print_json(dry_run_json(preview));
  print_preview_runs(preview);
  std::vector<std::string> totals = dry_run_totals(preview);
  totals.front() += fmt::format(" Kn and Ra are for a heater at {:.0f} K and a bath at {:.0f} K.",
                                preview.t_hot, preview.t_cold);
  print_line(join(totals, "\n"));
  print_line("This was a dry run: no port was opened and nothing was stored.");
}

Option notify_option() {
  return {"--notify", "PROGRAM",
          "run it, with JSON on its input, when the campaign ends or needs you; default $KNUDSEN_NOTIFY"};
}

int attend_campaign(const Arguments& arguments,
                    const std::function<CampaignResult(const CampaignObserver&)>& campaign) {
  const CampaignResult result = [&] {
    CampaignConsole console;
    CampaignObserver observer = console.observer();
    observer.notify_program = arguments.text_or_environment("--notify", "KNUDSEN_NOTIFY");
    return campaign(observer);
  }();
  if (arguments.json()) {
    Json object = campaign_json(result);
    object["gas_unconfirmed"] = gas_warning(arguments.store()).has_value();
    print_json(object);
  } else {
    print_campaign(result);
  }
  print_campaign_warnings(result);
  if (!result.failure) return 0;
  if (!result.states.empty() && result.states.back().status != RunStatus::complete) {
    const Run& run = result.states.back();
    print_progress(fmt::format("run {0} is stored as {1}; `knudsen resume {0}` carries on", run.id,
                               status_name(run.status)));
  }
  std::rethrow_exception(result.failure);
}

}  // namespace knudsen
