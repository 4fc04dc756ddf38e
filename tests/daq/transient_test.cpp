// The transient method's reduction, on samples taken straight from the simulator's apparatus: no clock is
// involved, so each case always gives the same numbers.
#include <algorithm>
#include <array>
#include <cmath>

#include "analysis/refit/fit_run.hpp"
#include "analysis/refit/transient_runs.hpp"
#include "base/text.hpp"
#include "daq/campaign/resumption.hpp"
#include "db/store.hpp"
#include "sim/apparatus/apparatus.hpp"
#include "tests/support/catch.hpp"
#include "tests/support/paths.hpp"

namespace knudsen {
namespace {

const HeaterResponse swept_heater{{15, 0.02}, {0.05, 1.5e-4}, {120, 1}};
const std::string swept_rig = R"(
[heater]
calibration = [["45 degC", "117.4704 ohm"], ["70 degC", "127.0751 ohm"]]
lead_resistance = 0.05
[channel.pressure]
head_temperature = "45 degC"
)";

/// α of He and Ar are 0.3 and 0.85, and the mixing theory weighs them by χ/√m.
double swept_truth(double helium) {
  const double light = helium / std::sqrt(4.002602);
  const double heavy = (1 - helium) / std::sqrt(39.948);
  return (0.3 * light + 0.85 * heavy) / (light + heavy);
}

struct SweptStore {
  explicit SweptStore(double helium_fraction, const sim::SimulatedRig& rig = {.slow_lags = {{0.05, 120}}})
      : helium(helium_fraction), apparatus(rig) {}

  RunId add_run(int position = 0) {
    const Composition gas =
        normalised_composition({{&species_named("He"), helium}, {&species_named("Ar"), 1 - helium}});
    return insert_run(db, {.status = RunStatus::complete,
                           .gas = gas,
                           .campaign = campaign,
                           .position = position,
                           .rig = swept_rig});
  }

  void step(RunId run, int segment, double pressure, double duration, double window) {
    const std::array flows{helium * pressure * 0.12, (1 - helium) * pressure * 0.12};
    for (std::size_t gas = 0; gas < 2; ++gas) apparatus.demand_flow(gas, flows.at(gas));
    std::vector<Sample> samples;
    for (int second = 0; second < duration; ++second) {
      apparatus.advance_to(++time);
      if (time > hole.start && time < hole.end) continue;
      const auto add = [&](std::string_view name, double value) {
        samples.push_back({std::string(name), time, value, value});
      };
      add(channel::pressure, apparatus.manometer().value_or(0));
      add(channel::heater_voltage, apparatus.terminals(sim::Signal::heater_voltage).value_or(0));
      add(channel::heater_current, apparatus.terminals(sim::Signal::heater_current).value_or(0) / 10);
      add(channel::bath_temperature, apparatus.state().bath_temperature);
      add("flow_He", flows[0]);
      add("flow_Ar", flows[1]);
    }
    append_samples(db, run, samples);
    add_window(db, run,
               {.kind = pressure > 0 ? Window::Kind::point : Window::Kind::baseline,
                .index = pressure > 0 ? ++points : ++baselines,
                .start = time - window,
                .end = time,
                .target_pressure = pressure,
                .settled = window > 30,
                .segment = segment});
  }

  RunId sweep(RunId run, const std::optional<HeaterResponse>& known, bool control = false, int segment = 0) {
    add_event(db, run, transient_segment_event(time, segment, known));
    step(run, segment, 0, 30, 29);
    for (const double pressure : {0.1, 0.3, 0.5, 0.7, 0.9}) step(run, segment, pressure, 30, 15);
    step(run, segment, 1.2, control ? 600 : 30, control ? 60 : 15);
    step(run, segment, 0, control ? 600 : 100, control ? 60 : 30);
    return run;
  }

  TransientReduction reduction(RunId id) {
    const Run run = load_run(db, id);
    return reduce_stored_transient(db, run, recorded_setup(run), windows_in_force(db, id));
  }
  RunFit fit(RunId run, const SetupChange& flags = {}) {
    return fit_run(load_task(db, run, {.flags = flags, .model_bias = false}));
  }
  std::string warnings(RunId run) { return join(fit(run).warnings, "\n"); }

