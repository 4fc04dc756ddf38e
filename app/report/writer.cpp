#include "app/report/writer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/assets/embedded.hpp"
#include "app/report/figures.hpp"
#include "app/report/history.hpp"
#include "app/report/markup.hpp"
#include "app/report/methods.hpp"
#include "app/report/results.hpp"
#include "app/report/wording.hpp"
#include "base/clock.hpp"
#include "base/files.hpp"
#include "base/text.hpp"
#include "base/version.hpp"

namespace knudsen {
namespace {

/// The main one first: α against composition, or without mixtures q against p.
std::vector<ReportFigure> series_figures(const ReportSeries& series) {
  std::vector<ReportFigure> figures;
  if (series.comparison) figures = mixing_figures(*series.comparison);
  for (ReportFigure& figure : fit_figures(series)) figures.push_back(std::move(figure));
  for (ReportFigure& figure : figures) {
    figure.figure.simulated = series.simulated;
    figure.caption = series_heading(series) + ". " + figure.caption;
  }
  return figures;
}

/// Each run once, though the demo fits some by two models.
std::map<RunId, const RunFit*> fits_by_run(const Report& report) {
  std::map<RunId, const RunFit*> fits;
  for (const ReportSeries& series : report.series) {
    for (const RunFit& fit : series.fits) fits.emplace(fit.run.id, &fit);
  }
  return fits;
}

/// Writes in the order of reading, which numbers the sections, figures, tables and references.
class ReportWriter {
 public:
  ReportWriter(Database& db, const Report& report, std::filesystem::path folder)
      : db_(db), report_(report), folder_(std::move(folder)) {
    std::ranges::transform(report.series, std::back_inserter(figures_), series_figures);
    std::ranges::transform(report.warnings, std::back_inserter(warnings_), message_prose);
  }

  ReportFiles write() {
    const std::string summary = first_page();
    std::string body = section("Methods");
    body += methods_html(db_, report_, cite_);
    for (std::size_t i = 0; i < report_.series.size(); ++i) body += series_section(i);
    body += history_section();
    body += closing_sections();
    body += appendix();
    ReportFiles files{folder_ / "report.html", folder_ / "tables.tex", figure_files_};
    write_file(files.latex, latex_tables(tables_));
    write_file(files.html,
               fmt::format("<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
                           "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                           "<title>Thermal accommodation coefficients</title>\n<style>\n{}</style>\n"
                           "{}<nav>\n<h2>Contents</h2>\n<ol>\n{}</ol>\n</nav>\n{}</html>\n",
                           embedded_file("app/assets/report.css"), summary, contents_, body));
    return files;
  }

 private:
  /// Keeps the files and labels of several series apart.
  [[nodiscard]] std::string prefix(std::size_t series) const {
    return report_.series.size() == 1 ? "" : fmt::format("{}-", series + 1);
  }

  std::string section(std::string_view heading) {
    const std::string title = html_prose(heading);
    contents_ += fmt::format("<li><a href=\"#section-{}\">{}</a></li>\n", ++sections_, title);
    return fmt::format("<h2 id=\"section-{0}\">{0}.\u2002{1}</h2>\n", sections_, title);
  }

  std::string table(ReportTable table, std::size_t series) {
    table.name.insert(0, prefix(series));
    tables_.push_back(std::move(table));
    return html_table(tables_.back(), static_cast<int>(tables_.size()));
  }

  std::string figure(const ReportFigure& figure, const std::string& prefix) {
    const std::string name = prefix + figure.name;
    write_figure(figure.figure, folder_ / name);
    figure_files_.push_back(folder_ / (name + ".svg"));
    std::string caption = figure.caption;
    for (const std::string_view cited : figure.works) caption += " " + cite_(cited);
    const std::string label = fmt::format("Figure {}.", figure_files_.size());
    return fmt::format(
        "<figure>{}<figcaption><b>{}</b> {}{} <small>{}.pdf</small></figcaption></figure>\n",
        html_image(read_file(figure_files_.back(), std::size_t{1} << 30), label + " " + figure.name), label,
        html_prose(caption), figure.works.empty() ? "" : ".", name);
  }

  static std::string credit(const ReportSeries& series) {
    return fmt::format("<p class=\"{}\">{}</p>\n", series.simulated ? "simulated" : "credit",
                       html_prose(data_credit(series)));
  }

  [[nodiscard]] std::string serious_doubts() const {
    constexpr std::size_t most_shown = 6;
    std::vector<std::string> doubts = warnings_;
    for (const ReportSeries& series : report_.series) {
      for (std::string& doubt : series_doubts(series, true)) {
        if (std::ranges::count(doubts, doubt) == 0) doubts.push_back(std::move(doubt));
      }
    }
    if (doubts.empty()) return html_element("p", "None of the program's checks raises a serious doubt.");
    if (const std::size_t count = doubts.size(); count > most_shown) {
      doubts.resize(most_shown - 1);
      doubts.push_back(
          fmt::format("{} more follow with the results and the exclusions.", count - doubts.size()));
    }
    return html_element("h3", "Serious doubts") + html_list(doubts, "warnings");
  }

