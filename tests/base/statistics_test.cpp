#include "base/statistics.hpp"

#include <cmath>
#include <random>
#include <vector>

#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

TEST_CASE("the standard error of a correlated series matches the scatter of its means", "[statistics]") {
  const auto [rho, length] = GENERATE(table<double, std::size_t>({{0, 200}, {0.8, 400}, {0.9, 6000}}));
  std::mt19937 random(1);
  std::normal_distribution<double> noise;
  std::vector<double> errors;
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<double> series(length);
    double state = noise(random);
    for (auto& value : series) value = state = rho * state + std::sqrt(1 - rho * rho) * noise(random);
    errors.push_back(correlated_mean(series).u);
  }
  // For a first-order process of unit variance, u² = (1 + ρ) / (1 − ρ) / n.
  CHECK(mean(errors) == within(std::sqrt((1 + rho) / (1 - rho) / static_cast<double>(length)), 0.12));
}

TEST_CASE("the distributions match the printed tables", "[statistics]") {
  CHECK(student_quantile(0.975, 10) == within(2.228, 3e-4));
  CHECK(student_survival(2.228, 10) == within(0.025, 1e-3));
  CHECK(chi_squared_survival(18.307, 10) == within(0.05, 1e-3));
  CHECK(fisher_survival(4.965, 1, 10) == within(0.05, 1e-3));
  CHECK(median(std::vector<double>{4, 1, 9, 2}) == 3);
}

TEST_CASE("the noise of a series is found under a curve and a spike", "[statistics]") {
  std::mt19937 random(1);
  std::normal_distribution<double> noise(0, 0.01);
  std::vector<double> series(5000);
  for (double& value : series) value = noise(random);
  series[100] = 1e6;
  CHECK(robust_deviation(series) == within(0.01, 0.05));
  for (std::size_t i = 0; i < series.size(); ++i) series[i] += 10 * std::exp(-static_cast<double>(i) / 1000);
  CHECK(short_term_noise(series) == within(0.01, 0.05));
}

}  // namespace
}  // namespace knudsen
