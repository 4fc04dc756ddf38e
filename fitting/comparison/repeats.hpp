// Several runs of one composition on one surface.
#pragma once

#include <optional>
#include <span>

#include "base/statistics.hpp"

namespace knudsen {

struct RepeatedAlpha {
  double alpha = 0;
  double u = 0;    // of the errors that are this run's own
  double dof = 0;  // of u
};

struct Repeats {
  double mean = 0;
  std::optional<double> standard_error;  // of the mean, from the repeats' spread; none for one run
  double u = 0;                          // the larger of that and what the runs' own errors imply
  double dof = 0;
  bool disagree = false;  // they spread more than their own errors allow, at the 1 % level
};

Repeats summarise_repeats(std::span<const RepeatedAlpha> runs);

}  // namespace knudsen
