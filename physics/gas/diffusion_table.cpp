// Marrero and Mason, J. Phys. Chem. Ref. Data 1, 3 (1972), tables 12 and 13, by way of the
// transcription in CompactLES.jl.
#include "physics/gas/diffusion_table.hpp"

#include <array>
#include <cmath>

#include "base/constants.hpp"

namespace knudsen {
namespace {

constexpr auto diffusion_table = std::to_array<MeasuredDiffusion>({
    {"He", "Ne", 65, 1e4, 25.41e-3, 1.509, 1.87, 0, 0.212e8},
    {"He", "Ar", 77, 1e4, 15.21e-3, 1.552, 1.71, 0, 0.41e8},
    {"He", "Kr", 77, 1e4, 10.61e-3, 1.609, -32.65, 2036, 1.42e8},
    {"He", "Xe", 169, 1e4, 7.981e-3, 1.644, -68.87, 5416, 4.02e8},
    {"He", "H2", 90, 1e4, 27.0e-3, 1.510, 0, 0, 0.0534e8},
    {"He", "N2", 77, 1e4, 15.8e-3, 1.524, 0, 0, 0.265e8},
    {"Ne", "Ar", 90, 1e4, 8.779e-3, 1.546, 1.82, 1170, 1.94e8},
    {"Ne", "Kr", 112, 1e4, 8.520e-3, 1.555, 20.4, 0, 6.73e8},
    {"Ne", "Xe", 169, 1e4, 6.747e-3, 1.584, 10.1, 0, 19.0e8},
    {"Ar", "Kr", 169, 1e4, 5.346e-3, 1.556, 47.3, 0, 13.0e8},
    {"Ar", "Xe", 169, 1e4, 5.000e-3, 1.563, 59.9, 0, 36.8e8},
    {"Ar", "H2", 242, 1e4, 23.5e-3, 1.519, 39.8, 0, 0.488e8},
    {"Kr", "Xe", 169, 1e4, 2.933e-3, 1.608, 52.7, 0, 128e8},
    {"Kr", "H2", 77, 1e4, 18.2e-3, 1.564, 26.4, 0, 1.69e8},
    {"H2", "N2", 65, 1e4, 15.39e-3, 1.548, -2.8, 1067, 0.316e8},
    {"He", "CH4", 298, 1e4, 3.13e-5, 1.750},
    {"He", "O2", 244, 1e4, 4.37e-5, 1.710},
    {"He", "air", 244, 1e4, 3.78e-5, 1.729},
    {"He", "CO2", 200, 530, 3.31e-5, 1.720},
    {"He", "SF6", 290, 1e4, 3.87e-5, 1.627},
    {"Ne", "H2", 90, 1e4, 5.95e-5, 1.731},
    {"Ne", "N2", 293, 1e4, 1.59e-5, 1.743},
    {"Ne", "CO2", 195, 625, 1.07e-5, 1.776},
    {"Ar", "CH4", 307, 1e4, 0.784e-5, 1.785},
    {"Ar", "N2", 244, 1e4, 0.904e-5, 1.752},
    {"Ar", "O2", 243, 1e4, 0.977e-5, 1.736},
    {"Ar", "air", 244, 1e4, 0.917e-5, 1.749},
    {"Ar", "CO2", 276, 1800, 1.74e-5, 1.646, 89.1},
    {"Ar", "SF6", 328, 1e4, 1.48e-5, 1.596, 145.4},
    {"Kr", "N2", 248, 1e4, 0.653e-5, 1.766},
    {"Xe", "H2", 242, 1e4, 3.68e-5, 1.712, 16.9},
    {"Xe", "N2", 242, 1e4, 0.470e-5, 1.789},
    {"H2", "CH4", 293, 1e4, 3.13e-5, 1.765},
    {"H2", "O2", 252, 1e4, 4.17e-5, 1.732},
    {"H2", "air", 252, 1e4, 3.64e-5, 1.750},
    {"H2", "CO2", 200, 550, 3.14e-5, 1.750, 11.7},
    {"H2", "SF6", 298, 1e4, 7.82e-5, 1.570, 102.3},
    {"CH4", "N2", 298, 1e4, 1.00e-5, 1.750},
    {"CH4", "O2", 294, 1e4, 1.68e-5, 1.695, 44.2},
    {"CH4", "air", 298, 1e4, 1.03e-5, 1.747},
    {"CH4", "SF6", 298, 1e4, 1.10e-5, 1.657, 69.2},
    {"N2", "O2", 285, 1e4, 1.13e-5, 1.724},
    {"N2", "H2O", 282, 373, 0.187e-5, 2.072},
    {"N2", "CO2", 288, 1800, 3.15e-5, 1.570, 113.6},
    {"N2", "SF6", 328, 1e4, 1.66e-5, 1.590, 119.4},
    {"O2", "H2O", 282, 450, 0.189e-5, 2.072},
    {"O2", "CO2", 287, 1083, 1.56e-5, 1.661, 61.3},
    {"O2", "SF6", 297, 1e4, 2.65e-5, 1.522, 129.0},
    {"air", "H2O", 282, 450, 0.187e-5, 2.072},
    {"air", "CO2", 280, 1800, 2.70e-5, 1.590, 102.1},
    {"air", "SF6", 328, 1e4, 1.83e-5, 1.576, 121.1},
    {"H2O", "CO2", 296, 1640, 9.24e-5, 1.500, 307.9},
    {"CO2", "SF6", 328, 472, 0.140e-5, 1.886},
});

}  // namespace

double MeasuredDiffusion::at(double temperature) const {
  const double logarithm = phi > 0 ? std::log(phi / temperature) : 1;
  const double sutherland = std::exp(-(s1 + s2 / temperature) / temperature);
  return atmosphere * 1e-4 * factor * std::pow(temperature, exponent) * sutherland / (logarithm * logarithm);
}

const MeasuredDiffusion* find_measured_diffusion(const Species& first, const Species& second) {
  for (const MeasuredDiffusion& row : diffusion_table) {
    if (row.first == first.name && row.second == second.name) return &row;
    if (row.first == second.name && row.second == first.name) return &row;
  }
  return nullptr;
}

}  // namespace knudsen
