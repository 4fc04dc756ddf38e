// The plan file: what to measure. See docs/reference/plan.md.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "physics/gas/composition.hpp"

namespace knudsen {

/// [settling]. Times are in seconds; the ratios are fractions of a signal's size.
struct SettlingRule {
  double tolerance = 1e-3;  // the change allowed over the test's window
  double window = 20;       // the shortest; it grows to a quarter of the time since the step began
  double timeout = 900;
  double target_uncertainty = 1e-3;
  double min_time = 30;  // of averaging
  double max_time = 180;
  std::optional<double> dwell;  // a fixed time per step, in place of all the above
  double dwell_averaged = 0.5;  // its last part
};

/// [transient]. Times are in seconds.
struct TransientRule {
  double step = 30;        // at each pressure
  double hold = 600;       // at a control point
  int control_every = 16;  // runs
};

/// [checks]
struct PlanChecks {
  double base_pressure = 0.01;         // Pa: the most that the gauge may read with the gas off
  std::optional<double> vacuum_power;  // W: the most that the heater may draw then
  double outage = 600;                 // s that a reading may be missing
  double pause_timeout = 1800;         // s that a limit may keep the run paused
};

/// In SI units.
struct Plan {
  enum class Order { up, down, both, random };
  enum class RunOrder { grouped, interleaved, random };

  std::string file;  // its name in messages
  std::string text;

  std::string surface;
  std::vector<Composition> compositions;
  std::vector<double> pressures;  // ascending
  int repeats = 1;
  Order order = Order::up;
  RunOrder run_order = RunOrder::grouped;
  Composition reference;    // measured first, last and in between; empty for none
  int reference_every = 3;  // other runs between two of those
  std::uint64_t seed = 1;
  double sample_interval = 1;
  double purge_time = 60;
  double pressure_tolerance = 0.05;  // how near its target a point is brought
  SettlingRule settling;
  std::optional<TransientRule> transient;  // with method = "transient"
  PlanChecks checks;

  [[nodiscard]] int run_count() const;  // with the references
};

/// Both throw an InputError that gives the line.
Plan parse_plan(std::string_view text, std::string_view file = "plan file");
Plan load_plan(const std::filesystem::path& file);

struct PlannedRun {
  int position = 0;  // within the campaign, from 0
  int repeat = 1;
  Composition gas;
  std::vector<double> pressures;  // in the order taken
  bool purge = false;             // the chamber held another gas before
  bool reference = false;
};

/// The same plan always gives the same run, so that a campaign can be resumed.
PlannedRun planned_run(const Plan& plan, int position);

/// Steps are points, baselines and purges: those of this run and all later ones.
int steps_from(const Plan& plan, int position);

/// Bench time for one step, in seconds.
struct StepTime {
  double shortest;
  double typical;
  double longest;
};
/// By the steady method.
StepTime step_time(const Plan& plan);

/// Whether a transient campaign holds that run's highest pressure and closing baseline until they settle.
bool has_control_point(const Plan& plan, const TransientRule& rule, int position);

/// The likely bench time of a run by the transient method, in seconds. One that `learns` the heater's
/// response is a control wherever it stands.
double transient_run_time(const Plan& plan, const TransientRule& rule, int position, bool learns);

}  // namespace knudsen
