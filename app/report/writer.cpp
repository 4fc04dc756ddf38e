#include "app/report/writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "analysis/refit/warning_order.hpp"
#include "app/assets/embedded.hpp"
#include "app/output/fit_output.hpp"
#include "app/output/mix_output.hpp"
#include "app/output/run_output.hpp"
#include "app/report/figures.hpp"
#include "app/report/markup.hpp"
#include "base/clock.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "db/amendments.hpp"
#include "db/notebook.hpp"
#include "physics/gas/gas_properties.hpp"

namespace knudsen {
namespace {

std::string unassessed_note(const ReportSeries& series) {
  std::vector<std::string> missing;
  for (const auto& info : all_sources()) {
    const auto lacks_it = [&](const RunFit& fit) {
      return std::any_of(fit.budget->rows.begin(), fit.budget->rows.end(),
                         [&](const BudgetRow& row) { return row.source == info.source && !row.shift; });
    };
    if (std::any_of(series.fits.begin(), series.fits.end(), lacks_it)) missing.emplace_back(info.label);
  }
  return missing.empty()
             ? ""
             : " Not assessed in some or all runs, and so not in their u_total: " + join(missing, ", ") + ".";
}

class ReportWriter {
 public:
  ReportWriter(Database& db, std::filesystem::path folder) : db_(db), folder_(std::move(folder)) {}

  /// `prefix` keeps the figures of several series apart.
  void add_series(const ReportSeries& series, const std::string& prefix) {
    html_ += html_element("h2", series.title);
    if (series.simulated)
      html_ += "<p class=\"simulated\">Simulated data: nothing in this section was measured.</p>\n";
    if (!series.credit.empty()) html_ += html_element("p", series.credit);
    std::vector<std::string> warnings =
        series.fits.empty() ? std::vector<std::string>() : add_results(series);
    std::vector<ReportFigure> figures = fit_figures(series);
    if (series.comparison) {
      add_table(mixing_table(*series.comparison), series.title + ": the mixing theory");
      html_ += html_element("p", join(verdict_lines(*series.comparison), " "));
      append_warnings(warnings, series.comparison->warnings);
      const auto mixing = mixing_figures(*series.comparison);
      figures.insert(figures.begin() + (figures.empty() ? 0 : 1), mixing.begin(), mixing.end());
    }
    html_ += html_list(warnings, "warnings");
    for (auto& figure : figures) {
      figure.name.insert(0, prefix);
      add_figure(std::move(figure), series.title);
    }
  }

  void add_run(const RunFit& fit) {
    const Run& run = fit.run;
    const std::string title = fmt::format("{}Run {}: {}", run.simulated ? "SIMULATED: " : "", run.id,
                                          format_composition(run.gas, 3));
    html_ += html_element("h3", title);
    TextTable provenance = run_facts(run);
    provenance.insert(provenance.begin(), {"provenance", ""});
    for (const auto& [name, driver, identity] : load_instruments(db_, run.id))
      provenance.push_back({name, fmt::format("{}: {}", driver, identity)});
    for (const auto& [point, reason] : load_exclusions(db_, run.id))
      provenance.push_back({fmt::format("point {} excluded", point), reason});
    for (const Amendment& amendment : load_amendments(db_, run.id))
      provenance.push_back({"amendment, " + amendment.utc, amendment_text(amendment)});
    for (const auto& [utc, text] : load_notes(db_, run.id)) provenance.push_back({"note, " + utc, text});
    html_ += html_table(provenance);
    if (auto trace = trace_figure(db_, run, fit.setup)) add_figure(std::move(*trace), title);
    html_ += html_element("p", fmt::format("Budget of the {} fit, with weights: {}.",
                                           model_name(fit.options.model), weights_name(fit.fit.weights)));
    html_ += html_table(budget_table(fit));
  }

  void add_heading(std::string_view text) { html_ += html_element("h2", text); }

  ReportFiles finish(const std::vector<std::string>& warnings) {
    ReportFiles files{folder_ / "report.html", folder_ / "tables.tex", figures_};
    write_file(files.latex, latex_);
    write_file(
        files.html,
        fmt::format(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
            "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
            "<title>Thermal accommodation coefficients</title>\n<style>\n{}</style>\n"
            "<h1>Thermal accommodation coefficients</h1>\n{}{}{}</html>\n",
            embedded_file("app/assets/report.css"),
            html_element(
                "p", fmt::format("Written by knudsen {} at {}, from {}. Uncertainties are standard (k = 1) "
                                 "unless they say 95 %.",
                                 program_version(), utc_now(), db_.file().filename().string())),
            html_list(warnings, "warnings"), html_));
    return files;
  }

 private:
  void add_table(const TextTable& rows, const std::string& caption) {
    html_ += html_table(rows);
    latex_ += latex_table(rows, caption);
  }

  /// Gives the warnings.
  std::vector<std::string> add_results(const ReportSeries& series) {
    FitNotes notes;
    RepeatGroups groups;
    std::vector<std::string> warnings = RunWarnings(series.fits).lines();
    for (const auto& fit : series.fits) {
      notes.add(fit);
      groups.add(fit);
    }
    add_table(fit_table(series.fits), series.title);
    html_ += html_element("p", join(notes.lines(), " ") + unassessed_note(series));
    if (const auto repeated = groups.repeated(); !repeated.empty()) {
      add_table(repeats_table(repeated), series.title + ": means of the repeats");
      append_warnings(warnings, repeat_warnings(repeated));
    }
    return warnings;
  }

  void add_figure(ReportFigure figure, const std::string& title) {
    figure.figure.title = title;
    write_figure(figure.figure, folder_ / figure.name);
    figures_.push_back(folder_ / (figure.name + ".svg"));
    html_ += html_figure(read_file(figures_.back(), std::size_t{1} << 30),
                         fmt::format("{} ({}.pdf)", figure.caption, figure.name));
  }

  Database& db_;
  std::filesystem::path folder_;
  std::string html_;
  std::string latex_;
  std::vector<std::string> figures_;
};

}  // namespace

ReportFiles write_report(Database& db, const Report& report, const std::filesystem::path& folder) {
  make_folder(folder);
  ReportWriter writer(db, folder);
  for (std::size_t i = 0; i < report.series.size(); ++i) {
    writer.add_series(report.series[i], report.series.size() == 1 ? "" : fmt::format("{}-", i + 1));
  }
  writer.add_heading("The runs");
  std::set<RunId> described;
  for (const auto& series : report.series) {
    for (const auto& fit : series.fits) {
      if (described.insert(fit.run.id).second) writer.add_run(fit);
    }
  }
  return writer.finish(report.warnings);
}

}  // namespace knudsen
