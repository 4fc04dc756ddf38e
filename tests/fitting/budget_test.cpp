#include "fitting/uncertainty/budget.hpp"

#include <functional>

#include "base/error.hpp"
#include "tests/fitting/ramp_fixture.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

BudgetRow budget_row_of(const Budget& budget, Source source) {
  return *std::find_if(budget.rows.begin(), budget.rows.end(),
                       [&](const BudgetRow& row) { return row.source == source; });
}

double relative_shift(const FitData& data, const BudgetInputs& inputs, Source source) {
  const AlphaFit fit = fit_alpha(data);
  return budget_row_of(uncertainty_budget(data, fit, inputs), source).shift.value_or(NAN) / fit.alpha;
}

TEST_CASE("In the free-molecular limit the sensitivities are those of α ∝ P √T_C/(A p ΔT)", "[budget]") {
  const auto [source, stated, expected] = GENERATE(table<Source, Stated, double>({
      {Source::pressure_span, {0.0015}, -0.0015},
      {Source::area, {0.02, true}, -0.02},
      {Source::area, {3.079e-6}, -0.01},
      {Source::voltage, {1e-4}, 1e-4},
      {Source::shunt, {1e-4}, 1e-4},
      {Source::t_hot, {0.5}, -0.5 / 47},
      {Source::t_cold, {0.1}, 0.1 / 47 + 0.05 / 293},
      {Source::alpha_wall, {0.05}, -0.3 * 0.01 * 0.05},
      {Source::pressure_zero, {1e-6}, 1e-6 * 6e-4 / 14e-8},  // Σp / Σp²
  }));
  const FitData data = test::exact_ramp("He", 0.3, {1e-4, 2e-4, 3e-4});
  CHECK(relative_shift(data, {{{source, stated}}}, source) == within(expected, 0.002));
}

TEST_CASE("Each row equals the change of α when the data really are altered", "[budget]") {
  using Change = std::function<void(FitData&, Point&, double)>;
  const auto [source, u, change] = GENERATE(table<Source, double, Change>({
      {Source::t_hot, 0.5, [](FitData&, Point& point, double e) { point.t_hot += e; }},
      {Source::t_cold, 0.5, [](FitData&, Point& point, double e) { point.t_cold += e; }},
      {Source::pressure_span, 0.01, [](FitData&, Point& point, double e) { point.p *= 1 + e; }},
      {Source::vacuum_power, 1e-5, [](FitData&, Point& point, double e) { point.q -= e / 3.079e-4; }},
      {Source::r_hot, 1e-4, [](FitData& data, Point&, double e) { data.geometry.r_hot = 4.95e-3 + e; }},
      {Source::r_cold, 1e-3, [](FitData& data, Point&, double e) { data.geometry.r_cold = 49.5e-3 + e; }},
      {Source::composition, 0.01,
       [](FitData& data, Point&,
          double e) { data.gas = {{&species_named("He"), 0.5 + e}, {&species_named("Ar"), 0.5 - e}}; }},
  }));
  const auto altered = [](const Change& alter, double error) {
    FitData data = test::published_ramp("he050");
    for (Point& point : data.points) alter(data, point, error);
    return fit_alpha(data).alpha;
  };
  const double expected = (altered(change, u) - altered(change, -u)) / 2 / altered(change, 0);
  CHECK(relative_shift(test::published_ramp("he050"), {{{source, {u}}}}, source) == within(expected, 0.01));
}

TEST_CASE("An error in V or I also moves a T_H that comes from V/I", "[budget]") {
  const FitData data = test::exact_ramp("He", 0.3, {1e-4, 2e-4});
  const BudgetInputs inputs{{{Source::voltage, {1e-4}}, {Source::shunt, {1e-4}}}, 329};
  CHECK(relative_shift(data, inputs, Source::voltage) == within(1e-4 * (1 - 7), 0.002));
  CHECK(relative_shift(data, inputs, Source::shunt) == within(1e-4 * (1 + 7), 0.002));
}

