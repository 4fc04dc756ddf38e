// Each gas's pumping speed: flow over pressure at several flows, between two zeros of the gauge.
#pragma once

#include "daq/bench/watch.hpp"
#include "fitting/reduction/pumping.hpp"

namespace knudsen {

struct PumpingCalibration {
  MeasuredSpeeds speeds;  // with the uncertainties that the rig file states for gauge and controllers
  std::vector<std::string> warnings;
};

/// Lets each gas in alone, up to `pressure`, and shuts it off as a run does. Without `gases`, it takes
/// every one that has a controller. Throws InputError for a rig that is not under flow control.
/// The gas mark goes beside `store`.
PumpingCalibration calibrate_pumping(LiveRig& live, std::vector<const Species*> gases, double pressure,
                                     const Progress& progress, const std::filesystem::path& store);

}  // namespace knudsen
