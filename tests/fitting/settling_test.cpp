#include "fitting/reduction/settling.hpp"

#include <cmath>
#include <functional>
#include <random>

#include "base/statistics.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

using StepSignal = std::function<double(double)>;

struct FollowedStep {
  double start = 0;  // of the averaging
  double end = 0;
  double power = 0;
  bool settled = false;
};

FollowedStep follow_step(const StepSignal& pressure, const StepSignal& power, const SettlingRule& rule = {},
                         double interval = 1) {
  Settler settler(rule, {0.0, 0.1}, {0.0, 0.1}, 0);
  FollowedStep step;
  std::vector<double> averaged;
  while (settler.phase() != Settler::Phase::done) {
    step.end += interval;
    REQUIRE(step.end < 1e5);
    averaged.push_back(power(step.end));
    if (settler.add(step.end, pressure(step.end), averaged.back()) == Settler::Phase::settling) {
      averaged.clear();
      step.start = step.end + interval;
    }
  }
  step.power = mean(averaged);
  step.settled = settler.settled();
  return step;
}

double unit_level(double /*time*/) { return 1; }

StepSignal rising_to_one(double time_constant) {
  return [=](double time) { return 1 - std::exp(-time / time_constant); };
}

StepSignal with_white_noise(const StepSignal& signal, double sigma, unsigned seed) {
  return [=, random = std::mt19937(seed)](double time) mutable {
    return signal(time) + std::normal_distribution(0.0, sigma)(random);
  };
}

TEST_CASE("a step is averaged within the tolerance of its end, whatever its time constant", "[settling]") {
  const double time_constant = GENERATE(0.5, 5.0, 20.0, 80.0);
  const double interval = GENERATE(0.1, 1.0, 5.0);
  const auto step =
      follow_step(unit_level, with_white_noise(rising_to_one(time_constant), 1e-4, 1), {}, interval);
  CHECK(step.settled);
  CHECK(step.power == within(1, 1e-3));
  CHECK(step.start < 30 + 12 * time_constant + 10 * interval);
}

TEST_CASE("pressure and power must both settle", "[settling]") {
  const double needed = 30 * std::log(1000.0);
  CHECK(follow_step(rising_to_one(30), unit_level).start > needed);
  CHECK(follow_step(unit_level, rising_to_one(30)).start > needed);
  CHECK(follow_step(unit_level, unit_level).end < 55);
}

TEST_CASE("noise above the tolerance is averaged down, and does not keep a step from settling",
          "[settling]") {
  const unsigned seed = GENERATE(1U, 2U, 3U, 4U);
  const auto quiet = follow_step(unit_level, with_white_noise(unit_level, 1e-3, seed));
  const auto noisy = follow_step(unit_level, with_white_noise(unit_level, 8e-3, seed));
  const auto hopeless = follow_step(unit_level, with_white_noise(unit_level, 0.1, seed));
  CHECK(quiet.end - quiet.start == Approx(30));
  CHECK(noisy.end - noisy.start > 35);  // (8e-3 / 1e-3)² = 64 samples, give or take
  CHECK(hopeless.end - hopeless.start == Approx(180));
  CHECK(noisy.settled);
  CHECK(hopeless.settled);
}

TEST_CASE("a step that never settles is taken at the timeout, and flagged", "[settling]") {
  const StepSignal creeping = [](double time) { return 1 + 1e-3 * time; };
  const StepSignal hunting = [](double time) { return 1 + 0.05 * std::sin(time / 8); };
  for (const StepSignal& signal : {creeping, hunting}) {
    const auto step = follow_step(unit_level, signal);
    CHECK_FALSE(step.settled);
    CHECK(step.start == Approx(900).margin(31));
  }
}

TEST_CASE("a jump while averaging throws the average away", "[settling]") {
  const double when = GENERATE(23.0, 35.0, 49.0);
  const auto step =
      follow_step(unit_level, with_white_noise([=](double t) { return t < when ? 1 : 1.05; }, 1e-4, 1));
  CHECK(step.start > when);
  CHECK(step.power == within(1.05, 1e-3));
}

TEST_CASE("a stall in sampling does not pass for a plateau", "[settling]") {
  Settler settler({}, {0.0, 0.1}, {0.0, 0.1}, 0);
  for (const double time : {1.0, 2000.0, 2001.0, 4000.0})
    CHECK(settler.add(time, 1, 1) == Settler::Phase::settling);
}

TEST_CASE("a fixed dwell averages its last part, settled or not", "[settling]") {
  const auto step = follow_step(unit_level, rising_to_one(50), {.dwell = 100, .dwell_averaged = 0.25});
  CHECK(step.start == Approx(75));
  CHECK(step.end == Approx(100));
  CHECK_FALSE(step.settled);
  CHECK(follow_step(unit_level, rising_to_one(2), {.dwell = 100}).settled);
}

TEST_CASE("a held step waits, and one told to stop waiting does not", "[settling]") {
  Settler settler({}, {0.0, 0.1}, {0.0, 0.1}, 0);
  for (int time = 1; time < 100; ++time) settler.add(time, 1, time, true);
  CHECK(settler.phase() == Settler::Phase::settling);
  CHECK(settler.rough_pressure(0.01) == 1);
  settler.stop_waiting();
  for (int time = 100; time <= 131; ++time) settler.add(time, 1, time);
  CHECK(settler.phase() == Settler::Phase::done);
  CHECK_FALSE(settler.settled());
}

}  // namespace
}  // namespace knudsen