  /// α, what its uncertainty leaves out, the verdict, and whose data they are.
  std::string answer(std::size_t index) {
    const ReportSeries& series = report_.series[index];
    std::string html = "<section>\n" + html_element("h3", series_heading(series));
    if (!series.fits.empty()) html += table(results_table(series), index);
    const std::string verdict = verdict_sentence(series);
    html += fmt::format("<p><b>Mixing theory.</b> {}</p>\n",
                        verdict.empty() ? "These runs do not test it." : html_prose(verdict));
    const bool credited =
        index == 0 || (!series.simulated && data_credit(series) == data_credit(report_.series[index - 1]));
    return html + (credited ? "" : credit(series)) + "</section>\n";
  }

  /// The first series stands beside the main figure and above the doubts, so that those are never pushed off.
  std::string first_page() {
    std::string html =
        "<header>\n<h1>Thermal accommodation coefficients</h1>\n" +
        html_element("p", literal(fmt::format("Written by knudsen {} on {}, from {}.", program_version(),
                                              utc_now().substr(0, 10), db_.file().filename().string())));
    html += "<div class=\"columns\">\n" + answer(0);
    html += "<section>\n" + figure(figures_.front().at(0), prefix(0)) + credit(report_.series.front()) +
            "</section>\n</div>\n";
    figures_.front().erase(figures_.front().begin());
    html += serious_doubts() + "<div class=\"columns\">\n";
    for (std::size_t i = 1; i < report_.series.size(); ++i) html += answer(i);
    return html + "</div>\n</header>\n";
  }

  std::string series_section(std::size_t index) {
    const ReportSeries& series = report_.series[index];
    std::string html = section("Results: " + series_heading(series)) + credit(series);
    html += html_list(series_doubts(series, false), "warnings");
    for (ReportTable& detail : detail_tables(series)) html += table(std::move(detail), index);
    html += "<div class=\"columns\">\n";
    for (const ReportFigure& drawn : figures_[index]) html += figure(drawn, prefix(index));
    return html + "</div>\n";
  }

  std::string history_section() {
    const std::vector<std::string> lines = amendments_and_exclusions(db_, fits_by_run(report_));
    return section("Amendments and exclusions") + html_list(warnings_, "warnings") +
           (lines.empty() ? html_element("p", "No run is amended or void, and no point is excluded.")
                          : html_list(lines, "history"));
  }

  std::string closing_sections() {
    std::vector<std::string> works;
    works.reserve(cite_.works.size());
    for (const std::string_view cited : cite_.works)
      works.push_back(fmt::format("[{}] {}.", works.size() + 1, cited));
    const std::string references = section("References") + html_list(works, "references");
    constexpr std::string_view title = "knudsen: measuring and fitting thermal accommodation coefficients";
    return references + section("How to cite knudsen") +
           html_element(
               "p",
               fmt::format("The knudsen authors, “{}”, computer program, version {}. Name the version, since "
                           "the numbers may depend on it.",
                           title, program_version())) +
           html_element(
               "pre",
               fmt::format("@misc{{knudsen,\n  author = {{{{The knudsen authors}}}},\n  title = {{{{{}}}}},\n"
                           "  note = {{Computer program, version {}}}\n}}",
                           title, program_version()));
  }

  std::string appendix() {
    const auto fits = fits_by_run(report_);
    std::string html = section("Appendix: the runs and their traces") +
                       html_list(run_records(db_, fits), "records") + "<div class=\"columns\">\n";
    for (const auto& [id, fit] : fits) {
      const Run& run = fit->run;
      auto trace = trace_figure(db_, run, fit->setup);
      if (!trace) continue;
      trace->figure.simulated = run.simulated;
      trace->caption.insert(
          0, fmt::format("{}Run {}, {}. ", run.simulated ? "SIMULATED: " : "", id, gas_name(run.gas)));
      html += figure(*trace, "");
    }
    return html + "</div>\n";
  }

  Database& db_;
  const Report& report_;
  std::filesystem::path folder_;
  std::vector<std::vector<ReportFigure>> figures_;  // of each series
  std::vector<std::string> warnings_;               // the report's own, as prose
  Citations cite_;
  int sections_ = 0;
  std::string contents_;
  std::vector<ReportTable> tables_;
  std::vector<std::string> figure_files_;
};

}  // namespace

ReportFiles write_report(Database& db, const Report& report, const std::filesystem::path& folder) {
  make_folder(folder);
  return ReportWriter(db, report, folder).write();
}

}  // namespace knudsen
