// The judgements of `check`, made by whatever is about to let gas in.
#pragma once

#include "daq/bench/checkup.hpp"
#include "model/plan.hpp"

namespace knudsen {

/// Keeps the evidence of swapped controllers. Setting a flow selects the rig file's gas on its controller,
/// which would hide the swap from the next run, and make a corrected file look swapped. So each gets its
/// own gas back when this goes: make it before the SafeState.
class SwappedControllers {
 public:
  SwappedControllers(LiveRig& live, const Snapshot& snapshot);
  SwappedControllers(const SwappedControllers&) = delete;
  SwappedControllers& operator=(const SwappedControllers&) = delete;
  ~SwappedControllers();

  /// "swapped: ...", if this gas comes through one of them.
  [[nodiscard]] std::optional<std::string> warning(const Composition& gas) const;

 private:
  LiveRig& live_;
  std::vector<SwappedUnit> units_;
};

struct StartCheck {
  Snapshot snapshot;
  std::vector<std::string> doubts;  // other than a swap
};

/// For a connected rig. Throws InstrumentError for what cannot be right, or leaves no point to take.
StartCheck check_start(LiveRig& live, const Plan& plan);

}  // namespace knudsen
