// The whole pipeline twice: on published measurements, and on a ramp of the simulated rig.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/import/import.hpp"
#include "analysis/refit/fit_record.hpp"
#include "analysis/refit/pooled_repeats.hpp"
#include "app/assets/embedded.hpp"
#include "app/cli/command.hpp"
#include "app/output/fit_output.hpp"
#include "app/output/mix_output.hpp"
#include "app/output/output.hpp"
#include "app/report/literature.hpp"
#include "app/report/writer.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "daq/campaign/campaign.hpp"
#include "db/store.hpp"
#include "model/rig.hpp"
#include "physics/flux/forward_model.hpp"
#include "sim/simulator.hpp"

namespace knudsen {
namespace {

constexpr std::string_view demo_plan = R"(surface = "simulated foil"
compositions = ["Ar", "He=0.5,Ar=0.5", "He"]
pressures = ["0.1 Pa", "0.3 Pa", "0.6 Pa", "0.9 Pa", "1.2 Pa"]
)";

TableSource built_in_table(const std::string& name) {
  return {name, std::string(embedded_file("examples/" + name))};
}

Geometry published_heater() { return parse_rig(embedded_file("examples/heater.toml")).geometry; }

struct MeasuredDemo {
  std::vector<RunId> runs;
  std::vector<double> published;
  std::vector<RunFit> sherman;
  std::vector<RunFit> kinetic;
};

std::vector<RunFit> fit_demo_runs(Database& db, const std::vector<RunId>& runs, Model model) {
  std::vector<std::string> left_out;
  return fit_together(load_tasks(db, runs, {.options = {.model = model}}, left_out));
}

/// Each published set pools three repeats, which its file does not tell apart.
ReportSeries published_series(Database& db, const std::vector<RunId>& runs, Model model) {
  ReportSeries series = gather_report(db, runs, model).series.front();
  for (RunFit& fit : series.fits) allow_for_pooled_repeats(fit, 3);
  series.comparison = compare_fits(db, series.fits);
  return series;
}

/// The paper's table gives each set's temperatures.
MeasuredDemo fit_published_points(Database& db, const AlphaTable& published) {
  MeasuredDemo demo;
  for (const int percent : {0, 50, 100}) {
    const auto row =
        std::find_if(published.rows.begin(), published.rows.end(), [&](const AlphaRow& candidate) {
          return std::lround(100 * fraction_of(candidate.gas, species_named("He"))) == percent;
        });
    const Import import = read_import(built_in_table(fmt::format("he{:03}.csv", percent)),
                                      {.setup = {.gas = row->gas,
                                                 .surface = "Pt foil",
                                                 .t_hot = row->t_hot,
                                                 .t_cold = row->t_cold,
                                                 .geometry = geometry_statement(published_heater())}});
    demo.runs.push_back(store_import(db, import).front());
    demo.published.push_back(row->alpha);
  }
  const auto fit_by = [&](Model model) {
    auto fits = fit_demo_runs(db, demo.runs, model);
    keep_fits(db, fits);
    return fits;
  };
  demo.kinetic = fit_by(Model::kinetic);
  demo.sherman = fit_by(Model::sherman);
  return demo;
}

struct SimulatedDemo {
  std::vector<RunId> runs;
  std::vector<RunFit> sherman;
  std::vector<RunFit> kinetic;
  std::vector<double> truth;
};

SimulatedDemo run_simulated_ramp(Database& db) {
  const sim::SimulatedRig setup{.speed = 500, .model = Model::kinetic, .geometry = published_heater()};
  const sim::Simulator rig(setup);
  RunId announced = 0;
  const CampaignResult result =
      run_campaign({.plan_text = std::string(demo_plan), .rig_text = rig.rig_text()}, db.file(),
                   {.progress = [&](const LiveStatus& status) {
                     if (std::exchange(announced, status.run) != status.run && status.run != 0) {
                       print_progress(fmt::format("Simulated ramp {} of {}: {}", status.run_number,
                                                  status.run_count, status.composition));
                     }
                   }});
  if (result.failure) std::rethrow_exception(result.failure);

  SimulatedDemo demo{result.runs, result.fits, fit_demo_runs(db, result.runs, Model::kinetic)};
  keep_fits(db, demo.kinetic);
  for (const auto& fit : demo.kinetic)
    demo.truth.push_back(mixture_alpha(fit.run.gas, setup.alphas, setup.t_cold));
  return demo;
}

void print_measured_demo(const MeasuredDemo& demo) {
  print_line("\nMEASURED on Pt foil by Yamaguchi, Hosoi, Matsuda and Niimi; fitted here\n");
  TextTable table{{"gas", "points", "α, 1/q model", "published", "α, kinetic model"}};
  for (std::size_t i = 0; i < demo.runs.size(); ++i) {
    const AlphaFit& fit = demo.sherman[i].fit;
    const AlphaFit& kinetic = demo.kinetic[i].fit;
    table.push_back({format_composition(fit.conditions.gas), std::to_string(fit.points.size()),
                     fmt::format("{:.5f} ± {:.5f}", fit.alpha, fit.u_alpha),
                     fmt::format("{:.4f}", demo.published[i]),
                     fmt::format("{:.5f} ± {:.5f}", kinetic.alpha, kinetic.u_alpha)});
  }
  print_table(table);
  print_line("± is the fit scatter only. The heater is the paper's flat plate, of 11.8 × 12 × 0.4 mm.");
}

void print_simulated_demo(const SimulatedDemo& demo) {
  print_line("\nSIMULATED rig whose gas obeys kinetic theory, ramped through the real drivers\n");
  TextTable table{{"gas", "points", "true α", "α, 1/q model", "error", "α, kinetic model", "error"}};
  for (std::size_t i = 0; i < demo.truth.size(); ++i) {
    const RunFit& kinetic = demo.kinetic[i];
    std::vector<std::string> row{format_composition(kinetic.run.gas),
                                 std::to_string(kinetic.fit.points.size()),
                                 fmt::format("{:.5f}", demo.truth[i])};
    for (const AlphaFit* fit : {&demo.sherman.at(i).fit, &kinetic.fit}) {
      row.push_back(fmt::format("{:.5f} ± {:.5f}", fit->alpha, fit->u_alpha));
      row.push_back(fmt::format("{:+.2f} %", 100 * (fit->alpha / demo.truth[i] - 1)));
    }
    table.push_back(std::move(row));
  }
  print_table(table);
}

void print_demo_mixing(const Report& report) {
  print_line("\nAgainst the χ/√m mixing theory, at 50 % He\n");
  TextTable table{{"data", "α", "theory", "ratio", "A in 1 + A·x(1−x)"}};
  for (const auto& series : report.series) {
    if (!series.comparison) continue;
    const Mixing& mixing = series.comparison->mixing;
    const MixingRow& half = mixing.rows.at(mixing.rows.size() / 2);
    table.push_back({series.title, fmt::format("{:.4f}", half.measured.alpha),
                     fmt::format("{:.4f}", half.alpha_theory),
                     half.u_ratio ? fmt::format("{:.3f} ± {:.3f}", half.ratio, *half.u_ratio)
                                  : fmt::format("{:.3f}", half.ratio),
                     plus_minus(mixing.a.value(), mixing.u_a.value())});
  }
  print_table(table);
  print_line("The errors of the first two rows allow for the three repeats that each published set pools.");
}

Json demo_fits_json(const std::vector<RunFit>& fits, const char* key, const std::vector<double>& references) {
  Json list = Json::array();
  for (std::size_t i = 0; i < fits.size(); ++i)
    list.emplace_back(fit_json(fits[i], false))[key] = references[i];
  return list;
}

Report demo_report(Database& db, const MeasuredDemo& measured, const AlphaTable& published,
                   const SimulatedDemo& simulated) {
  Report report{.series = {published_series(db, measured.runs, Model::sherman),
                           published_series(db, measured.runs, Model::kinetic)}};
  const FitRequest as_sphere{.options = {.model = Model::kinetic},
                             .flags = {.geometry = {.shape = Shape::sphere}}};
  report.series.back().by_model = {measured.kinetic.front(),
                                   fit_run(load_task(db, measured.runs.front(), as_sphere)),
                                   measured.sherman.front()};
  report.series.push_back(
      {.title = "Pt foil, the paper's 11 values", .comparison = compare_table(published)});
  for (auto& series : report.series) {
    series.credit = fmt::format("Measured by {}.", work::yamaguchi);
    if (series.fits.empty()) continue;
    series.credit +=
        " Each set pools three repeats. The total allows for their spread, which is estimated from each "
        "point's rank in q/p and so overstated.";
  }
  report.series.push_back(gather_report(db, simulated.runs).series.front());
  return report;
}

int run_demo(const Arguments& arguments) {
  const std::filesystem::path folder = arguments.text("--out").value_or("knudsen-demo");
  make_folder(folder);
  // The demo's own store starts afresh. One named with --db is added to, and $KNUDSEN_DB is left alone.
  const auto store = arguments.has("--db") ? arguments.store() : folder / "demo.db";
  if (!arguments.has("--db")) std::filesystem::remove(store);
  Database db = open_store(store, IfMissing::create);

  const AlphaTable published = read_alpha_table(built_in_table("published.csv"));
  const MeasuredDemo measured = fit_published_points(db, published);
  const SimulatedDemo simulated = run_simulated_ramp(db);
  const Report report = demo_report(db, measured, published, simulated);
  const ReportFiles files = write_report(db, report, folder);

  if (arguments.json()) {
    Json mixing = Json::array();
    for (const auto& series : report.series) {
      if (series.comparison) mixing.emplace_back(mixing_json(*series.comparison))["title"] = series.title;
    }
    print_json({{"measured", demo_fits_json(measured.sherman, "alpha_published", measured.published)},
                {"measured_kinetic", demo_fits_json(measured.kinetic, "alpha_published", measured.published)},
                {"simulated", demo_fits_json(simulated.sherman, "alpha_true", simulated.truth)},
                {"simulated_kinetic", demo_fits_json(simulated.kinetic, "alpha_true", simulated.truth)},
                {"mixing", mixing},
                {"store", store.string()},
                {"report", files.html.string()},
                {"figures", files.figures}});
    return 0;
  }
  print_measured_demo(measured);
  print_simulated_demo(simulated);
  print_demo_mixing(report);
  print_line(fmt::format("\nReport, with figures and warnings: {}\nNext: knudsen runs --db {}",
                         files.html.string(), store.string()));
  return 0;
}

}  // namespace

Command demo_command() {
  return {"demo",
          Group::start,
          "Fit published data and a simulated ramp, and write a report",
          "knudsen demo --out knudsen-demo",
          {{"--out", "DIR",
            "the folder for the report and for demo.db, which is replaced; default knudsen-demo"}},
          run_demo};
}

}  // namespace knudsen
