#include "base/error.hpp"
#include "tests/fitting/ramp_fixture.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

TEST_CASE("The measured sets give SciPy's α and standard error", "[alpha]") {
  const auto [name, alpha, u] = GENERATE(table<std::string, double, double>(
      {{"he000", 0.84974, 0.00399}, {"he050", 0.36173, 0.00118}, {"he100", 0.28404, 0.00053}}));
  const AlphaFit fit = fit_alpha(test::published_ramp(name));
  CHECK(fit.alpha == within(alpha, 2e-4));
  CHECK(fit.u_alpha == within(u, 0.02));
  CHECK(fit.weights == Weights::none);
  CHECK(fit.dof == 29);
}

TEST_CASE("Relative weights, a baseline and a pressure limit agree with SciPy's curve_fit", "[alpha]") {
  const FitData data = test::published_ramp("he100");
  const AlphaFit relative = fit_alpha(data, {.weights = Weights::relative});
  CHECK(relative.alpha == within(0.28547747, 1e-5));
  CHECK(relative.u_alpha == within(0.00145029, 1e-3));

  const AlphaFit offset = fit_alpha(data, {.fit_baseline = true});
  CHECK(offset.alpha == within(0.28339028, 1e-5));
  CHECK(offset.u_alpha == within(0.0008186, 1e-3));
  CHECK(offset.baseline.value_or(Estimate{}).value == within(0.05128134, 1e-3));
  CHECK(offset.baseline.value_or(Estimate{}).u == within(0.04958247, 1e-3));

  const AlphaFit low = fit_alpha(data, {.p_max = 0.5});
  CHECK(low.points.size() == 18);
  CHECK(low.alpha == within(0.28578205, 1e-5));
}

TEST_CASE("Exact points give their α back, above 1 too", "[alpha]") {
  const double alpha = GENERATE(0.001, 0.3, 1.0, 1.7, 30.0);
  const bool baseline = GENERATE(false, true);
  FitData data = test::exact_ramp("Ar", alpha);
  for (Point& point : data.points) point.q += baseline ? 40 : 0;
  CHECK(fit_alpha(data, {.fit_baseline = baseline}).alpha == within(alpha, 1e-4));
}

TEST_CASE("Each point is fitted at its own temperatures and composition", "[alpha]") {
  FitData data = test::exact_ramp("He", 0.4);
  for (Point& point : data.points) {
    point.t_hot = 320 + 5 * point.index;
    point.gas = parse_composition(point.index % 2 == 0 ? "He" : "Ar");
    point.q = test::textbook_flux(point.gas.front().species->name, 0.4, point.p, point.t_hot);
  }
  const AlphaFit fit = fit_alpha(data);
  CHECK(fit.alpha == within(0.4, 1e-5));
  CHECK(fit.conditions.t_hot == Approx(347.5));
  CHECK(fit.conditions.gas.front().fraction == Approx(0.5));
}

TEST_CASE("A wall that accommodates half raises α as 1/α_seen = 1/α + 0.01", "[alpha]") {
  CHECK(fit_alpha(test::exact_ramp("He", 0.5), {.alpha_wall = 0.5}).alpha == within(1 / 1.99, 1e-5));
}

TEST_CASE("Measured weights carry the pressure's error and never shrink below their own size", "[alpha]") {
  FitData data = test::exact_ramp("He", 0.3, {1e-4, 2e-4, 3e-4, 4e-4});
  for (Point& point : data.points) {
    point.u_q = 0.03 * point.q;
    point.u_p = 0.04 * point.p;
  }
  const AlphaFit exact = fit_alpha(data);
  CHECK(exact.weights == Weights::measured);
  CHECK(exact.u_alpha == within(0.3 * 0.05 / 2, 1e-3));

  for (Point& point : data.points) point.q *= point.index % 2 == 0 ? 1.2 : 0.8;
  const AlphaFit scattered = fit_alpha(data);
  CHECK(scattered.chi2_reduced == within(4 * 16 / 3.0, 1e-3));
  CHECK(scattered.u_alpha == within(exact.u_alpha * std::sqrt(scattered.chi2_reduced), 1e-3));

  data.points[0].u_p = data.points[0].u_q = std::nullopt;
  CHECK(fit_alpha(data).weights == Weights::none);
  CHECK_THROWS_WITH(fit_alpha(data, {.weights = Weights::measured}), ContainsSubstring("point 1"));
}

