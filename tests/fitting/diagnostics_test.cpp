#include "fitting/alpha/residual_tests.hpp"
#include "fitting/comparison/repeats.hpp"
#include "tests/fitting/ramp_fixture.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

using test::any_starts_with;
using test::warnings_of;

FitData quiet_helium_ramp() {
  std::mt19937_64 engine(7);
  return test::with_noise(test::exact_ramp("He", 0.3), engine, 0.01);
}

TEST_CASE("Of the measured sets, only the mixture bends away from the model", "[diagnostics]") {
  CHECK(any_starts_with(warnings_of(test::published_ramp("he050")),
                        "gas resistance: the points bend 2.44 ± 0.15"));
  for (const char* pure : {"he000", "he100"}) {
    CHECK_FALSE(any_starts_with(warnings_of(test::published_ramp(pure)), "systematic"));
    CHECK_FALSE(any_starts_with(warnings_of(test::published_ramp(pure)), "gas resistance"));
  }
}

TEST_CASE("Clean and exact ramps raise no warning", "[diagnostics]") {
  CHECK(warnings_of(quiet_helium_ramp()).empty());
  CHECK(warnings_of(test::exact_ramp("Ar", 0.85)).empty());
}

TEST_CASE("Noise alone stays within the false-alarm rate, however it grows with q", "[diagnostics]") {
  const auto [absolute, share] = GENERATE(table<double, double>({{0.05, 0}, {0, 0.01}, {0.02, 0.005}}));
  const bool measured = GENERATE(false, true);
  FitData clean = test::exact_ramp("He", 0.3);
  for (Point& point : clean.points) {
    point.direction = point.index % 2 == 0 ? 1 : -1;
    if (measured) point.u_q = std::hypot(absolute, share * point.q);
  }
  std::mt19937_64 engine(3);
  int systematic = 0;
  int outliers = 0;
  int hysteresis = 0;
  for (int trial = 0; trial < 1000; ++trial) {
    const FitData data = test::with_noise(clean, engine, absolute, share);
    const ResidualFindings findings = test_residuals(data, fit_alpha(data));
    systematic += findings.bend || findings.offset;
    outliers += !findings.outliers.empty();
    hysteresis += findings.hysteresis;
  }
  constexpr int allowed = 18;  // the 99th percentile of a count whose mean is 10
  CHECK(systematic <= allowed);
  CHECK(outliers <= allowed);
  CHECK(hysteresis <= allowed);
}

TEST_CASE("A wild point is named, wherever it lies", "[diagnostics]") {
  const int index = GENERATE(1, 5, 10);
  FitData data = quiet_helium_ramp();
  data.points.at(static_cast<std::size_t>(index - 1)).q += 1;
  const auto warnings = warnings_of(data);
  REQUIRE(warnings.size() == 1);
  CHECK(any_starts_with(warnings, "outlier: point " + std::to_string(index) + " "));
}

TEST_CASE("An offset is reported unless it is fitted or within the baseline's own noise", "[diagnostics]") {
  FitData data = quiet_helium_ramp();
  for (Point& point : data.points) {
    point.q += 0.2;
    point.u_q = 0.01;
  }
  CHECK(any_starts_with(warnings_of(data), "systematic residuals: the points miss the origin"));
  CHECK(warnings_of(data, {.fit_baseline = true}).empty());
  for (Point& point : data.points) point.u_baseline = 0.2 * data.geometry.area;
  CHECK_FALSE(any_starts_with(warnings_of(data), "systematic"));
}

TEST_CASE("Hysteresis and unsettled points are reported", "[diagnostics]") {
  FitData data = quiet_helium_ramp();
  for (Point& point : data.points) point.direction = point.index % 2 == 0 ? 1 : -1;
  CHECK(warnings_of(data).empty());
  for (Point& point : data.points) point.q *= 1 + 0.01 * point.direction;
  data.points[3].settled = false;
  CHECK(any_starts_with(warnings_of(data), "hysteresis"));
  CHECK(any_starts_with(warnings_of(data), "unsettled: the fit includes point 4,"));
}

TEST_CASE("Uncertainties that only some points carry are not dropped in silence", "[diagnostics]") {
  FitData data = quiet_helium_ramp();
  data.points[2].*GENERATE(&Point::u_p, &Point::u_q) = 0.01;
  CHECK(any_starts_with(warnings_of(data), "unweighted"));
}

TEST_CASE("The limits of the models are reported", "[diagnostics]") {
  CHECK(any_starts_with(warnings_of(test::exact_ramp("He", 1.2)), "alpha above 1"));
  const std::string far = "far from the free-molecular regime";
  CHECK(any_starts_with(warnings_of(test::exact_ramp("Ar", 0.85), {.model = Model::free_molecular}), far));
  const auto transitional = warnings_of(test::exact_ramp("Ar", 0.85, {0.1, 1, 10, 100}));
  CHECK(any_starts_with(transitional, far));
  CHECK_FALSE(any_starts_with(transitional, "convection"));
  CHECK(any_starts_with(warnings_of(test::exact_ramp("Ar", 0.85, {0.1, 1, 10, 2e4})), "convection"));
  CHECK(model_bias_warning(0.85, 0.05, 0.004));
  CHECK_FALSE(model_bias_warning(0.85, 0.005, 0.004));
  CHECK_FALSE(model_bias_warning(0.85, -0.02, 0.03));
}

TEST_CASE("Repeats give their mean and standard error, and say when they disagree", "[diagnostics]") {
  std::vector<RepeatedAlpha> runs{{0.82, 0.001, 9}, {0.85, 0.001, 9}, {0.88, 0.001, 9}};
  const Repeats apart = summarise_repeats(runs);
  CHECK(apart.mean == Approx(0.85));
  CHECK(apart.standard_error.value_or(0) == Approx(0.03 / std::sqrt(3)));
  CHECK(apart.u == Approx(0.03 / std::sqrt(3)));
  CHECK(apart.disagree);
  for (RepeatedAlpha& run : runs) run.u = 0.06;
  const Repeats together = summarise_repeats(runs);
  CHECK(together.u == Approx(0.06 / std::sqrt(3)));
  CHECK_FALSE(together.disagree);
}

}  // namespace
}  // namespace knudsen
