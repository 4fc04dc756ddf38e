// Names can mislead, so the numbers of two columns are compared before one stands for the other.
#pragma once

#include <cmath>
#include <vector>

namespace knudsen {

/// How one column's numbers stand to another's, in the rows where both have one.
struct Likeness {
  bool same = false;
  double ratio = NAN;  // the median
  double slope = NAN;
  double correlation = 0;
};

/// `tolerance` is the relative difference up to which they are the same.
Likeness likeness_of(const std::vector<double>& a, const std::vector<double>& b, double tolerance = 0);

inline bool within_factor(double ratio, double factor) { return ratio < factor && ratio > 1 / factor; }

}  // namespace knudsen
