#include "base/error.hpp"
#include "physics/flux/forward_model.hpp"
#include "tests/fitting/ramp_fixture.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

/// Points as precise as the simulator's, of one gas by one model, but labelled as `stated`.
FitData precise_ramp(Model truth, const std::string& gas, const std::string& stated, double p_scale = 1) {
  FitData data = test::exact_ramp("He", 1, {0.1, 0.3, 0.6, 0.9, 1.2});
  data.gas = parse_composition(stated);
  data.geometry.shape_stated = true;
  for (Point& point : data.points) {
    point.p *= p_scale;
    point.q = predict_flux(truth, {parse_composition(gas), 340, 293}, {{"He", 0.3}, {"Ar", 0.85}}, point.p);
    point.u_q = 1e-4 * point.q;
  }
  return data;
}

TEST_CASE("The published points give the resistance factors of an independent solver", "[resistance]") {
  const auto [set, model, factor, u] = GENERATE(table<std::string, Model, double, double>({
      {"he000", Model::sherman, 0.95, 0.12},
      {"he100", Model::sherman, 1.06, 0.41},
      {"he050", Model::sherman, 2.44, 0.15},
      {"he000", Model::kinetic, 1.50, 0.19},
      {"he100", Model::kinetic, 1.93, 0.76},
      {"he050", Model::kinetic, 3.33, 0.21},
  }));
  const FitOptions options{
      .model = model, .fit_resistance = true, .pure_alphas = {{"He", 0.2817}, {"Ar", 0.8048}}};
  const Estimate found = fit_alpha(test::published_ramp(set), options).gas_resistance.value_or(Estimate{});
  CAPTURE(set, model);
  CHECK(found.value == Approx(factor).margin(model == Model::sherman ? 0.006 : 0.03));
  CHECK(found.u == Approx(u).margin(0.01));
}

TEST_CASE("As a flat heater's, the published pure gases have the kinetic model's resistance",
          "[resistance]") {
  const auto [set, factor, u] = GENERATE(table<std::string, double, double>(
      {{"he000", 1.03, 0.13}, {"he100", 1.20, 0.47}, {"he050", 2.16, 0.13}}));
  FitData data = test::published_ramp(set);
  data.geometry.shape = Shape::flat;
  data.geometry.size = {11.8e-3, 12e-3, 0.4e-3};
  const FitOptions options{
      .model = Model::kinetic, .fit_resistance = true, .pure_alphas = {{"He", 0.2833}, {"Ar", 0.8374}}};
  const Estimate found = fit_alpha(data, options).gas_resistance.value_or(Estimate{});
  CAPTURE(set);
  // The other solver's heater is a spheroid, whose factor differs from a plate's by some percent.
  CHECK(found.value == within(factor, 0.05));
  CHECK(found.u == within(u, 0.1));
}

TEST_CASE("A free resistance and baseline are found, with the spread of noisy runs as their errors",
          "[resistance]") {
  FitData clean = test::exact_ramp("Ar", 0.8);
  for (Point& point : clean.points) {
    const double inverse_q_c = 1 / test::textbook_flux("Ar", 1, 1e12);
    point.q = 0.5 + 1 / (1 / point.q + 2 * inverse_q_c);
  }
  const FitOptions options{.fit_baseline = true, .fit_resistance = true};
  const AlphaFit exact = fit_alpha(clean, options);
  CHECK(exact.alpha == within(0.8, 1e-4));
  CHECK(exact.gas_resistance.value_or(Estimate{}).value == within(3, 1e-3));
  CHECK(fitted_curve(exact, options, {1.2}).at(0) == within(clean.points.back().q, 1e-6));

  for (Point& point : clean.points) point.u_q = 0.02;
  const AlphaFit stated = fit_alpha(clean, options);
  std::mt19937_64 engine(5);
  std::array<std::vector<double>, 3> found;
  for (int trial = 0; trial < 400; ++trial) {
    const AlphaFit fit = fit_alpha(test::with_noise(clean, engine, 0.02), options);
    found[0].push_back(fit.alpha);
    found[1].push_back(fit.gas_resistance.value_or(Estimate{}).value);
    found[2].push_back(fit.baseline.value_or(Estimate{}).value);
  }
  CHECK(stated.u_alpha == within(standard_deviation(found[0]), 0.1));
  CHECK(stated.gas_resistance.value_or(Estimate{}).u == within(standard_deviation(found[1]), 0.1));
  CHECK(stated.baseline.value_or(Estimate{}).u == within(standard_deviation(found[2]), 0.1));
}

