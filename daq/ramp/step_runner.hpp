// One step at a time: reach a pressure by the rig's own means, wait for the plateau, and average it.
#pragma once

#include <map>

#include "daq/ramp/sampler.hpp"
#include "fitting/reduction/pumping.hpp"
#include "fitting/reduction/settling.hpp"

namespace knudsen {

struct TakenStep {
  Window window;  // its times, target, direction and `settled`
  Channels samples;
};

/// The gauge does not come down to the plan's base pressure, or the vacuum is otherwise spoilt.
struct BadVacuum : Aborted {
  using Aborted::Aborted;
};

/// For one composition. All of its methods throw what Sampler::next throws.
class StepRunner {
 public:
  StepRunner(Sampler& sampler, const Rig& rig, const Plan& plan, Composition gas);

  using PlateauWatcher = std::function<void(const Throughput&)>;

  /// Pumps out, then flushes the lines. `gas_changed` makes a person confirm where no mixer can.
  /// `on_plateau` hears of each plateau of the flush, also of one that misses its pressure.
  /// A `brief` flush waits for a plateau only under flow control, where that gives the pumping speed.
  void purge(bool gas_changed, bool brief, PlateauWatcher on_plateau);
  /// A target of 0 is a baseline. Throws BadVacuum or InstrumentError if the pressure cannot be had.
  TakenStep measure(double target);
  /// A step of the transient method, which waits for no plateau. Only a `held` one counts as settled.
  Window pass(double target, const TransientRule& rule, bool held, std::string_view state = "averaging");
  void set_zero(double reading) { zero_ = reading; }
  /// Pressure and power are judged from this baseline on.
  void set_baseline(const WindowAverage& baseline);

 private:
  /// The way to one target. It begins anew whenever the gas is changed.
  struct Approach {
    double target = 0;
    SettlingRule rule;
    std::string prompt;  // in manual mode
    std::optional<Settler> settler;
    Demand demand;
    double began = 0;     // the latest change
    double from = 0;      // the pressure then
    double deadline = 0;  // for getting near the target
    int reading_count = 0;
    int corrections = 0;
    bool accepted = false;  // a person has said that the present pressure will do
    bool near = false;
    bool averaged = true;
    bool transient = false;
    PlateauWatcher on_plateau;
  };

  TakenStep take(Approach& approach);
  /// Gives its window, and notes the pressure from which the next step starts.
  Window end_step(double target, double start, double end, bool settled);
  [[nodiscard]] bool flow_explains_pressure(const Approach& approach) const;
  Approach begin_approach(double target, const SettlingRule& rule);
  void restart(Approach& approach);
  TimedReading follow(Approach& approach);
  void reach_roughly(double target, double least_time, PlateauWatcher on_plateau = {});
  void learn_from_plateau(const Approach& approach, double reading);
  void await_new_gas();
  void correct_flow(Approach& approach);
  void show(const Approach& approach);
  [[noreturn]] void give_up(const Approach& approach) const;

  [[nodiscard]] bool closes_flow_loop(const Approach& approach) const;
  [[nodiscard]] bool is_near(double target) const;
  [[nodiscard]] double as_read(double pressure) const;
  [[nodiscard]] double pressure() const { return latest_.pressure - zero_; }
  [[nodiscard]] bool manual() const { return rig_.control.mode == RigControl::Mode::manual; }

  Sampler& sampler_;
  const Rig& rig_;
  const Plan& plan_;
  Composition gas_;
  Inlet inlet_;
  PointValues latest_;
  double zero_ = 0;                           // Pa
  std::optional<double> vacuum_conductance_;  // W/K
  std::map<double, double> speeds_;           // flow over pressure in m³/s, by the targets reached so far
  double last_plateau_ = 0;                   // Pa above the zero
};

}  // namespace knudsen
