// How seldom a run works a scanner's relays, which wear out. See docs/guides/campaigns.md.
#pragma once

#include <optional>

#include "model/plan.hpp"
#include "model/rig.hpp"

namespace knudsen {

/// What a poll reads of a scanner. All other instruments are read every time.
enum class Scan { nothing, all_but_bath, all };
/// Whether the samples go into a result, or only tell when a step has settled.
enum class Pace { measuring, waiting };

/// The relays that a reading of this channel closes: none unless it is on a scanner, two for four wires.
int relays_of(const Rig& rig, const RigChannel& channel);

class ScanPacer {
 public:
  ScanPacer(const Rig& rig, const Plan& plan);

  /// For the poll at this time.
  Scan due(double time, Pace pace);
  /// A bath that moves is read with every scan.
  void note_bath(double temperature);
  /// The next poll reads everything.
  void hurry() { last_scan_.reset(); }

 private:
  const Plan& plan_;
  bool has_relays_;
  std::optional<double> last_scan_;
  Pace last_pace_ = Pace::waiting;
  int scans_until_bath_ = 0;
  std::optional<double> bath_;
};

struct RelayWear {
  double scans = 0;     // so often each of the busiest relays closes
  double closures = 0;  // of all the channels' relays together
};

/// Of a campaign that takes `time` seconds for so many steps.
RelayWear relay_wear(const Rig& rig, const Plan& plan, double time, double steps);

}  // namespace knudsen
