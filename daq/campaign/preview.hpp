// Whether a rig can carry out a plan, and what that takes. It opens no port.
#pragma once

#include "daq/rig/inlet.hpp"
#include "daq/rig/scan_pace.hpp"
#include "model/plan.hpp"
#include "physics/convection/chamber.hpp"

namespace knudsen {

struct PreviewPoint {
  double pressure;
  SpeciesValues flows;  // Pa m³/s; empty where they are not known beforehand
  ChamberFlow flow;
};

struct PreviewRun {
  PlannedRun run;
  std::vector<PreviewPoint> points;
};

struct Preview {
  std::vector<PreviewRun> runs;
  int points = 0;
  StepTime time{};    // of the whole campaign
  SpeciesValues gas;  // Pa m³ of each, for the typical time
  RelayWear wear;     // likewise
  double t_hot = 0;   // K, as assumed for the Rayleigh numbers
  double t_cold = 0;
  std::vector<std::string> warnings;
};

/// Throws InputError for a rig that lacks something, or a point that it cannot reach. Gives the warnings.
std::vector<std::string> check_feasible(const Plan& plan, const Rig& rig);

/// Makes that check too.
Preview preview_campaign(const Plan& plan, const Rig& rig);

}  // namespace knudsen
