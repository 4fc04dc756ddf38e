#include "fitting/comparison/mixing.hpp"

#include "base/error.hpp"
#include "fitting/comparison/drift.hpp"
#include "fitting/comparison/global.hpp"
#include "physics/flux/forward_model.hpp"
#include "tests/fitting/ramp_fixture.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

Composition helium_in_argon(double x) {
  return normalised_composition({{&species_named("He"), x}, {&species_named("Ar"), 1 - x}});
}

double helium_weight(double x) { return x / (x + (1 - x) * std::sqrt(4.002602 / 39.948)); }

/// The theory for α_He = 0.3 and α_Ar = 0.85, times 1 + A·x(1−x).
std::vector<MixtureAlpha> bent_theory(const std::vector<double>& fractions, double a,
                                      std::optional<double> share = {}) {
  std::vector<MixtureAlpha> rows;
  for (const double x : fractions) {
    const double alpha = (0.85 - 0.55 * helium_weight(x)) * (1 + a * x * (1 - x));
    rows.push_back({.nominal = helium_in_argon(x), .gas = helium_in_argon(x), .alpha = alpha});
    if (share) rows.back().u_alpha = *share * alpha;
  }
  return rows;
}

TEST_CASE("The published α lie 14 % below the theory at 50 % He", "[mixing]") {
  const std::array alphas{0.8492, 0.6571, 0.5535, 0.4788, 0.4165, 0.3610,
                          0.3419, 0.3304, 0.3047, 0.2940, 0.2838};
  std::vector<MixtureAlpha> rows;
  for (const double alpha : alphas) {
    const Composition gas = helium_in_argon(static_cast<double>(rows.size()) / 10);
    rows.push_back({.nominal = gas, .gas = gas, .alpha = alpha});
  }
  const Mixing mixing = compare_with_mixing_theory(rows);
  CHECK(mixing.rows.at(5).alpha_theory == Approx(0.4197).margin(5e-5));
  CHECK(mixing.rows.at(5).ratio == Approx(0.860).margin(5e-4));
  CHECK(mixing.a.value_or(0) == Approx(-0.442).margin(5e-4));
  CHECK(mixing.verdict == MixingVerdict::below);
}

TEST_CASE("A ratio's uncertainty holds the pure gases' errors but not a common scale", "[mixing]") {
  std::vector<MixtureAlpha> rows = bent_theory({0, 0.5, 1}, 0, 0.01);
  const double w = helium_weight(0.5);
  const double theory = 0.3 * w + 0.85 * (1 - w);
  const double u_theory = 0.01 * std::hypot(0.3 * w, 0.85 * (1 - w));
  const double u_ratio = std::hypot(0.01, u_theory / theory);
  CHECK(mixing_theory(compare_with_mixing_theory(rows), helium_in_argon(0.5)).u == within(u_theory, 1e-4));

  for (MixtureAlpha& row : rows) row.shared[Source::area] = 0.05 * row.alpha;
  const Mixing mixing = compare_with_mixing_theory(rows);
  CHECK(mixing.rows[1].u_total.value_or(0) == within(theory * std::hypot(0.01, 0.05), 1e-4));
  CHECK(mixing.rows[1].u_theory.value_or(0) == within(std::hypot(u_theory, 0.05 * theory), 1e-4));
  CHECK(mixing.rows[1].u_ratio.value_or(0) == within(u_ratio, 1e-4));
  CHECK(mixing.rows[0].u_ratio.value_or(1) == Approx(0).margin(1e-12));
  CHECK(mixing.u_a.value_or(0) == within(4 * u_ratio, 1e-4));
  CHECK(mixing.verdict == MixingVerdict::consistent);
}

TEST_CASE("An error in the composition moves the theory", "[mixing]") {
  std::vector<MixtureAlpha> rows = bent_theory({0, 0.5, 1}, 0, 1e-7);
  rows[1].u_fraction = 0.01;
  const double expected = 0.55 * (helium_weight(0.505) - helium_weight(0.495));
  CHECK(compare_with_mixing_theory(rows).rows[1].u_theory.value_or(0) == within(expected, 1e-3));
}

TEST_CASE("u_A is the spread of A over noisy campaigns", "[mixing]") {
  const auto fractions = GENERATE(std::vector{0.0, 0.2, 0.5, 0.8, 1.0}, std::vector{0.1, 0.3, 0.5, 0.7, 0.9});
  const std::vector<MixtureAlpha> exact = bent_theory(fractions, -0.3, 0.005);
  std::mt19937_64 engine(2);
  std::normal_distribution<double> normal;
  std::vector<double> found;
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<MixtureAlpha> rows = exact;
    for (MixtureAlpha& row : rows) row.alpha *= 1 + 0.005 * normal(engine);
    found.push_back(compare_with_mixing_theory(rows).a.value_or(0));
  }
  CHECK(compare_with_mixing_theory(exact).u_a.value_or(0) == within(standard_deviation(found), 0.12));
}

