#include "physics/kinetic/streaming.hpp"

#include <algorithm>

// The loader picks the widest version that the processor has.
#if defined(__x86_64__) && !defined(__clang__)
#define KNUDSEN_VECTORISED __attribute__((target_clones("arch=x86-64-v3", "default")))
#else
#define KNUDSEN_VECTORISED
#endif

namespace knudsen::kinetic {
namespace {

double wall_coupling(double alpha) { return alpha / (2 - alpha); }

inline void add_scaled(double* __restrict sum, double scale, const double* __restrict row, std::size_t begin,
                       std::size_t end) {
  for (std::size_t i = begin; i < end; ++i) sum[i] += scale * row[i];
}

/// Overwrites a symmetric band matrix with D on its diagonal and L beside it, where it equals L D Lᵀ.
void factor_band(Matrix& band) {
  for (std::size_t i = 0; i < band.rows(); ++i) {
    const std::size_t width = std::min(band.columns(), band.rows() - i);
    for (std::size_t j = 1; j < width; ++j) {
      const double multiplier = band[i][j] / band[i][0];
      for (std::size_t k = j; k < width; ++k) band[i + j][k - j] -= multiplier * band[i][k];
      band[i][j] = multiplier;
    }
  }
}

/// Molecules of one speed.
struct Flight {
  SpeedGroup group;
  double weight;
  double free_path;
  double heater_coupling;  // 0 where the chord turns instead
  double wall_coupling;
};

Matrix factored_operator(const Chord& chord, const Flight& flight) {
  Matrix band = chord.mass;
  add_scaled(band[0], flight.free_path * flight.free_path, chord.stiffness[0], 0,
             band.rows() * band.columns());
  band[0][0] += flight.free_path * flight.heater_coupling;
  band[band.rows() - 1][0] += flight.free_path * flight.wall_coupling;
  factor_band(band);
  return band;
}

/// Adds the lower triangle of Fᵀ A⁻¹ F, with A the chord's operator and F its load at this speed.
KNUDSEN_VECTORISED
void add_flight(Matrix& sum, const Chord& chord, const Flight& flight, Matrix& load, Matrix& response) {
  const Matrix band = factored_operator(chord, flight);
  const std::size_t nodes = band.rows();
  const std::size_t degree = chord.degree();
  const std::size_t size = sum.columns();
  const std::size_t begin = chord.first_node == 0 ? 0 : unknown_at(chord.first_node, 0);
  const auto load_begin = [&](std::size_t i) { return i == 0 ? begin : chord.first_load(i); };
  const auto load_end = [&](std::size_t i) {
    return std::min(size, unknown_at(chord.first_node + (i / degree + 1) * degree + 1, 0));
  };

  auto factors = flight.group.factors;
  factors[heat_flow] *= flight.free_path;
  load[0][emitted_density] = flight.free_path * flight.heater_coupling;
  load[0][emitted_temperature] = load[0][emitted_density] * flight.group.energy;
  for (std::size_t i = 0; i < nodes; ++i) {
    const std::size_t end = load_end(i);
    const std::size_t first = chord.first_load(i);
    for (std::size_t j = first; j < end; j += moment_count) {
      for (std::size_t k = 0; k < moment_count; ++k)
        load[i][j + k] = factors[k] * chord.load[i][j - first + k];
    }
    std::fill(response[i] + begin, response[i] + size, 0.0);
    add_scaled(response[i], 1, load[i], load_begin(i), end);
    for (std::size_t j = 1; j <= std::min(degree, i); ++j) {
      add_scaled(response[i], -band[i - j][j], response[i - j], begin, end);
    }
  }
  for (std::size_t i = nodes; i-- > 0;) {
    const double scale = 1 / band[i][0];
    const std::size_t end = load_end(i);
    for (std::size_t j = begin; j < end; ++j) response[i][j] *= scale;
    for (std::size_t j = 1; j <= degree && i + j < nodes; ++j) {
      add_scaled(response[i], -band[i][j], response[i + j], begin, end);
    }
    for (std::size_t j = load_begin(i); j < end; ++j) {
      add_scaled(sum[j], flight.weight * load[i][j], response[i], begin, j + 1);
    }
  }
}

void add_chords(Matrix& sum, const Mesh& mesh, const std::vector<Chord>& chords, double free_path,
                double alpha, double alpha_wall) {
  Matrix load(mesh.radii.size(), mesh.unknowns());
  Matrix response = load;
  for (const Chord& chord : chords) {
    for (const SpeedGroup& group : mesh.speeds) {
      const Flight flight{.group = group,
                          .weight = chord.weight * group.weight,
                          .free_path = free_path * group.along,
                          .heater_coupling = wall_coupling(alpha),
                          .wall_coupling = wall_coupling(alpha_wall)};
      add_flight(sum, chord, flight, load, response);
    }
  }
}

}  // namespace

Streaming::Streaming(const Mesh& mesh, double free_path, double alpha_wall)
    : mesh_(&mesh),
      free_path_(free_path),
      alpha_wall_(alpha_wall),
      passing_(mesh.unknowns(), mesh.unknowns()) {
  add_chords(passing_, mesh, mesh.passing_chords, free_path, 0, alpha_wall);
}

Matrix Streaming::balance(double alpha) const {
  Matrix returned = passing_;
  add_chords(returned, *mesh_, mesh_->heater_chords, free_path_, alpha, alpha_wall_);

  Matrix result = mesh_->overlap;
  double outward = 0;
  for (const Chord& chord : mesh_->heater_chords) outward += chord.weight;
  for (const SpeedGroup& group : mesh_->speeds) {
    const double emitted = outward * group.weight * free_path_ * group.along * wall_coupling(alpha);
    result[emitted_density][emitted_density] += emitted;
    result[emitted_temperature][emitted_temperature] += emitted * group.energy * group.energy;
  }
  for (std::size_t i = 0; i < result.rows(); ++i) {
    const bool odd = i >= first_moment && moment_of(i) == heat_flow;
    for (std::size_t j = 0; j < result.columns(); ++j) {
      const double value = returned[std::max(i, j)][std::min(i, j)];
      result[i][j] = odd ? value : result[i][j] - value;
    }
  }
  return result;
}

}  // namespace knudsen::kinetic
