// How large each mundane cause would have to be to remove a departure from the mixing theory.
#pragma once

#include "analysis/compare/comparison.hpp"

namespace knudsen {

struct MundaneCause {
  std::string_view key;  // in JSON
  std::string label;
  std::string_view unit;         // SI, or "1/h"; "%" for a share; empty for a mole fraction
  bool computed = true;          // false where a table of α lacks what it takes
  std::optional<double> needed;  // the true value minus the one used; none if no size is enough
  std::optional<double> u;       // as stated or measured
  bool ruled_out = false;
  std::string reason;
};

/// Each cause alone, as the change that brings A to 0. Empty unless A differs from 0 significantly.
std::vector<MundaneCause> explain_departure(const Comparison& comparison);

}  // namespace knudsen