  double helium;
  sim::Apparatus apparatus;
  test::TempDir dir;
  Database db = open_store(dir / "runs.db", IfMissing::create);
  CampaignId campaign = insert_campaign(db, "", "");
  TimeSpan hole{0, 0};
  double time = 0;
  int points = 0;
  int baselines = 0;
};

void check_swept_alpha(const RunFit& fit, double helium) {
  CHECK(fit.fit.alpha == Approx(swept_truth(helium)).epsilon(0.002));
  CHECK(fit.fit.alpha == Approx(swept_truth(helium)).margin(3 * fit.fit.u_alpha));
  CHECK(fit.fit.u_alpha < 0.002 * fit.fit.alpha);
  CHECK_THAT(join(fit.warnings, "\n"), !ContainsSubstring("transient:") && !ContainsSubstring("unsettled:"));
}

TEST_CASE("the first run learns both lags from its samples", "[transient]") {
  SweptStore store(0, {.heater_lag = 18, .slow_lags = {{0.04, 90}}});
  const RunId run = store.sweep(store.add_run(), std::nullopt, true);
  const HeaterResponse response = store.reduction(run).response;
  CHECK(response.lag.value == Approx(18).margin(0.1));
  CHECK(response.slow_share.value == Approx(0.04).margin(0.001));
  CHECK(response.slow_lag.value == Approx(90).margin(3));
  check_swept_alpha(store.fit(run), 0);
}

TEST_CASE("steps of 30 s give the true α, also of a mixture whose light gas arrives first", "[transient]") {
  const double helium = GENERATE(0.0, 0.3, 0.9);
  SweptStore store(helium);
  // The second begins with the heater still warm from the first.
  for (int position = 0; position < 2; ++position)
    check_swept_alpha(store.fit(store.sweep(store.add_run(position), swept_heater)), helium);
}

// Hidden, as it is a benchmark: see docs/reference/benchmarks.md.
TEST_CASE("over a hundred transient runs the intervals cover the truth", "[.transient-coverage]") {
  int covered = 0;
  double squares = 0;
  double worst = 0;
  double most_sigmas = 0;
  for (const int lag : {10, 13, 17, 20}) {
    SweptStore store(
        0, {.seed = static_cast<std::uint64_t>(lag), .heater_lag = 1.0 * lag, .slow_lags = {{0.05, 120}}});
    std::optional<HeaterResponse> known;
    for (int position = 0; position < 25; ++position) {
      store.helium = position % 11 / 10.0;
      const RunId run = store.sweep(store.add_run(position), known, !known);
      if (!known) known = store.reduction(run).response;
      const AlphaFit fit = store.fit(run).fit;
      const double error = std::abs(fit.alpha / swept_truth(store.helium) - 1);
      const double sigmas = error * swept_truth(store.helium) / fit.u_alpha;
      covered += sigmas <= 1.96 ? 1 : 0;
      squares += error * error;
      worst = std::max(worst, error);
      most_sigmas = std::max(most_sigmas, sigmas);
    }
  }
  WARN("covered " << covered << "; r.m.s. " << 10 * std::sqrt(squares) << " %; worst " << 100 * worst
                  << " % and " << most_sigmas << " u_alpha");
  CHECK(covered >= 90);
  CHECK(worst < 0.002);
  CHECK(most_sigmas < 4);
}

TEST_CASE("a hole in the samples in mid-step leaves α right", "[transient]") {
  SweptStore store(0);
  store.hole = {118, 132};
  check_swept_alpha(store.fit(store.sweep(store.add_run(), swept_heater)), 0);
}

TEST_CASE("a corrected Setup reaches a transient run's points", "[transient]") {
  SweptStore store(1);
  const RunId run = store.sweep(store.add_run(), swept_heater);
  // Nearly free-molecular helium: α goes as 1/(T_H − T_C).
  CHECK(store.fit(run, {.t_hot = 342}).fit.alpha == Approx(0.3 * 46.85 / 48.85).epsilon(0.003));
}

TEST_CASE("a dead time is not explained, and the fit says so", "[transient]") {
  SweptStore store(0, {.dead_time = 8});
  CHECK_THAT(store.warnings(store.sweep(store.add_run(), std::nullopt, true)),
             ContainsSubstring("transient:") && ContainsSubstring("unsettled:"));
}

TEST_CASE("a control point finds a slow lag that has changed, and puts earlier runs in doubt",
          "[transient]") {
  SweptStore store(1, {.slow_lags = {{0.054, 120}}});
  const RunId earlier = store.sweep(store.add_run(0), swept_heater);
  const RunId controlled = store.sweep(store.add_run(1), swept_heater, true);
  const std::string problem = store.reduction(controlled).problem;
  REQUIRE_THAT(problem, ContainsSubstring("control points disagree"));
  CHECK_FALSE(transient_progress(store.db, store.campaign).fell_back);

  add_event(store.db, controlled, {.kind = "fallback", .message = problem});
  CHECK_THAT(store.warnings(earlier), ContainsSubstring("fell back in run 2 before a control"));
  CHECK(transient_progress(store.db, store.campaign).fell_back);
}

TEST_CASE("a transient run is resumed from its start, and only the last attempt gives points",
          "[transient]") {
  SweptStore store(1);
  const RunId run = store.sweep(store.add_run(), swept_heater);
  const RunSoFar so_far = run_so_far(store.db, load_run(store.db, run));
  CHECK(so_far.finished.empty());
  CHECK(so_far.points_taken == 6);
  CHECK(transient_progress(store.db, store.campaign).known.value_or(HeaterResponse{}).slow_lag.value == 120);

  const RunFit fit = store.fit(store.sweep(run, swept_heater, false, so_far.segment));
  REQUIRE(fit.data.points.size() == 6);
  CHECK(fit.data.points.front().index == 7);
}

TEST_CASE("a transient run that was cut short is not passed as sound", "[transient]") {
  SweptStore store(1);
  const RunId run = store.add_run();
  add_event(store.db, run, transient_segment_event(0, 0, swept_heater));
  for (const double pressure : {0.0, 0.3, 0.6, 0.9}) store.step(run, 0, pressure, 30, 15);
  CHECK_THAT(store.warnings(run), ContainsSubstring("transient: the response cannot be checked"));

  const RunFit fit = store.fit(run);
  const ReductionId kept = keep_points(store.db, fit.run, fit.setup, fit.data.points, 0);
  CHECK_THAT(join(stored_points(store.db, fit.run, fit.setup, kept).warnings, "\n"),
             ContainsSubstring("transient: the response cannot be checked"));
}

TEST_CASE("a whole run's flow over its pressure is the pumping speed", "[transient]") {
  SweptStore store(0);
  const Run run = load_run(store.db, store.sweep(store.add_run(), swept_heater));
  const Setup setup = recorded_setup(run);
  const Throughput state =
      mean_throughput(load_windows(store.db, run.id), corrected_samples(store.db, run, setup, {}),
                      reduction_setup(setup), 293.15)
          .value_or(Throughput{});
  CHECK(state.flows.at("Ar") / state.pressure.value == Approx(0.12).epsilon(0.01));
}

TEST_CASE("a plan that the transient method cannot follow is refused", "[transient]") {
  const std::string plan = "method = \"transient\"\ncompositions = [\"Ar\"]\npressures = [0.1, 0.2, 0.3]\n";
  CHECK_THROWS_WITH(parse_plan(plan + "dwell = 60"), ContainsSubstring("steady method"));
  CHECK_THROWS_WITH(parse_plan(plan + "sample_interval = 5"), ContainsSubstring("10 samples"));
  CHECK_THROWS_WITH(parse_plan(plan + "transient.hold = 60"), ContainsSubstring("8 times"));
  CHECK(load_plan(test::source_path("examples/transient-campaign.toml")).transient.has_value());
  CHECK_FALSE(load_plan(test::source_path("examples/published-campaign.toml")).transient.has_value());
}

}  // namespace
}  // namespace knudsen
