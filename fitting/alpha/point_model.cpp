#include "fitting/alpha/point_model.hpp"

#include <ceres/jet.h>

namespace knudsen {

PointModel::Flux PointModel::at(double alpha) const {
  using Jet = ceres::Jet<double, 2>;
  const Jet q = flux(Jet(alpha, 0), Jet(p, 1));
  return {.q = q.a, .per_alpha = q.v[0], .per_pressure = q.v[1]};
}

double PointModel::per_resistance(double alpha) const {
  using Jet = ceres::Jet<double, 1>;
  return flux(Jet(alpha), p, Jet(resistance, 0)).v[0];
}

}  // namespace knudsen
