// Writes physics/kinetic/plate_table.hpp, which takes a few minutes. See physics/kinetic/README.md.
//
//   build/plate-table > physics/kinetic/plate_table.hpp
//   build/plate-table LENGTH THICKNESS DELTA ALPHA REFINEMENT    # one m, for a plate of width 1
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <exception>
#include <numbers>
#include <string>
#include <vector>

#include "physics/kinetic/kinetic.hpp"
#include "plate.hpp"

namespace knudsen::plate_table {
namespace {

constexpr double chamber_radius = 10;
constexpr std::array lengths{1.0, 2.2, 5.0};
constexpr std::array thicknesses{0.0, 0.03, 0.1, 0.2};
/// Near Chebyshev's points in δ/(δ + 0.6). The first stands for the first collisions.
constexpr std::array deltas{0.004, 0.04, 0.2, 0.6, 1.8, 5.0};

/// q_FM(α = 1)/q_C of the sphere, for a Prandtl number of 2/3.
double sphere_rarefaction(double delta) {
  return 8 * delta / (15 * std::sqrt(std::numbers::pi)) * (1 - 1 / chamber_radius);
}

/// As gas_resistance, from the kinetic model itself.
double sphere_resistance(double delta, double alpha) {
  Conditions sphere;
  sphere.gas = parse_composition("Ar");
  sphere.t_cold = 300;
  sphere.t_hot = 300.001;
  sphere.geometry.r_cold = chamber_radius * sphere.geometry.r_hot;
  const double pressure = delta / rarefaction(sphere.gas, sphere.t_cold, 1, sphere.geometry.r_hot);
  return free_molecular_slope(sphere) * pressure / kinetic_flux(sphere, {&alpha, 1}, pressure) - 1 / alpha;
}

HalfEdges half_edges(double length, double thickness) {
  const double scale = std::sqrt(sphere_area(1) / (8 * (length + thickness + length * thickness)));
  return {scale * length, scale, scale * thickness};
}

double rarefied_factor(const HalfEdges& plate, double delta, double alpha = 1, double refinement = 1) {
  return gas_resistance(plate, chamber_radius, delta, alpha, refinement) / sphere_resistance(delta, alpha);
}

double continuum_factor(const HalfEdges& plate) {
  return (chamber_radius / capacitance(plate) - 1) / (chamber_radius - 1);
}

void print_table() {
  std::vector<double> rarefactions(deltas.size());
  std::transform(deltas.begin(), deltas.end(), rarefactions.begin(), sphere_rarefaction);
  fmt::print(R"(// Written by scripts/plate_table/; do not edit.
#pragma once

#include <array>

namespace knudsen::kinetic::plate_table {{

/// In radii of the sphere of equal area.
inline constexpr double chamber_radius = {};
/// Both over the plate's width.
inline constexpr std::array lengths{{{:.1f}}};
inline constexpr std::array thicknesses{{{:.2f}}};
/// q_FM(α = 1)/q_C of the sphere.
inline constexpr std::array rarefactions{{{:.5f}}};

/// m at each rarefaction, and then in the continuum.
inline constexpr std::array<std::array<double, {}>, {}> factors{{{{
)",
             chamber_radius, fmt::join(lengths, ", "), fmt::join(thicknesses, ", "),
             fmt::join(rarefactions, ", "), deltas.size() + 1, lengths.size() * thicknesses.size());
  for (const double length : lengths) {
    for (const double thickness : thicknesses) {
      const HalfEdges plate = half_edges(length, thickness);
      fmt::print("    {{");
      for (const double delta : deltas) fmt::print("{:.3f}, ", rarefied_factor(plate, delta));
      fmt::print("{:.3f}}},  // {} × 1 × {}\n", continuum_factor(plate), length, thickness);
      std::fflush(stdout);
    }
  }
  fmt::print("}}}};\n\n}}  // namespace knudsen::kinetic::plate_table\n");
}

}  // namespace
}  // namespace knudsen::plate_table

int main(int argc, char** argv) try {
  using namespace knudsen::plate_table;
  if (argc == 1) {
    print_table();
    return 0;
  }
  if (argc != 6) {
    std::fputs("usage: plate-table [LENGTH THICKNESS DELTA ALPHA REFINEMENT]\n", stderr);
    return 2;
  }
  const auto number = [&](int i) { return std::stod(argv[i]); };
  const HalfEdges plate = half_edges(number(1), number(2));
  fmt::print("m = {:.3f}\n", std::isinf(number(3)) ? continuum_factor(plate)
                                                   : rarefied_factor(plate, number(3), number(4), number(5)));
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "plate-table: %s\n", error.what());
  return 1;
}
