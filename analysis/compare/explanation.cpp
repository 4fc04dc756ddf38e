#include "analysis/compare/explanation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace knudsen {
namespace {

constexpr double ruling_out_sigmas = 3;

using SizedChange = std::function<bool(ComparedRun&, double size)>;

/// The smallest change of the mixture runs, up to `limit` either way, that brings A to 0.
std::optional<double> size_that_closes(const Comparison& comparison, double limit,
                                       const SizedChange& change) {
  const auto overshoots = [&](double size) {
    const auto mixing =
        mixing_if(comparison.compared, [&](ComparedRun& run) { return !run.mixed() || change(run, size); });
    return mixing && mixing->a.value_or(0) * comparison.mixing.a.value_or(0) <= 0;
  };
  for (int halvings = 7; halvings >= 0; --halvings) {
    for (const double sign : {-1.0, 1.0}) {
      double beyond = std::ldexp(sign * limit, -halvings);
      if (!overshoots(beyond)) continue;
      double within = 0;
      while (std::abs(beyond - within) > 1e-3 * std::abs(beyond) + 1e-9 * limit) {
        const double middle = (within + beyond) / 2;
        (overshoots(middle) ? beyond : within) = middle;
      }
      return (within + beyond) / 2;
    }
  }
  return std::nullopt;
}

/// The largest among the mixture runs.
std::optional<double> stated_input(const Comparison& comparison, Source source) {
  if (comparison.unassessed.contains(source)) return std::nullopt;
  std::optional<double> u;
  for (const ComparedRun& run : comparison.compared) {
    if (!run.mixed() || !run.fit || !run.fit->budget) continue;
    for (const BudgetRow& row : run.fit->budget->rows) {
      if (row.source == source) u = std::max(u, row.u_input);
    }
  }
  return u;
}

MundaneCause judged_cause(MundaneCause cause) {
  if (!cause.computed) {
    cause.reason = "the table does not hold what it takes to tell";
  } else if (!cause.needed) {
    cause.ruled_out = true;
    cause.reason = "no size of it can remove the departure";
  } else if (!cause.u) {
    cause.reason = "its uncertainty is not assessed";
  } else {
    const double sigmas = std::abs(*cause.needed) / std::max(*cause.u, 1e-12);
    cause.ruled_out = sigmas > ruling_out_sigmas;
    cause.reason = sigmas < 1000 ? fmt::format("it would take {:.1f} times its uncertainty", sigmas)
                                 : "it would take over 1000 times its uncertainty";
  }
  return cause;
}

const MixingRow& most_mixed_row(const Mixing& mixing) {
  return *std::max_element(mixing.rows.begin(), mixing.rows.end(),
                           [](const MixingRow& a, const MixingRow& b) {
                             return mixedness(a.measured.nominal) < mixedness(b.measured.nominal);
                           });
}

/// As a wrong pumping speed or flow would make it: one factor on a species' amount in every mixture.
MundaneCause composition_cause(const Comparison& comparison) {
  const MixtureAlpha& row = most_mixed_row(comparison.mixing).measured;
  const std::string name(row.gas.front().species->name);
  MundaneCause cause{
      .key = "composition",
      .label = fmt::format("composition: x_{} of {}", name, format_composition(row.nominal, 3))};
  const auto log_factor = size_that_closes(comparison, 8, [&](ComparedRun& run, double size) {
    return change_amounts(run, {{name, std::exp(size)}});
  });
  const double x = row.gas.front().fraction;
  if (log_factor) cause.needed = 1 / (1 + (1 / x - 1) * std::exp(-*log_factor)) - x;
  if (comparison.model && !comparison.unassessed.contains(Source::composition)) cause.u = row.u_fraction;
  cause = judged_cause(std::move(cause));
  if (!log_factor) cause.reason = "no composition can remove the departure";
  return cause;
}

MundaneCause t_hot_cause(const Comparison& comparison) {
  MundaneCause cause{.key = "t_hot",
                     .label = "T_H of the mixture runs",
                     .unit = "K",
                     .u = stated_input(comparison, Source::t_hot)};
  const auto excess = [](const ComparedRun& run) { return run.t_hot.value_or(0) - run.measured.temperature; };
  double least = std::numeric_limits<double>::max();
  for (const ComparedRun& run : comparison.compared) {
    if (run.mixed()) least = std::min(least, excess(run));
  }
  cause.computed = least > 0;
  if (!cause.computed) return judged_cause(std::move(cause));
  cause.needed = size_that_closes(comparison, 0.9 * least, [&](ComparedRun& run, double size) {
    if (run.fit) return change_points(run, [&](Point& point) { point.t_hot += size; });
    run.measured.alpha /= 1 + size / excess(run);
    return true;
  });
  return judged_cause(std::move(cause));
}

/// A wrong zero would make the points miss the origin.
bool points_refute_zero(ComparedRuns runs, double shift) {
  double added_chi2 = 0;
  for (const ComparedRun& run : runs) {
    if (!run.mixed()) continue;
    const auto before = fit_if(*run.fit, [](Point&) {});
    const auto after = fit_if(*run.fit, [&](Point& point) { point.p += shift; });
    if (!before || !after || before->dof < 2) continue;
    added_chi2 += (after->chi2_reduced - before->chi2_reduced) * before->dof / std::pow(before->scale, 2);
  }
  return added_chi2 > 25;
}

MundaneCause zero_cause(const Comparison& comparison) {
  MundaneCause cause{.key = "pressure_zero",
                     .label = "gauge zero: p of the mixture runs",
                     .unit = "Pa",
                     .computed = comparison.model.has_value(),
                     .u = stated_input(comparison, Source::pressure_zero)};
  if (!cause.computed) return judged_cause(std::move(cause));
  double highest = 0;
  for (const ComparedRun& run : comparison.compared) {
    for (const FittedPoint& point : run.fit->fit.points) highest = std::max(highest, point.model.p);
  }
  cause.needed = size_that_closes(comparison, highest, [](ComparedRun& run, double size) {
    return change_points(run, [&](Point& point) { point.p += size; });
  });
  cause = judged_cause(std::move(cause));
  if (!cause.ruled_out && points_refute_zero(comparison.compared, cause.needed.value_or(0))) {
    cause.ruled_out = true;
    cause.reason = "the points would miss the origin";
  }
  return cause;
}

/// The share by which the α of the most even mixture would have to change.
double share_to_theory(const Mixing& mixing) {
  return 1 / (1 + mixing.a.value_or(0) * mixedness(most_mixed_row(mixing).measured.gas)) - 1;
}

MundaneCause model_cause(const Comparison& comparison) {
  const double needed = share_to_theory(comparison.mixing);
  MundaneCause cause{.key = "model", .label = "model: α of the mixtures", .unit = "%", .needed = needed};
  if (comparison.model)
    cause.u = std::abs(needed * comparison.allowances.model / comparison.mixing.a.value_or(1));
  return judged_cause(std::move(cause));
}

MundaneCause drift_cause(const Comparison& comparison) {
  const Mixing& mixing = comparison.mixing;
  const double per_rate = trend_effect(comparison.compared, mixing, &ComparedRun::hours).front();
  if (!comparison.timed() || per_rate <= 0) {
    return {.key = "surface_drift",
            .label = "surface drift: α of the mixtures",
            .unit = "%",
            .needed = share_to_theory(mixing),
            .reason = "the runs have no times in a campaign"};
  }
  MundaneCause cause{.key = "surface_drift",
                     .label = "surface drift, either way",
                     .unit = "1/h",
                     .needed = std::abs(mixing.a.value_or(0)) / per_rate};
  if (const auto& drift = comparison.drift) {
    // A bracketed drift is out of A already.
    cause.u = drift->bracketed ? drift->rate.u : std::abs(drift->rate.value) + drift->rate.u;
  }
  return judged_cause(std::move(cause));
}

}  // namespace

std::vector<MundaneCause> explain_departure(const Comparison& comparison) {
  const Mixing& mixing = comparison.mixing;
  if (!mixing.significant(std::abs(mixing.a.value_or(0)))) return {};
  return {composition_cause(comparison), t_hot_cause(comparison), zero_cause(comparison),
          model_cause(comparison), drift_cause(comparison)};
}

}  // namespace knudsen
