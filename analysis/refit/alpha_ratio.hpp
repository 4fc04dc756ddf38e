// Which fits of a mixture divide its α in the ratio of the pure gases'.
#pragma once

#include "analysis/refit/fit_run.hpp"
#include "fitting/alpha/mixture_wall.hpp"

namespace knudsen {

inline bool needs_alpha_ratio(const FitTask& task) {
  const Setup& setup = task.setup;
  return setup.gas.size() > 1 &&
         (task.request.needs_kinetic_model() || wall_needs_alpha_ratio(setup.geometry, setup.alpha_wall));
}

inline bool rests_on_alpha_ratio(const RunFit& fit) {
  const Setup& setup = fit.setup;
  return setup.gas.size() > 1 && (fit.options.model == Model::kinetic || fit.model_bias ||
                                  wall_needs_alpha_ratio(setup.geometry, setup.alpha_wall));
}

}  // namespace knudsen
