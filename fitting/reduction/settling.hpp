// When a step of the ramp has settled, and how long to average it. See docs/guides/campaigns.md.
#pragma once

#include <optional>
#include <vector>

#include "model/plan.hpp"

namespace knudsen {

/// A signal's size is its distance from `zero`, but never less than `floor`; without a zero, it is that.
struct SignalScale {
  std::optional<double> zero;
  double floor = 0;
};

/// Follows pressure and power from the moment of a change until the step has been averaged.
/// It counts samples as well as seconds, so a stall in sampling never passes for a plateau.
class Settler {
 public:
  enum class Phase { settling, averaging, done };

  Settler(const SettlingRule& rule, SignalScale pressure, SignalScale power, double start);

  /// With `hold`, averaging does not begin. A drift while averaging leads back to settling.
  Phase add(double time, double pressure, double power, bool hold = false);
  /// Averages from the next sample, settled or not.
  void stop_waiting() { forced_ = true; }

  [[nodiscard]] Phase phase() const { return phase_; }
  /// Once done: whether it passed the test.
  [[nodiscard]] bool settled() const { return settled_; }
  /// The recent mean pressure, if that alone is steady within a looser `tolerance`.
  [[nodiscard]] std::optional<double> rough_pressure(double tolerance) const;

 private:
  struct Trace {
    SignalScale scale;
    std::vector<double> values;
  };
  struct Stretch {
    std::size_t first;
    double length;
  };

  [[nodiscard]] std::optional<Stretch> test_stretch() const;
  [[nodiscard]] bool steady(const Trace& trace, Stretch stretch, double tolerance, double sigmas) const;
  [[nodiscard]] bool both_steady(Stretch stretch, double sigmas) const;
  [[nodiscard]] bool precise(const Trace& trace) const;
  [[nodiscard]] bool out_of_time() const;
  void settle();
  void average();

  SettlingRule rule_;
  double start_;
  std::vector<double> time_;
  Trace pressure_;
  Trace power_;
  Phase phase_ = Phase::settling;
  std::size_t first_averaged_ = 0;
  double next_test_ = 0;
  bool forced_ = false;
  bool settled_ = false;
};

}  // namespace knudsen
