#include "analysis/compare/comparison.hpp"
#include "analysis/export/export.hpp"
#include "analysis/refit/budget_inputs.hpp"
#include "analysis/refit/fit_record.hpp"
#include "base/error.hpp"
#include "db/fits.hpp"
#include "db/samples.hpp"
#include "db/store.hpp"
#include "tests/fitting/ramp_fixture.hpp"
#include "tests/support/catch.hpp"

namespace knudsen {
namespace {

// 126.8 Ω is 340 K by the first and 338 K by the second.
const std::string refit_rig = "[heater]\ncalibration = [[293, 108], [393, 148]]\n";
const std::string refit_corrected_rig = "[heater]\ncalibration = [[291, 108], [391, 148]]\n";

struct RefitStore {
  test::TempDir dir;
  Database db = open_store(dir / "runs.db", IfMissing::create);

  /// Helium with α = 0.3 as raw samples: a baseline, then three low pressures.
  RunId add_acquired(RunStatus status, const std::string& rig = refit_rig) {
    const RunId run = insert_run(db, {.status = status, .gas = parse_composition("He"), .rig = rig});
    int step = 0;
    for (const double p : {0.0, 0.001, 0.002, 0.003}) {
      const double power = 0.012 + (p > 0 ? test::textbook_flux("He", 0.3, p) * Geometry{}.area : 0);
      const double current = std::sqrt(power / 126.8);
      const double start = 100.0 * step;
      std::vector<Sample> samples;
      for (int second = 0; second < 8; ++second) {
        const auto add = [&](std::string_view name, double value) {
          samples.push_back({std::string(name), start + second, value, value});
        };
        add(channel::pressure, p);
        add(channel::heater_current, current);
        add(channel::heater_voltage, 126.8 * current);
        add(channel::bath_temperature, 293);
      }
      append_samples(db, run, samples);
      add_window(
          db, run,
          {p > 0 ? Window::Kind::point : Window::Kind::baseline, std::max(step++, 1), start, start + 8});
    }
    return run;
  }

  RunFit fit(RunId run, const FitRequest& request) { return fit_run(load_task(db, run, request)); }
  RunFit fit_and_keep(RunId run, const FitRequest& request) {
    RunFit kept = fit(run, request);
    keep_fits(db, {&kept, 1});
    return kept;
  }

