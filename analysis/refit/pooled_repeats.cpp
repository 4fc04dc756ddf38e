#include "analysis/refit/pooled_repeats.hpp"

#include <algorithm>
#include <cmath>

#include "base/statistics.hpp"

namespace knudsen {
namespace {

Repeats repeats_by_rank(const RunFit& pooled, int count) {
  std::vector<Point> points = pooled.data.points;
  std::ranges::sort(points, {}, &Point::p);
  std::vector<std::vector<Point>> by_rank(static_cast<std::size_t>(count));
  for (auto step = points.begin(); points.end() - step >= count;) {
    std::ranges::sort(step, step + count, {}, [](const Point& point) { return point.q / point.p; });
    for (auto& repeat : by_rank) repeat.push_back(*step++);
  }
  std::vector<RepeatedAlpha> alphas;
  alphas.reserve(by_rank.size());
  for (const auto& repeat : by_rank) {
    alphas.push_back(fit_run({.run = pooled.run,
                              .setup = pooled.setup,
                              .points = {.points = repeat},
                              .request = {.options = pooled.options, .model_bias = false}})
                         .own);
  }
  return summarise_repeats(alphas);
}

}  // namespace

void allow_for_pooled_repeats(RunFit& fit, int count) {
  const Repeats repeats = repeats_by_rank(fit, count);
  fit.own = {fit.fit.alpha, repeats.u, repeats.dof};
  Budget& budget = fit.budget.value();
  budget.u_total = fit.own.u;
  for (const auto& [source, shift] : shared_shifts(budget))
    budget.u_total = std::hypot(budget.u_total, shift);
  budget.coverage_factor = student_quantile(0.975, fit.own.dof * std::pow(budget.u_total / fit.own.u, 4));
  if (std::abs(fit.model_bias.value_or(0)) < budget.u_total)
    std::erase_if(fit.warnings, [](const std::string& text) { return text.starts_with("model bias:"); });
}

}  // namespace knudsen
