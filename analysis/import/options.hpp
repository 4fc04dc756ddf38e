// What the user says about a table, beyond what the file says itself.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fitting/reduction/plateaus.hpp"
#include "model/setup/setup_change.hpp"
#include "tables/read/source.hpp"

namespace knudsen {

struct TableOptions {
  TableFormat format;
  std::vector<std::string> columns;  // each as typed after --column: "p=CH4", "p=3 (mTorr)"
};

/// A value given here takes the place of the file's column; a gas must agree with it.
struct ImportOptions {
  TableOptions table;
  SetupChange setup;                   // its rig file also gives meaning to a logger's volts and ohms
  std::optional<double> vacuum_power;  // W
  bool fit_vacuum_power = false;       // even if there are rows at base pressure
  bool simulated = false;
  std::optional<bool> time_series;      // whether the rows are a logger's, if the user says
  std::optional<double> base_pressure;  // Pa; up to this a row or plateau gives the vacuum power
  std::optional<double> interval;       // s between rows, where there is no time column
  PlateauOptions plateaus;
};

}  // namespace knudsen