  RunId add_table(const FitData& data, bool baseline_unknown = false) {
    const RunId run = insert_run(db, {.status = RunStatus::complete,
                                      .origin = RunOrigin::imported,
                                      .gas = data.gas,
                                      .baseline_unknown = baseline_unknown});
    add_reduction(db, run, data.points);
    return run;
  }
};

const FitRequest unweighted_refit{.options = {.weights = Weights::none}, .model_bias = false};

TEST_CASE("A corrected calibration refits the raw samples, and both fits stay", "[refit]") {
  RefitStore store;
  const RunId run = store.add_acquired(RunStatus::complete);
  const RunFit first = store.fit_and_keep(run, unweighted_refit);
  CHECK(first.fit.alpha == within(0.3, 1e-4));

  FitRequest request = unweighted_refit;
  request.flags.rig_text = refit_corrected_rig;
  const RunFit corrected = store.fit_and_keep(run, request);
  CHECK(corrected.fit.alpha == within(0.3 * 47 / 45, 1e-4));

  CHECK(load_fits(store.db, run).size() == 2);
  CHECK(repeat_fit(store.db, first.id).fits.at(0).fit.alpha == first.fit.alpha);
  CHECK(repeat_fit(store.db, corrected.id).fits.at(0).fit.alpha == corrected.fit.alpha);
  CHECK(stored_request(load_fit(store.db, corrected.id)).flags.rig_text == refit_corrected_rig);
}

TEST_CASE("An exported fit names the gas that it was made with", "[refit][export]") {
  RefitStore store;
  const RunId run = store.add_table(test::exact_ramp("Ar", 0.85));
  store.fit_and_keep(run, unweighted_refit);
  store.fit_and_keep(run, {.flags = {.gas = parse_composition("He")}, .model_bias = false});
  CHECK_THAT(export_runs(store.db, {&run, 1}, ExportFormat::csv, ExportTable::fits).bytes,
             ContainsSubstring("\n1,1,Ar,") && ContainsSubstring("\n1,2,He,"));
}

TEST_CASE("The rig file gives the wall's α and the budget's inputs unless the request does", "[refit]") {
  RefitStore store;
  const RunId run = store.add_acquired(
      RunStatus::complete, refit_rig + "[chamber]\nalpha_wall = 0.5\n[uncertainty]\nvoltage = \"0.1 %\"\n");
  FitRequest request = unweighted_refit;
  request.budget = true;
  const RunFit from_rig = store.fit(run, request);
  CHECK(from_rig.fit.alpha == within(1 / (1 / 0.3 - 0.01), 1e-4));
  // 0.1 % in V is 0.1 % in the power, and 0.317 K of the 47 K.
  CHECK(from_rig.budget.value_or(Budget{}).u_total / from_rig.fit.alpha == within(0.317 / 47 - 0.001, 0.01));

  request.flags.alpha_wall = 1;
  request.flags.uncertainties[Source::voltage] = {0};
  const RunFit overridden = store.fit(run, request);
  CHECK(overridden.fit.alpha == within(0.3, 1e-4));
  CHECK(overridden.budget.value_or(Budget{.u_total = 1}).u_total < 1e-5);
}

TEST_CASE("A stored run fits although the drivers would refuse its rig", "[refit]") {
  const std::string settings = GENERATE("driver = 'keysight-34401a'\nretired_key = [1, 2]",
                                        "driver = 'keysight-34401a'\nbaud = 9601", "driver = 'retired'");
  RefitStore store;
  const RunId run = store.add_acquired(RunStatus::complete,
                                       refit_rig + "[instrument.meter]\nport = '/nowhere'\n" + settings +
                                           "\n[channel.heater_voltage]\ninstrument = 'meter'\n");
  FitRequest request = unweighted_refit;
  request.budget = true;
  CHECK(store.fit(run, request).fit.alpha == within(0.3, 1e-4));
}

TEST_CASE("Uncertain pumping speeds make the composition uncertain", "[refit]") {
  const BudgetInputs inputs = budget_inputs({.rig = parse_rig("[uncertainty]\npumping_speed = \"4 %\"\n")},
                                            {.gas = parse_composition("He=0.5,Ar=0.5")});
  CHECK(inputs.stated.at(Source::composition).u == Approx(0.01 * std::sqrt(2)));
  CHECK(inputs.stated.size() == 1);
}

TEST_CASE("A run whose vacuum power is unknown always has it fitted", "[refit]") {
  RefitStore store;
  FitData data = test::exact_ramp("Ar", 0.85);
  for (Point& point : data.points) point.q += 39;
  const RunFit fit = store.fit(store.add_table(data, true), unweighted_refit);
  CHECK(fit.fit.alpha == within(0.85, 1e-4));
  CHECK(fit.fit.baseline.value_or(Estimate{}).value == within(39, 1e-5));
}

TEST_CASE("An incomplete run is flagged when fitted, and left out of a comparison", "[refit]") {
  RefitStore store;
  const RunId run = store.add_acquired(RunStatus::aborted);
  CHECK(test::any_starts_with(store.fit(run, unweighted_refit).warnings, "incomplete"));
  CHECK_THROWS_AS(compare_all(store.db, {}, {}, Pooling::refuse), InputError);
  store.add_table(test::exact_ramp("Ar", 0.85));
  const Comparison comparison = compare_all(store.db, {}, {}, Pooling::refuse);
  CHECK(comparison.runs == std::vector<std::vector<RunId>>{{2}});
  CHECK(test::any_starts_with(comparison.warnings, "left out: run 1"));
}

TEST_CASE("Fitting all runs skips recordings and reports each failure", "[refit]") {
  RefitStore store;
  insert_run(store.db, {.origin = RunOrigin::monitored});
  insert_run(store.db, {.status = RunStatus::failed, .gas = parse_composition("He")});
  store.add_acquired(RunStatus::complete);
  std::vector<RunId> seen;
  const auto failures =
      fit_all(store.db, {}, unweighted_refit, [&](const RunFit& fit) { seen.push_back(fit.run.id); });
  CHECK(seen == std::vector<RunId>{3});
  REQUIRE(failures.size() == 1);
  CHECK_THAT(failures[0].reason, ContainsSubstring("run 2: too few points"));
  CHECK(load_fits(store.db, 3).at(0).alpha == within(0.3, 1e-4));
}

TEST_CASE("Date limits include their own day", "[refit]") {
  const Run run{.gas = parse_composition("He"), .started = "2026-03-01T18:30:10Z"};
  CHECK(RunFilter{.since = "2026-03-01", .until = "2026-03-01"}.accepts(run));
  CHECK(RunFilter{.until = parse_utc_limit("2026-03-01 18:30")}.accepts(run));
  CHECK_FALSE(RunFilter{.since = parse_utc_limit("2026-03-01T18:30:11Z")}.accepts(run));
  CHECK_FALSE(RunFilter{.until = "2026-02-28"}.accepts(run));
  CHECK_THROWS_AS(parse_utc_limit("1.3.2026"), InputError);
  CHECK_THROWS_AS(parse_utc_limit("2026-13-01"), InputError);
}

}  // namespace
}  // namespace knudsen
