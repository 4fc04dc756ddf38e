#include "fitting/reduction/plateaus.hpp"

#include <cmath>
#include <random>

#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

/// A staircase seen through first-order lags; the power is 20 mW + 8 mW/Pa.
struct Staircase {
  std::vector<double> levels{0, 0.0125, 0.05, 0.3, 0.6, 1.2, 0.6, 0};
  int hold = 300;  // samples, a second apart
  double pressure_lag = 10;
  double power_lag = 15;
  double noise = 0;  // Pa, and the same share of the power's range
  double relative_noise = 0;
  double digit = 0;  // Pa
  unsigned seed = 1;
};

struct StaircaseLog {
  std::vector<double> time, pressure, power;

  explicit StaircaseLog(const Staircase& stairs) {
    std::mt19937 engine(stairs.seed);
    std::normal_distribution<double> normal;
    double p = stairs.levels.front();
    double felt = p;
    for (const double level : stairs.levels) {
      for (int i = 0; i < stairs.hold; ++i) {
        p += (level - p) / stairs.pressure_lag;
        felt += (p - felt) / stairs.power_lag;
        const double reading = p + std::hypot(stairs.noise, stairs.relative_noise * p) * normal(engine);
        time.push_back(static_cast<double>(time.size()));
        pressure.push_back(stairs.digit > 0 ? stairs.digit * std::round(reading / stairs.digit) : reading);
        power.push_back(0.02 + 0.008 * (felt + stairs.noise * normal(engine)));
      }
    }
  }

  [[nodiscard]] std::vector<Plateau> plateaus(const PlateauOptions& options = {}) const {
    return find_plateaus(time, pressure, power, options);
  }
};

TEST_CASE("every step of a staircase is found once, after it has settled", "[plateaus]") {
  Staircase stairs = GENERATE(
      Staircase{}, Staircase{.noise = 5e-4}, Staircase{.noise = 1e-4, .relative_noise = 0.01},
      Staircase{.noise = 1e-4, .digit = 1e-3}, Staircase{.hold = 12, .pressure_lag = 1, .power_lag = 1});
  stairs.seed = GENERATE(range(1U, 9U));
  CAPTURE(stairs.noise, stairs.relative_noise, stairs.digit, stairs.hold, stairs.seed);
  const auto plateaus = StaircaseLog(stairs).plateaus();
  REQUIRE(plateaus.size() == stairs.levels.size());
  for (std::size_t i = 0; i < plateaus.size(); ++i) {
    CHECK(plateaus[i].pressure == Approx(stairs.levels[i]).epsilon(4e-3).margin(6e-4));
    CHECK((plateaus[i].power - 0.02) / 0.008 == Approx(stairs.levels[i]).epsilon(1e-3).margin(3e-4));
    CHECK(plateaus[i].start > static_cast<double>(i) * stairs.hold);
    CHECK(plateaus[i].end < static_cast<double>(i + 1) * stairs.hold);
    CHECK(plateaus[i].settled);
  }
}

TEST_CASE("a spike or a brief disturbance does not split a plateau", "[plateaus]") {
  StaircaseLog log({.levels = {0, 0.5, 1}, .noise = 2e-4});
  log.pressure[420] = 5;
  for (std::size_t i = 780; i < 790; ++i) log.pressure[i] += 0.2;
  const auto plateaus = log.plateaus();
  REQUIRE(plateaus.size() == 3);
  CHECK(plateaus[2].start >= 790);
}

TEST_CASE("a steady sweep has no plateaus", "[plateaus]") {
  Staircase sweep{.levels = {}, .hold = 1, .pressure_lag = 1, .power_lag = 1, .noise = GENERATE(0.0, 1e-4)};
  for (int i = 0; i < 3000; ++i) sweep.levels.push_back(0.3 + 3e-4 * i);
  CHECK(StaircaseLog(sweep).plateaus().empty());
}

TEST_CASE("a hold that ends while the heater still drifts is not passed as settled", "[plateaus]") {
  const auto plateaus =
      StaircaseLog({.levels = {0, 0.1, 0.2, 0.3}, .pressure_lag = 1, .power_lag = 120}).plateaus();
  REQUIRE_FALSE(plateaus.empty());
  for (const Plateau& plateau : plateaus) CHECK(plateau.settled == (plateau.pressure == 0));
}

TEST_CASE("the shortest plateau can be set", "[plateaus]") {
  const StaircaseLog log({.levels = {0.2, 0.5, 0.5, 1}});
  CHECK(log.plateaus().size() == 3);
  CHECK(log.plateaus({.min_duration = 400}).size() == 1);
  CHECK(find_plateaus({}, {}, {}).empty());
}

}  // namespace
}  // namespace knudsen
