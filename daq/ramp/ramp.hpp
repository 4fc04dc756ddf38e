// One run: purge, baseline, the points, baseline.
#pragma once

#include "analysis/refit/transient_runs.hpp"
#include "daq/bench/start_check.hpp"
#include "daq/ramp/step_runner.hpp"

namespace knudsen {

/// The reason with which a run excludes its own points. It marks them to be taken again.
inline constexpr std::string_view leak_exclusion = "air may have leaked in since the opening baseline";

/// What a run holds from before it was interrupted.
struct RunSoFar {
  int segment = 0;    // the number for the windows to come
  int baselines = 0;  // the highest index of each kind
  int points_taken = 0;
  std::vector<double> finished;  // the target pressure of each point that need not be taken again
  double time = 0;               // where its clock goes on
  std::vector<Point> points;
  TransientProgress transient;      // of its campaign
  std::vector<std::string> doubts;  // about resuming it, which stay with every fit
};

/// Takes a campaign's runs in turn.
class Ramp {
 public:
  /// `doubts` are those of the start, which the first run reports.
  Ramp(Sampler& sampler, const Rig& rig, const Plan& plan, std::vector<std::string> doubts,
       const SwappedControllers& swapped);

  /// Throws what StepRunner throws.
  void take(const Run& run, RunSoFar so_far);

 private:
  void begin(const Run& run, const PlannedRun& planned, int points_done);
  void report_doubts(const Composition& gas);
  void test_pressure_scale(std::span<const Throughput> states);
  const WindowAverage& take_window(double target, int index);
  void take_baseline(const std::string& step);
  void take_point(double target);
  void close_run();
  void exclude_points();
  void require_vacuum(const std::optional<std::string>& problem);
  /// Gives the latest.
  Point update_points();
  void count_step();
  void expect_steps();

  /// False if the campaign has fallen back to the steady method, and the run is yet to be taken.
  bool take_transient(const PlannedRun& planned, const TransientRule& rule);
  TransientReduction sweep(const PlannedRun& planned, const TransientRule& rule);
  void accept_sweep(TransientReduction reduction);
  void expect_transient_runs(const TransientRule& rule, int position);

  Sampler& sampler_;
  const Rig& rig_;
  const Plan& plan_;
  std::vector<std::string> doubts_;
  const SwappedControllers& swapped_;
  // People hear of each once in a campaign. Every fit tells of them again.
  bool told_of_swap_ = false;
  bool told_of_scale_ = false;
  std::optional<StepRunner> step_runner_;
  std::optional<TransientRule> transient_;  // while that method is in use
  std::optional<HeaterResponse> response_;  // once it is learnt

  // Of the run under way.
  ReductionSetup setup_;
  RunSoFar so_far_;
  std::vector<WindowAverage> averages_;  // since its opening baseline

  int steps_left_ = 0;
  int steps_done_ = 0;
  double steady_since_ = 0;  // in active time
};

}  // namespace knudsen