TEST_CASE("Without pure gases the end members are fitted, if the mixtures allow", "[mixing]") {
  const Mixing mixing = compare_with_mixing_theory(bent_theory({0.2, 0.4, 0.6, 0.8}, 0.2, 0.0001));
  CHECK(mixing.ends.at(0).fitted);
  CHECK(mixing.ends.at(0).alpha == within(0.3, 1e-5));
  CHECK(mixing.ends.at(1).alpha == within(0.85, 1e-5));
  CHECK(mixing.a.value_or(0) == within(0.2, 1e-4));
  CHECK(mixing.verdict == MixingVerdict::above);

  const Mixing no_spare = compare_with_mixing_theory(bent_theory({0.5, 1}, 0));
  CHECK(no_spare.ends.at(1).alpha == within(0.85, 1e-5));
  CHECK(no_spare.verdict == MixingVerdict::undecided);
  CHECK_FALSE(compare_with_mixing_theory(bent_theory({0, 1}, 0)).a);
  CHECK_THROWS_AS(compare_with_mixing_theory(bent_theory({0.5, 0.5}, 0)), InputError);
}

TEST_CASE("Repeats are averaged, and a zigzag is a departure too", "[mixing]") {
  std::vector<MixtureAlpha> rows = bent_theory({1, 0.3, 0.7, 0.7, 0}, 0, 0.002);
  rows[1].alpha *= 1.05;
  rows[2].alpha *= 0.97;
  rows[3].alpha *= 0.97;
  const Mixing mixing = compare_with_mixing_theory(rows);
  REQUIRE(mixing.rows.size() == 4);
  CHECK(mixing.rows[2].members == std::vector<std::size_t>{2, 3});
  CHECK(mixing.verdict == MixingVerdict::irregular);
}

TEST_CASE("A drift is measured by the gases that come back, within each campaign", "[mixing]") {
  const auto run = [](std::int64_t campaign, const std::string& gas, double hours, double alpha) {
    return TimedAlpha{campaign, gas, hours, {alpha * std::exp(0.005 * hours), 1e-4 * alpha}};
  };
  std::vector runs{run(1, "Ar", 0, 0.85), run(1, "He", 1, 0.3), run(2, "Ar", 2, 0.7)};
  CHECK_FALSE(fit_drift(runs));
  runs.push_back(run(1, "He", 2, 0.3));
  CHECK_FALSE(fit_drift(runs).value_or(Drift{.bracketed = true}).bracketed);
  runs.push_back(run(1, "Ar", 4, 0.85));
  const Drift drift = fit_drift(runs).value_or(Drift{});
  CHECK((drift.bracketed && drift.significant));
  CHECK(drift.rate.value == within(0.005, 1e-9));
  CHECK(drift.rate.u == within(1e-4 * std::sqrt(2) / 4, 0.02));
  runs.back().alpha.value = 2.7;  // a wrong run, not a drift
  CHECK_FALSE(fit_drift(runs));
}

struct GlobalCase {
  std::vector<FitData> runs;
  FitOptions options;

  [[nodiscard]] GlobalFit solve() const {
    std::vector<AlphaFit> fits;
    fits.reserve(runs.size());
    std::vector<GlobalMember> members;
    for (const FitData& run : runs)
      members.push_back({&run, &fits.emplace_back(fit_alpha(run, options)), &options});
    return fit_global(members);
  }
};

TEST_CASE("A global fit of pure gases is their own fits side by side", "[global]") {
  const GlobalFit global = GlobalCase{{test::published_ramp("he100"), test::published_ramp("he000")}}.solve();
  CHECK(global.alphas.at(0).value == within(0.28404, 2e-4));
  CHECK(global.alphas.at(1).value == within(0.84974, 2e-4));
  CHECK(global.covariance[0][1] == Approx(0).margin(1e-12));
  CHECK(global.dof == 58);
  CHECK(GlobalCase{{test::published_ramp("he000")}}.solve().alphas.at(0).u == within(0.00399, 0.02));
}

TEST_CASE("A global fit finds each species' α from mixtures alone", "[global]") {
  const Model model = GENERATE(Model::sherman, Model::kinetic);
  GlobalCase mixtures{.options = {.model = model, .fit_baseline = true}};
  for (const double x : {0.2, 0.7}) {
    FitData& run = mixtures.runs.emplace_back(test::exact_ramp("He", 1, {0.1, 0.4, 0.8, 1.2}));
    run.gas = helium_in_argon(x);
    for (Point& point : run.points) {
      point.q = 10 * x + predict_flux(model, {run.gas, 340, 293}, {{"He", 0.3}, {"Ar", 0.85}}, point.p);
    }
  }
  const GlobalFit global = mixtures.solve();
  CHECK(global.alphas.at(0).value == within(0.3, 0.003));
  CHECK(global.alphas.at(1).value == within(0.85, 0.003));
  CHECK(global.covariance[0][1] <= 0);
  mixtures.runs.pop_back();
  CHECK_THROWS_AS(mixtures.solve(), InputError);
}

TEST_CASE("The measured mixture departs from one α per species", "[global]") {
  const GlobalFit global = GlobalCase{{test::published_ramp("he000"), test::published_ramp("he050"),
                                       test::published_ramp("he100")}}
                               .solve();
  CHECK(global.runs.at(1).departs);
  CHECK(global.runs.at(1).residuals.back() < -1);
}

}  // namespace
}  // namespace knudsen
