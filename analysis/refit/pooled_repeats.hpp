// The error of a run whose points come from several repeats that cannot be told apart.
#pragma once

#include "analysis/refit/fit_run.hpp"

namespace knudsen {

/// A fit's scatter takes the repeats' offsets for independent noise. This puts their spread in its place, in
/// the fit's own error and in the total of its budget, which it must have. Each pressure must have `count`
/// points. They are dealt out by their rank in q/p, which overstates the spread.
void allow_for_pooled_repeats(RunFit& fit, int count);

}  // namespace knudsen