TEST_CASE("A robust fit and an exclusion both withstand a wild point", "[alpha]") {
  std::mt19937_64 engine(1);
  FitData data = test::with_noise(test::exact_ramp("He", 0.3), engine, 0.02);
  data.points.back().q *= 1.5;
  CHECK(fit_alpha(data).alpha > 0.33);
  const AlphaFit robust = fit_alpha(data, {.robust = true});
  CHECK(robust.alpha == within(0.3, 0.005));
  CHECK(robust.u_alpha < 0.001);
  data.points.back().excluded = true;
  CHECK(fit_alpha(data).alpha == within(0.3, 0.002));
}

TEST_CASE("Points that fix no α are refused with the reason", "[alpha]") {
  CHECK_THROWS_AS(fit_alpha(test::exact_ramp("He", 0.3, {})), InputError);
  CHECK_THROWS_WITH(fit_alpha(test::exact_ramp("He", 0.3, {1})), ContainsSubstring("too few points"));
  CHECK_THROWS_WITH(fit_alpha(test::exact_ramp("He", 0.3), {.p_max = 0.02}), ContainsSubstring("1 of 10"));
  CHECK_THROWS_WITH(fit_alpha(test::exact_ramp("He", 0.3, {1, 1, 1}), {.fit_baseline = true}),
                    ContainsSubstring("other pressures"));
  CHECK_FALSE(running_alpha(test::exact_ramp("He", 0.3, {1})));

  const auto [factor, reason] = GENERATE(table<double, std::string>(
      {{-1, "does not rise"}, {0, "does not rise"}, {1000, "continuum limit"}, {1e200, "continuum limit"}}));
  FitData data = test::exact_ramp("Ar", 0.8);
  for (Point& point : data.points) point.q *= factor;
  CHECK_THROWS_AS(fit_alpha(data), FitError);
  CHECK_THROWS_WITH(fit_alpha(data), ContainsSubstring(reason));
}

TEST_CASE("The kinetic fit recovers the α behind direct simulation Monte Carlo fluxes", "[alpha][kinetic]") {
  const auto [gas, p, q, alpha, bias] = GENERATE(
      table<std::string, double, double, double, double>({{"Ar", 1.2025, 29.61, 0.8492, 0.080},
                                                          {"He=0.5,Ar=0.5", 1.2012, 31.92, 0.4197, 0.014},
                                                          {"He", 1.2005, 33.62, 0.2838, 0.008}}));
  const Point point{.p = p, .q = q, .t_hot = 340, .t_cold = 293};
  const FitData data{.gas = parse_composition(gas), .points = {point, point}};
  FitOptions options{.pure_alphas = {{"He", 0.2838}, {"Ar", 0.8492}}};
  CHECK(model_bias(data, fit_alpha(data), options).value_or(1) / alpha == Approx(bias).margin(0.012));
  options.model = Model::kinetic;
  const AlphaFit fit = fit_alpha(data, options);
  CHECK(fit.alpha == within(alpha, 0.012));
  CHECK(fitted_curve(fit, options, {p}).front() == within(q, 1e-6));
}

TEST_CASE("A gas of three components has no kinetic fit and no model bias", "[alpha][kinetic]") {
  FitData data = test::exact_ramp("Ar", 0.5);
  data.gas = parse_composition("He=0.1,Ar=0.8,N2=0.1");
  CHECK_THROWS_AS(fit_alpha(data, {.model = Model::kinetic}), InputError);
  CHECK_FALSE(model_bias(data, fit_alpha(data), {}));
}

}  // namespace
}  // namespace knudsen
