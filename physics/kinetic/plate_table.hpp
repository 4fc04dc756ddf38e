// Written by scripts/plate_table/; do not edit.
#pragma once

#include <array>

namespace knudsen::kinetic::plate_table {

/// In radii of the sphere of equal area.
inline constexpr double chamber_radius = 10;
/// Both over the plate's width.
inline constexpr std::array lengths{1.0, 2.2, 5.0};
inline constexpr std::array thicknesses{0.00, 0.03, 0.10, 0.20};
/// q_FM(α = 1)/q_C of the sphere.
inline constexpr std::array rarefactions{0.00108, 0.01083, 0.05416, 0.16249, 0.48746, 1.35406};

/// m at each rarefaction, and then in the continuum.
inline constexpr std::array<std::array<double, 7>, 12> factors{{
    {2.250, 2.143, 1.907, 1.674, 1.451, 1.298, 1.098},  // 1 × 1 × 0
    {2.112, 2.018, 1.808, 1.599, 1.397, 1.256, 1.072},  // 1 × 1 × 0.03
    {1.885, 1.811, 1.646, 1.479, 1.315, 1.198, 1.054},  // 1 × 1 × 0.1
    {1.696, 1.640, 1.514, 1.383, 1.252, 1.158, 1.046},  // 1 × 1 × 0.2
    {2.166, 2.063, 1.834, 1.608, 1.393, 1.246, 1.059},  // 2.2 × 1 × 0
    {2.070, 1.976, 1.766, 1.557, 1.357, 1.218, 1.041},  // 2.2 × 1 × 0.03
    {1.897, 1.819, 1.644, 1.468, 1.296, 1.175, 1.027},  // 2.2 × 1 × 0.1
    {1.734, 1.672, 1.531, 1.387, 1.243, 1.142, 1.021},  // 2.2 × 1 × 0.2
    {1.936, 1.842, 1.633, 1.428, 1.233, 1.101, 0.949},  // 5 × 1 × 0
    {1.870, 1.783, 1.588, 1.396, 1.212, 1.086, 0.939},  // 5 × 1 × 0.03
    {1.747, 1.672, 1.504, 1.337, 1.174, 1.061, 0.933},  // 5 × 1 × 0.1
    {1.625, 1.563, 1.424, 1.282, 1.141, 1.042, 0.934},  // 5 × 1 × 0.2
}};

}  // namespace knudsen::kinetic::plate_table
