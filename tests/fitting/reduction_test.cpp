#include "fitting/reduction/reduction.hpp"

#include "base/constants.hpp"
#include "base/error.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

WindowAverage steady_window(Window::Kind kind, double time, double reading, double power, int segment = 0) {
  return {.window = {.kind = kind, .index = 1, .start = time - 1, .end = time + 1, .segment = segment},
          .reading = {reading},
          .power = {power},
          .t_hot = 340,
          .t_cold = 293};
}

TEST_CASE("the zero and the vacuum power are interpolated in time", "[reduction]") {
  const std::vector averages{steady_window(Window::Kind::baseline, 0, 0.004, 0.010),
                             steady_window(Window::Kind::point, 25, 1.005, 0.0211),
                             steady_window(Window::Kind::baseline, 100, 0.008, 0.0104)};
  const auto points = reduce(averages, {.gas = parse_composition("He"), .geometry = {.area = 1e-3}});
  REQUIRE(points.size() == 1);
  CHECK(points[0].p == Approx(1.000));
  CHECK(points[0].baseline.value() == Approx(0.0101));
  CHECK(points[0].q == Approx(11));
}

TEST_CASE("a baseline from before an interruption does not serve the points after it", "[reduction]") {
  const std::vector averages{steady_window(Window::Kind::baseline, 0, 0, 0.010),
                             steady_window(Window::Kind::point, 90, 1, 0.020),
                             steady_window(Window::Kind::baseline, 100, 0.5, 0.015, 1)};
  const auto points = reduce(averages, {.gas = parse_composition("He"), .geometry = {.area = 1e-3}});
  CHECK(points.at(0).p == 1);
  CHECK(points.at(0).q == Approx(10));
}

TEST_CASE("a warmer bath lowers the vacuum power by between radiation's and conduction's share",
          "[reduction]") {
  std::vector averages{steady_window(Window::Kind::baseline, 0, 0, 0.010),
                       steady_window(Window::Kind::point, 9, 1, 0.02)};
  averages[1].t_cold = 294;
  const double ratio = reduce(averages, {.gas = parse_composition("He")}).at(0).baseline.value() / 0.010;
  CHECK(ratio > 46.0 / 47);
  CHECK(ratio < 0.9832);  // (340⁴ − 294⁴) / (340⁴ − 293⁴)
}

TEST_CASE("an even flow is 24 % helium where helium is pumped 3.2 times faster", "[reduction]") {
  std::vector averages{steady_window(Window::Kind::point, 0, 1, 0.02)};
  averages[0].flows = {{"He", {10 * sccm}}, {"Ar", {10 * sccm}}, {"N2", {0.01 * sccm}}};
  ReductionSetup setup{.gas = parse_composition("He=0.5,Ar=0.5"), .u_relative_flow = 0.01};
  const Point by_flow = reduce(averages, setup).at(0);
  CHECK(format_composition(by_flow.gas) == "He=0.5,Ar=0.5");
  CHECK(by_flow.u_fraction.value() == Approx(0.25 * 0.01 * std::sqrt(2)));

  setup.pumping_speeds = {{"He", 0.32}, {"Ar", 0.1}};
  CHECK(reduce(averages, setup).at(0).gas.at(0).fraction == Approx(0.238).margin(5e-4));
}

TEST_CASE("a window's samples give power, T_H and T_C", "[reduction]") {
  const Channels samples{{"pressure", {{0, 1, 2, 3}, {9, 1.0, 1.2, 9}}},
                         {"heater_voltage", {{1, 2}, {1.21, 1.21}}},
                         {"heater_current", {{1.1, 2.1}, {0.01, 0.01}}},
                         {"bath_temperature", {{1.5}, {293}}}};
  ReductionSetup setup{.calibration = HeaterCalibration({{300, 110}, {350, 130}}), .lead_resistance = 1};
  const auto average = average_window({.start = 1, .end = 2.5}, samples, setup);
  CHECK(average.reading.value == Approx(1.1));
  CHECK(average.power.value == Approx(0.012));
  CHECK(average.t_hot == Approx(325));
  CHECK(average.t_cold == 293);

  setup.calibration.reset();
  CHECK_THROWS_WITH(average_window({.start = 1, .end = 2.5}, samples, setup), ContainsSubstring("--t-hot"));
}

TEST_CASE("three calibration points follow platinum between them", "[calibration]") {
  const HeaterCalibration platinum({{293.15, 107.7935}, {313.15, 115.5408}, {353.15, 130.8968}});
  CHECK(platinum.temperature(123.2419) == Approx(333.15).margin(0.002).epsilon(0));
  CHECK(platinum.kelvin_per_ohm(123.2419) == within(2.605, 1e-3));
  CHECK_FALSE(platinum.covers(360));
  CHECK_THROWS_AS(HeaterCalibration({{293, 107}, {313, 115}, {353, 113}}), InputError);
}

}  // namespace
}  // namespace knudsen