TEST_CASE("Transpiration counts only where it was corrected for", "[budget]") {
  FitData data = test::exact_ramp("He", 0.3, {1e-4, 2e-4});
  const BudgetInputs inputs{{{Source::transpiration, {0.1}}}};
  CHECK(std::isnan(relative_shift(data, inputs, Source::transpiration)));
  for (Point& point : data.points) point.transpiration = 1 / 1.04;
  CHECK(relative_shift(data, inputs, Source::transpiration) == within(0.004, 0.002));
}

TEST_CASE("The budget is ranked, and lists what nobody assessed", "[budget]") {
  const FitData data = test::published_ramp("he100");
  const AlphaFit fit = fit_alpha(data);
  const Budget bare = uncertainty_budget(data, fit, {});
  CHECK(bare.u_total == Approx(fit.u_alpha));
  CHECK(bare.dof == Approx(29));
  CHECK(bare.coverage_factor == within(2.045, 1e-3));
  CHECK(std::count_if(bare.rows.begin(), bare.rows.end(), [](const auto& row) { return !row.shift; }) == 14);

  const Budget budget =
      uncertainty_budget(data, fit, {{{Source::area, {0.02, true}}, {Source::pressure_span, {0.0015}}}});
  CHECK(budget.rows[0].source == Source::area);
  CHECK(budget.rows[1].source == Source::fit_scatter);
  CHECK(budget.rows[2].source == Source::pressure_span);
  CHECK(budget.high - fit.alpha == within(1.96 * budget.u_total, 1e-3));
  CHECK_THROWS_AS(uncertainty_budget(data, fit, {{{Source::area, {0.02}}}}), InputError);
}

TEST_CASE("The kinetic model's own error is a row that vanishes in free flight", "[budget]") {
  const FitData data = test::published_ramp("he000");
  const auto share_of_alpha = [&](double p_max) {
    const AlphaFit fit = fit_alpha(data, {.model = Model::kinetic, .p_max = p_max});
    const BudgetRow row = budget_row_of(uncertainty_budget(data, fit, {}), Source::model);
    CHECK(row.shared);
    return row.shift.value() / fit.alpha;
  };
  // The particle simulations differ from the model by about 0.6 % at 1.2 Pa.
  CHECK(share_of_alpha(2) == within(-0.006, 0.25));
  CHECK(std::abs(share_of_alpha(0.02)) < 2e-4);

  const AlphaFit fit = fit_alpha(data, {.model = Model::kinetic});
  const double u_total = uncertainty_budget(data, fit, {}).u_total;
  CHECK(u_total > 1.3 * fit.u_alpha);
  CHECK(monte_carlo(data, fit, {}, 2500, 5).u == within(u_total, 0.05));
  for (const BudgetRow& row : uncertainty_budget(data, fit_alpha(data), {}).rows)
    CHECK(row.source != Source::model);
}

TEST_CASE("Monte Carlo bears out the budget, and its seed fixes it", "[budget]") {
  const auto options = GENERATE(FitOptions{}, FitOptions{.fit_baseline = true, .robust = true},
                                FitOptions{.model = Model::kinetic, .weights = Weights::relative});
  const FitData data = test::published_ramp("he000");
  const AlphaFit fit = fit_alpha(data, options);
  const BudgetInputs inputs{
      {{Source::area, {0.004, true}}, {Source::t_hot, {0.2}}, {Source::conductivity, {0.02}}}};
  const Budget budget = uncertainty_budget(data, fit, inputs);
  const MonteCarlo trials = monte_carlo(data, fit, inputs, 2500, 5);
  CHECK(trials.u == within(budget.u_total, 0.05));
  CHECK(trials.mean == Approx(fit.alpha).margin(0.1 * budget.u_total));
  CHECK(trials.high - trials.low == within(3.92 * budget.u_total, 0.06));
  CHECK_FALSE(monte_carlo_warning(budget, trials));
  CHECK(monte_carlo(data, fit, inputs, 100, 5).u == monte_carlo(data, fit, inputs, 100, 5).u);
  CHECK(monte_carlo(data, fit, inputs, 100, 5).u != monte_carlo(data, fit, inputs, 100, 6).u);
}

}  // namespace
}  // namespace knudsen
