#include "physics/kinetic/linear_problem.hpp"

#include <algorithm>
#include <future>
#include <numbers>

namespace knudsen::kinetic {
namespace {

/// What `make` gives for each species, the second on a thread of its own.
template <typename Make>
auto for_each_species(std::size_t count, const Make& make) {
  std::future<decltype(make(count))> second;
  if (count > 1) second = std::async(std::launch::async, make, std::size_t{1});
  std::vector<decltype(make(count))> results;
  results.push_back(make(std::size_t{0}));
  if (count > 1) results.push_back(second.get());
  return results;
}

/// Between like plates the perturbation is odd about the middle, so half the gap and half of ΔT will do. Its
/// part h⁺ is zero there, as on a wall whose α tends to 2.
constexpr double midplane_alpha = 2 - 1e-12;
double solved_share(const Geometry& geometry) { return geometry.like_walls ? 0.5 : 1; }

}  // namespace

double free_conductance(const ModelGas& gas, std::size_t species) {
  return gas.fraction[species] * gas.speed[species] * std::numbers::inv_sqrtpi / gas.temperature;
}

double LinearSolution::total() const {
  return conductance[0][0] + conductance[0][1] + conductance[1][0] + conductance[1][1];
}

LinearProblem::LinearProblem(const ModelGas& gas, const Gap& gap, double pressure,
                             const Resolution& resolution)
    : gas_(gas), gap_(gap), pressure_(pressure) {
  const Geometry& geometry = gap.geometry;
  const double length = geometry.rarefaction_length();
  for (std::size_t a = 0; a < gas.count; ++a) {
    free_path_[a] = gas.speed[a] / (gas.collision_rate[a] * pressure * length);
  }
  const double shortest = std::min(free_path_[0], free_path_[gas.count - 1]);
  mesh_ = make_mesh(symmetry_of(geometry.curvature()), 1 + solved_share(geometry) * geometry.gap() / length,
                    shortest, resolution);
  const double alpha_wall = geometry.like_walls ? midplane_alpha : gap.alpha_wall;
  streaming_ =
      for_each_species(gas.count, [&](std::size_t a) { return Streaming(mesh_, free_path_[a], alpha_wall); });
}

Matrix LinearProblem::balance(std::size_t species, double alpha) const {
  return streaming_[species].balance(alpha);
}

// The unknowns are the moments m. The source is S = m − (decay/γ) m, so the moments of S − h, which the
// balance gives, must equal those of −(decay/γ) m. The heater returns every molecule that strikes it.
Matrix LinearProblem::coupled_system(const PerSpecies<const Matrix*>& balances) const {
  const std::size_t size = mesh_.unknowns();
  Matrix system(gas_.count * size, gas_.count * size);
  for (std::size_t a = 0; a < gas_.count; ++a) {
    for (std::size_t i = 0; i < size; ++i) {
      double* row = system[a * size + i];
      if (i == emitted_temperature) {
        row[a * size + i] = 1;
        continue;
      }
      const double* streamed = (*balances[a])[i];
      std::copy_n(streamed, size, row + a * size);
      for (std::size_t j = first_moment; j < size; ++j) {
        const Moment moment = moment_of(j);
        const double overlap = moment == moment_of(i) ? mesh_.overlap[i][j] : 0;
        const double relaxed = (overlap - streamed[j]) / gas_.collision_rate[a];
        for (std::size_t b = 0; b < gas_.count; ++b) row[b * size + j] += relaxed * gas_.decay[moment][a][b];
      }
    }
  }
  return system;
}

LinearSolution LinearProblem::solve(const PerSpecies<const Matrix*>& balances) const {
  const std::size_t size = mesh_.unknowns();
  Matrix heating(gas_.count * size, gas_.count);
  for (std::size_t a = 0; a < gas_.count; ++a) heating[a * size + emitted_temperature][a] = 1;
  const Matrix moments = solve_dense(coupled_system(balances), heating);

  LinearSolution solution{.radii = mesh_.radii, .profile = std::vector<double>(mesh_.radii.size())};
  for (double& radius : solution.radii) {
    radius = gap_.geometry.r_hot + (radius - 1) * gap_.geometry.rarefaction_length();
  }
  for (std::size_t a = 0; a < gas_.count; ++a) {
    const double unit =
        solved_share(gap_.geometry) * pressure_ * free_conductance(gas_, a) / std::numbers::inv_sqrtpi;
    const double* energy = (*balances[a])[emitted_temperature];
    for (std::size_t heated = 0; heated < gas_.count; ++heated) {
      for (std::size_t j = 0; j < size; ++j) {
        double source = moments[a * size + j][heated];
        for (std::size_t b = 0; b < gas_.count && j >= first_moment; ++b) {
          source -= gas_.decay[moment_of(j)][a][b] / gas_.collision_rate[a] * moments[b * size + j][heated];
        }
        solution.conductance[a][heated] += unit * energy[j] * source / free_path_[a];
      }
      for (std::size_t node = 0; node < mesh_.radii.size(); ++node) {
        solution.profile[node] += 1.25 * unit * moments[a * size + unknown_at(node, heat_flow)][heated];
      }
    }
  }
  return solution;
}

LinearSolution LinearProblem::solve(const PerSpecies<double>& alphas) const {
  const auto balances = for_each_species(gas_.count, [&](std::size_t a) { return balance(a, alphas[a]); });
  return solve({&balances.front(), &balances.back()});
}

}  // namespace knudsen::kinetic
