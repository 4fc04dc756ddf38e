#include "app/report/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/compare/repeat_groups.hpp"
#include "analysis/refit/warning_order.hpp"
#include "app/output/fit_output.hpp"
#include "app/report/markup.hpp"
#include "app/report/wording.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

std::vector<RepeatGroup> repeats_among(const ReportSeries& series) {
  RepeatGroups groups;
  for (const RunFit& fit : series.fits) groups.add(fit);
  return groups.repeated();
}

GasResult result_of(const RunFit& fit, const RepeatGroup* repeats) {
  const Budget& budget = fit.budget.value();
  GasResult result{fit.run.gas,   gas_name(fit.run.gas), {fit.run.id},         fit.fit.conditions.t_hot,
                   fit.fit.alpha, budget.u_total,        shared_shifts(budget)};
  if (repeats != nullptr) {
    result.runs = repeats->runs;
    result.alpha = repeats->summary().mean;
    result.u_total = repeats->u_total().value();
    result.contributions = repeats->shared;
  }
  double own_variance = result.u_total * result.u_total;
  for (auto& [source, u] : result.contributions) {
    u = std::abs(u) / static_cast<double>(result.runs.size());
    own_variance -= u * u;
  }
  result.contributions[Source::fit_scatter] = std::sqrt(std::max(own_variance, 0.0));
  return result;
}

/// A pure gas has no composition to assess.
bool lacks_source(const RunFit& fit, Source source) {
  if (source == Source::composition && fit.run.gas.size() == 1) return false;
  return std::ranges::any_of(fit.budget.value().rows,
                             [&](const BudgetRow& row) { return row.source == source && !row.shift; });
}

/// Keeps the first of each kind, which its opening words tell: "run 3: outlier: …".
std::vector<std::string> one_of_each_kind(const std::vector<std::string>& warnings) {
  std::vector<std::string> kept;
  std::map<std::string, int> counts;
  const auto kind_of = [](const std::string& line) {
    const std::size_t start = line.starts_with("run") ? line.find(':') + 1 : 0;
    return line.substr(start, line.find(':', start) - start);
  };
  for (const std::string& warning : warnings) {
    if (++counts[kind_of(warning)] == 1) kept.push_back(warning);
  }
  for (std::string& warning : kept) {
    const int others = counts[kind_of(warning)] - 1;
    if (others > 0) warning += fmt::format(". The results list {} more of this kind", others);
  }
  return kept;
}

bool rests_on_scatter_alone(const RunFit& fit) {
  return std::ranges::none_of(fit.budget.value().rows, [](const BudgetRow& row) {
    return row.shared && row.source != Source::model && row.shift.value_or(0) != 0;
  });
}

}  // namespace

std::vector<GasResult> gas_results(const ReportSeries& series) {
  const std::vector<RepeatGroup> groups = repeats_among(series);
  std::vector<GasResult> results;
  for (const RunFit& fit : series.fits) {
    const auto group = std::ranges::find_if(
        groups, [&](const RepeatGroup& repeats) { return std::ranges::count(repeats.runs, fit.run.id) > 0; });
    if (group == groups.end()) {
      results.push_back(result_of(fit, nullptr));
    } else if (group->runs.front() == fit.run.id) {
      results.push_back(result_of(fit, &*group));
    }
  }
  const auto place = [](const GasResult& result) {
    return std::tuple(result.gas.size(), result.gas.front().species, result.gas.back().species,
                      result.gas.front().fraction);
  };
  std::stable_sort(results.begin(), results.end(),
                   [&](const GasResult& a, const GasResult& b) { return place(a) < place(b); });
  std::map<std::string, int> namesakes;
  for (const GasResult& result : results) ++namesakes[result.name];
  for (GasResult& result : results) {
    if (namesakes[result.name] > 1) result.name += " (" + lowercase(runs_title(result.runs)) + ")";
  }
  return results;
}

std::vector<Source> ranked_sources(const std::vector<GasResult>& results) {
  std::map<Source, double> largest;
  for (const GasResult& result : results) {
    for (const auto& [source, u] : result.contributions)
      largest[source] = std::max(largest[source], u / result.alpha);
  }
  std::vector<Source> ranked;
  ranked.reserve(largest.size());
  for (const auto& [source, share] : largest) ranked.push_back(source);
  std::stable_sort(ranked.begin(), ranked.end(), [&](Source a, Source b) { return largest[a] > largest[b]; });
  return ranked;
}

