// What a series found, what puts that in doubt, and its tables.
#pragma once

#include "app/report/content.hpp"
#include "app/report/table.hpp"

namespace knudsen {

/// One run, or the mean of repeats.
struct GasResult {
  Composition gas;
  std::string name;  // of the gas, with what tells it from the series' other results of that gas
  std::vector<RunId> runs;
  double t_hot = 0;  // K
  double alpha = 0;
  double u_total = 0;
  /// They add up to u_total in quadrature. Source::fit_scatter stands for all that a repeat draws anew.
  std::map<Source, double> contributions;
};

/// The pure gases first.
std::vector<GasResult> gas_results(const ReportSeries& series);
/// The sources that any of them has assessed, the largest share of α first.
std::vector<Source> ranked_sources(const std::vector<GasResult>& results);

// All text is prose; see markup.hpp.

/// Whose data they are.
std::string data_credit(const ReportSeries& series);
/// What the total uncertainties leave out.
std::string omissions(const ReportSeries& series);
/// On the mixing theory; empty without mixtures.
std::string verdict_sentence(const ReportSeries& series);
/// The most serious first. With `only_serious`, one of each kind stands for the rest.
std::vector<std::string> series_doubts(const ReportSeries& series, bool only_serious);

/// α per gas with its total uncertainty. The series has fits.
ReportTable results_table(const ReportSeries& series);
/// The budget, the conditions, the fits and the mixing theory, as far as the series has them.
std::vector<ReportTable> detail_tables(const ReportSeries& series);

}  // namespace knudsen
