#include "physics/kinetic/symmetry.hpp"

#include <cmath>
#include <numbers>

#include "physics/kinetic/numerics.hpp"

namespace knudsen::kinetic {
namespace {

SpeedGroup speed_group(double weight, double along, double axial_squared) {
  const double squared = along * along + axial_squared;
  return {.weight = weight,
          .along = along,
          .factors = {1, squared - 1.5, along * along, along * (squared - 2.5)},
          .energy = squared - 2};
}

std::vector<SpeedGroup> speeds_in_space(std::size_t count) {
  std::vector<SpeedGroup> groups;
  for (const auto& [c, weight] : maxwell_speed_rule(count, 3)) groups.push_back(speed_group(weight, c, 0));
  return groups;
}

// The perturbation is linear in the axial speed's square, so Hermite's three-point rule is exact for that.
// The stress is the one within the cross-section. The other, between the axis and the cross-section, vanishes
// in free flight and in the continuum, and is left to relax at the rate γ, as it does in one gas.
std::vector<SpeedGroup> speeds_in_cross_section(std::size_t count) {
  std::vector<SpeedGroup> groups;
  for (const auto& [c, weight] : maxwell_speed_rule(count, 2)) {
    groups.push_back(speed_group(weight * 2 / 3, c, 0));
    groups.push_back(speed_group(weight / 3, c, 1.5));
  }
  return groups;
}

// On the heater the cosine μ goes as t², which crowds the rays towards grazing.

std::vector<Ray> rays_from_plate(std::size_t count) {
  std::vector<Ray> rays;
  for (const auto& [t, weight] : uniform_rule(count)) {
    rays.push_back({.weight = 2 * t * (t * t) * weight, .slant = t * t});
  }
  return rays;
}

std::vector<Ray> rays_from_cylinder(std::size_t count) {
  std::vector<Ray> rays;
  for (const auto& [t, weight] : uniform_rule(count)) {
    const double elevation = std::numbers::pi / 2 * t * t;
    rays.push_back({.weight = 2 * t * std::sin(elevation) * weight, .distance = std::cos(elevation)});
  }
  return rays;
}

std::vector<Ray> rays_from_sphere(std::size_t count) {
  std::vector<Ray> rays = rays_from_plate(count);
  for (Ray& ray : rays) ray = {.weight = ray.weight, .distance = std::sqrt(1 - ray.slant * ray.slant)};
  return rays;
}

// Likewise the logarithm of a passing ray's distance b falls as t² from the outer radius.

std::vector<Ray> rays_past_plate(std::size_t, double, double) { return {}; }

/// The weight is b db.
std::vector<Ray> rays_past_sphere(std::size_t count, double inner, double outer) {
  const double width = std::log(outer / inner);
  std::vector<Ray> rays;
  for (const auto& [t, weight] : uniform_rule(count)) {
    const double b = outer * std::exp(-width * t * t);
    rays.push_back({.weight = 2 * b * b * width * t * weight, .distance = b});
  }
  return rays;
}

/// The weight is (2/π) db.
std::vector<Ray> rays_past_cylinder(std::size_t count, double inner, double outer) {
  std::vector<Ray> rays = rays_past_sphere(count, inner, outer);
  for (Ray& ray : rays) ray.weight *= 2 / (std::numbers::pi * ray.distance);
  return rays;
}

}  // namespace

const Symmetry& symmetry_of(int curvature) {
  static constexpr std::array<Symmetry, 3> symmetries{{
      {3, speeds_in_space, rays_from_plate, rays_past_plate},
      {2, speeds_in_cross_section, rays_from_cylinder, rays_past_cylinder},
      {3, speeds_in_space, rays_from_sphere, rays_past_sphere},
  }};
  return symmetries.at(static_cast<std::size_t>(curvature));
}

}  // namespace knudsen::kinetic
