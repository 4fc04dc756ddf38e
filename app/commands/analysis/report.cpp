#include <fmt/format.h>

#include "app/cli/store_access.hpp"
#include "app/options/model_options.hpp"
#include "app/output/output.hpp"
#include "app/report/writer.hpp"

namespace knudsen {
namespace {

constexpr std::size_t most_runs_in_a_report = 300;

int make_report(const Arguments& arguments) {
  const auto model = arguments.parsed("--model", parse_model);
  Database db = open_notebook(arguments);
  const auto runs = arguments.has("RUN") ? arguments.integers("RUN") : select_runs_to_fit(db, {});
  if (runs.size() > most_runs_in_a_report) {
    throw InputError(fmt::format("a report holds at most {} runs, and there are {}; name those you want",
                                 most_runs_in_a_report, runs.size()));
  }
  const Report report = gather_report(db, runs, model);
  print_warnings(report.warnings);
  const ReportFiles files = write_report(db, report, *arguments.text("--out"));
  if (arguments.json()) {
    print_json({{"report", files.html.string()},
                {"latex", files.latex.string()},
                {"figures", files.figures},
                {"warnings", report.warnings}});
  } else {
    print_line(fmt::format("Wrote {}, with {} figures and the LaTeX tables beside it.", files.html.string(),
                           files.figures.size()));
  }
  return 0;
}

}  // namespace

Command report_command() {
  return {"report",
          Group::analysis,
          "Write a report: one HTML file, with its figures and tables for a paper",
          "knudsen report 1 2 3 --out report",
          {{"RUN", "", "the runs; default all. Each is fitted as it last was, with a budget", false, true},
           {"--out", "DIR", "the folder to write into", true},
           {"--model", "M", "fit every run by this model: 1/q, free-molecular or kinetic"}},
          make_report};
}

}  // namespace knudsen