std::string data_credit(const ReportSeries& series) {
  if (series.simulated) return "Simulated data: nothing here was measured.";
  if (!series.credit.empty()) return literal(series.credit);
  std::vector<RunId> runs;
  std::set<std::string> days;
  bool imported = false;
  for (const RunFit& fit : series.fits) {
    runs.push_back(fit.run.id);
    days.insert(literal(fit.run.started.substr(0, 10)));
    imported = imported || fit.run.origin == RunOrigin::imported;
  }
  if (runs.empty()) return {};
  return fmt::format("Data: {} of this work, {} {}.", lowercase(runs_title(runs)),
                     imported ? "stored" : "measured", span_text(*days.begin(), *days.rbegin()));
}

std::string omissions(const ReportSeries& series) {
  std::vector<std::string> always;
  std::vector<std::string> sometimes;
  for (const SourceInfo& info : all_sources()) {
    const auto lacks = [&](const RunFit& fit) { return lacks_source(fit, info.source); };
    const auto assesses = [&](const RunFit& fit) {
      return !lacks(fit) && (info.source != Source::composition || fit.run.gas.size() > 1);
    };
    if (std::ranges::any_of(series.fits, lacks)) {
      (std::ranges::any_of(series.fits, assesses) ? sometimes : always).push_back(source_name(info.source));
    } else if (info.source == Source::composition && series.comparison &&
               series.comparison->unassessed.contains(info.source)) {
      always.emplace_back("the pumping speeds behind the composition");
    }
  }
  std::string text;
  if (!always.empty())
    text += fmt::format("Not assessed, and so left out of the total: {}. ", listed(always));
  if (!sometimes.empty()) text += fmt::format("Left out in some runs: {}. ", listed(sometimes));
  const Model model = series.fits.at(0).options.model;
  if (model == Model::kinetic)
    return with_symbols(text.empty() ? "Every source of the budget is assessed." : trim(text));
  double bias = 0;
  for (const RunFit& fit : series.fits) {
    const double difference = fit.model_bias.value_or(0);
    bias = std::max(bias, std::abs(difference / (fit.fit.alpha - difference)));
  }
  return with_symbols(text) +
         fmt::format("The total leaves out the error of the {}{}.", model_title(model),
                     bias == 0 ? ""
                               : fmt::format(", which differs from the kinetic one by up to {:.2g}\u00A0%",
                                             100 * bias));
}

std::string verdict_sentence(const ReportSeries& series) {
  if (!series.comparison) return {};
  const Mixing& mixing = series.comparison->mixing;
  std::string verdict = message_prose(verdict_text(mixing));
  if (!mixing.a || !mixing.u_a) return verdict;
  return fmt::format("{} Here $A = {}$ in $α/α_{{mix}} = 1 + A x(1 − x)$.", verdict,
                     replace_all(plus_minus(*mixing.a, *mixing.u_a), "-", "−"));
}

std::vector<std::string> series_doubts(const ReportSeries& series, bool only_serious) {
  std::vector<std::string> warnings = RunWarnings(series.fits).lines(only_serious);
  const std::vector<std::string> of_repeats = repeat_warnings(repeats_among(series));
  warnings.insert(warnings.end(), of_repeats.begin(), of_repeats.end());
  if (series.comparison) {
    std::ranges::copy_if(series.comparison->warnings, std::back_inserter(warnings),
                         [&](const std::string& line) {
                           return series.fits.empty() ||
                                  !(line.starts_with("run") || line.starts_with("disagreeing repeats:"));
                         });
  }
  if (only_serious) warnings = one_of_each_kind(warnings);
  RunStatements ours;
  for (const RunFit& fit : series.fits) {
    if (fit.run.reference_geometry)
      ours.add("no sizes were stated, so those of the reference rig are assumed.", fit.run.id);
    if (rests_on_scatter_alone(fit))
      ours.add("no calibration is assessed, so the true uncertainty is larger than the total given.",
               fit.run.id);
  }
  std::vector<std::string> doubts;
  std::ranges::transform(warnings, std::back_inserter(doubts), message_prose);
  for (std::string& line : ours.lines()) doubts.push_back(std::move(line));
  return doubts;
}

}  // namespace knudsen
