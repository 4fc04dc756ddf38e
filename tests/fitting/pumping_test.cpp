#include "fitting/reduction/pumping.hpp"

#include "base/constants.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

Rig pumped_rig(const std::string& helium, const std::string& more = "") {
  return parse_rig(R"(
[chamber]
pumping_speed = "120 L/s"
[instrument.mixer]
driver = "alicat"
port = "/dev/null"
[gas.Ar]
instrument = "mixer"
unit = "B"
pumping_speed = "60 L/s"
[gas.He]
instrument = "mixer"
)" + helium + "\n" +
                   more);
}

std::string scale_warning_at(double litres_per_second, const Rig& rig,
                             const SpeciesValues& shares = {{"He", 1}}) {
  return pressure_scale_warning({{litres_per_second / 1e3}, shares, 50 * sccm}, rig).value_or("");
}

TEST_CASE("the pumping speed is flow over pressure, without the controller's zero", "[pumping]") {
  const auto window = [](Window::Kind kind, int index, double flow) {
    return WindowAverage{.window = {.kind = kind, .index = index, .start = 100.0 * index},
                         .flows = {{"He", {flow}}, {"Ar", {0.004}}}};
  };
  const std::vector averages{window(Window::Kind::baseline, 1, 0.001), window(Window::Kind::point, 1, 0.061),
                             window(Window::Kind::point, 2, 0.121), window(Window::Kind::point, 3, 0.121)};
  const std::vector<Point> points{
      {.index = 1, .p = 0.5}, {.index = 2, .p = 1}, {.index = 3, .p = 3, .excluded = true}};
  const auto pumping = fit_pumping(throughputs(points, averages, parse_composition("He")));
  CHECK(pumping.value().speed.value == Approx(0.12));
  CHECK(pumping.value().speed.u < 1e-6);
  CHECK_FALSE(fit_pumping(throughputs(points, averages, parse_composition("Ne"))));
}

TEST_CASE("a speed that depends on the pressure is as uncertain as it varies", "[pumping]") {
  std::vector<Throughput> states;
  states.reserve(50);
  for (int i = 0; i < 50; ++i) states.push_back({{1}, {{"He", i % 2 == 0 ? 0.09 : 0.11}}});
  CHECK(fit_pumping(states).value().speed.u == Approx(0.01));
}

TEST_CASE("a wrong pressure scale names its likely cause", "[pumping]") {
  const Rig rig = pumped_rig(R"(pumping_speed = "120 L/s")");
  CHECK(scale_warning_at(116, rig).empty());
  CHECK_THAT(scale_warning_at(11.9, rig), ContainsSubstring("full_scale 10 times too large"));
  CHECK_THAT(scale_warning_at(12000, rig), ContainsSubstring("full_scale 100 times too small"));
  CHECK_THAT(scale_warning_at(89.9, rig), ContainsSubstring("mbar gauge called Torr"));
  CHECK_THAT(scale_warning_at(160, rig), ContainsSubstring("Torr gauge called mbar"));
  CHECK_THAT(scale_warning_at(9, rig),
             ContainsSubstring("called Torr") && ContainsSubstring("10 times too large"));
  CHECK_THAT(scale_warning_at(50, rig), ContainsSubstring("pressure scale:") && !ContainsSubstring("likely"));
  // Equal flows at 120 and 60 L/s: the total pressure is that of 80 L/s.
  CHECK(scale_warning_at(80, rig, {{"He", 0.5}, {"Ar", 0.5}}).empty());
  CHECK_FALSE(scale_warning_at(90, rig, {{"He", 0.5}, {"Ar", 0.5}}).empty());
}

TEST_CASE("a speed that is rough, or stated as uncertain, is held to less", "[pumping]") {
  const Rig rough = pumped_rig("");
  CHECK(scale_warning_at(100, rough).empty());
  CHECK(scale_warning_at(200, rough).empty());
  CHECK_THAT(scale_warning_at(89.9, rough), ContainsSubstring("mbar"));
  CHECK_THAT(scale_warning_at(12, rough), ContainsSubstring("10 times"));
  const std::string speed = R"(pumping_speed = "120 L/s")";
  CHECK_FALSE(scale_warning_at(108, pumped_rig(speed)).empty());
  CHECK(scale_warning_at(108, pumped_rig(speed, "[uncertainty]\npumping_speed = \"5 %\"")).empty());
}

}  // namespace
}  // namespace knudsen