TEST_CASE("With a free resistance, α does not depend on the conductivity", "[resistance]") {
  const FitData data = test::exact_ramp("Ar", 0.8);
  const BudgetInputs inputs{.stated = {{Source::conductivity, {0.05}}}};
  CHECK(uncertainty_budget(data, fit_alpha(data), inputs).u_total > 4e-3);
  CHECK(uncertainty_budget(data, fit_alpha(data, {.fit_resistance = true}), inputs).u_total < 1e-5);
  CHECK_THROWS_AS(fit_alpha(data, {.model = Model::free_molecular, .fit_resistance = true}), InputError);
  CHECK_THROWS_AS(fit_alpha(test::exact_ramp("Ar", 0.8, {0.5, 1}), {.fit_resistance = true}), InputError);
}

TEST_CASE("Swapped gases and a diameter typed as the radius get the resistance warning", "[resistance]") {
  const FitOptions options{.model = GENERATE(Model::sherman, Model::kinetic)};
  const Model truth = GENERATE(Model::sherman, Model::kinetic);
  const auto heavier = test::warnings_of(precise_ramp(truth, "Ar", "He"), options);
  REQUIRE(heavier.size() == 1);
  CHECK_THAT(heavier[0], ContainsSubstring("gas resistance:") &&
                             ContainsSubstring("heavier gas than stated (swapped") &&
                             ContainsSubstring("bath temperature"));
  CHECK(
      test::any_starts_with(test::warnings_of(precise_ramp(truth, "He", "Ar"), options), "gas resistance:"));

  FitData doubled = precise_ramp(truth, "Ar", "Ar");
  doubled.geometry.r_hot *= 2;
  for (Point& point : doubled.points) point.q /= 4;
  const auto warnings = test::warnings_of(doubled, options);
  REQUIRE(warnings.size() == 1);
  // On kinetic fluxes the factor is about 1.3, which a flat heater can nearly show.
  if (truth == Model::sherman) CHECK(warnings[0].starts_with("gas resistance: the points bend 2.25"));
  CHECK_THAT(warnings[0], ContainsSubstring("diameter") && ContainsSubstring("does not describe the points"));
}

TEST_CASE("An imperfect model, a wild point or an offset does not get the resistance warning",
          "[resistance]") {
  const std::string gas = GENERATE("Ar", "He=0.5,Ar=0.5", "He");
  const auto warns = [](const FitData& data, Model model = Model::sherman) {
    return test::any_starts_with(test::warnings_of(data, {.model = model}), "gas resistance");
  };
  CAPTURE(gas);
  for (const double p_scale : {0.1, 1.0, 10.0})
    CHECK_FALSE(warns(precise_ramp(Model::kinetic, gas, gas, p_scale)));
  CHECK_FALSE(warns(precise_ramp(Model::sherman, gas, gas), Model::kinetic));
  FitData wild = precise_ramp(Model::sherman, gas, gas);
  FitData offset = wild;
  wild.points.back().q *= 0.9;
  CHECK_FALSE(warns(wild));
  for (Point& point : offset.points) point.q += 0.5;
  CHECK_FALSE(warns(offset));
}

TEST_CASE("Noise alone seldom gets the resistance warning", "[resistance]") {
  const auto [absolute, share] = GENERATE(table<double, double>({{0.3, 0}, {0, 0.02}}));
  std::mt19937_64 engine(11);
  int warned = 0;
  for (int trial = 0; trial < 500; ++trial) {
    const FitData data = test::with_noise(test::exact_ramp("He", 0.3), engine, absolute, share);
    warned += test::any_starts_with(test::warnings_of(data), "gas resistance") ? 1 : 0;
  }
  CHECK(warned <= 5);
}

TEST_CASE("A χ²_red of 40 is reported, however precise α seems", "[diagnostics]") {
  FitData data = test::exact_ramp("He", 0.3);
  for (Point& point : data.points) {
    point.u_q = 1e-5 * point.q;
    point.q *= 1 + (point.index % 2 == 0 ? 6e-5 : -6e-5);
  }
  CHECK(fit_alpha(data).chi2_reduced == within(40, 0.01));
  const auto warnings = test::warnings_of(data);
  REQUIRE(warnings.size() == 1);
  CHECK(warnings[0].starts_with("excess scatter: the model does not describe the points"));
}

}  // namespace
}  // namespace knudsen
