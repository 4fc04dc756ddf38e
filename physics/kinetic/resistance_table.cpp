#include "physics/kinetic/resistance_table.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "base/parallel.hpp"

namespace knudsen::kinetic {
namespace {

constexpr std::size_t alpha_count = ResistanceTable::alpha_nodes;
/// Chebyshev's points on [0, 1.2].
constexpr std::array<double, alpha_count> lattice_alphas{0.0457, 0.3704, 0.8296, 1.1543};
/// The lattice's rarefactions are the powers of two from this one up.
constexpr int lowest_power = -22;

double lattice_position(double rarefaction) { return std::log2(rarefaction) - lowest_power; }

std::array<double, alpha_count> alpha_weights(double alpha) {
  return lagrange_weights(lattice_alphas, std::min(alpha, greatest_solved_alpha));
}

/// For the points −2 to 3, at t between 0 and 1: the fourth-order cubic convolution of Keys (1981).
std::array<double, 6> convolution_weights(double t) {
  const auto near = [](double s) { return 1 + s * s * (4 * s - 7) / 3; };
  const auto middle = [](double s) { return s * (1 - s) * (7 * s - 8) / 12; };
  const auto far = [](double s) { return s * (1 - s) * (1 - s) / 12; };
  return {far(t), middle(t), near(t), near(1 - t), middle(1 - t), far(1 - t)};
}

/// To the nearest percent.
double rounded_ratio(double value) { return std::exp(std::round(100 * std::log(value)) / 100); }

}  // namespace

std::shared_ptr<const ResistanceTable> ResistanceTable::shared(const Conditions& conditions) {
  Composition gas = conditions.gas;
  if (gas.size() == 2) {
    const double odds = rounded_ratio(gas[0].fraction / gas[1].fraction);
    gas[0].fraction = odds / (1 + odds);
    gas[1].fraction = 1 / (1 + odds);
  }
  // The temperature enters only through the ratios of the collision rates.
  const double kelvin = 300 * std::exp(std::round(10 * std::log(conditions.t_cold / 300)) / 10);
  const Geometry& given = conditions.geometry;
  const double r_hot = given.r_hot / given.rarefaction_length();
  const Gap gap{.geometry = {.r_hot = r_hot,
                             .r_cold = r_hot + rounded_ratio(given.gap() / given.rarefaction_length()),
                             .shape = given.shape,
                             .like_walls = given.like_walls},
                .alpha_wall = given.like_walls ? 1 : conditions.alpha_wall};

  using Key = std::tuple<std::string_view, std::string_view, double, double, int, double, bool, double>;
  constexpr std::size_t most_tables = 256;
  static std::mutex mutex;
  static std::map<Key, std::shared_ptr<const ResistanceTable>> tables;
  const std::lock_guard lock(mutex);
  if (tables.size() > most_tables) tables.clear();
  auto& table = tables[{gas.front().species->name, gas.back().species->name, gas.front().fraction, kelvin,
                        given.curvature(), gap.geometry.r_cold, given.like_walls, gap.alpha_wall}];
  if (!table) table = std::make_shared<ResistanceTable>(model_gas(gas, kelvin), gap);
  return table;
}

void ResistanceTable::prepare(double least, double greatest) const {
  if (std::isnan(least + greatest)) return;
  const auto first = static_cast<std::size_t>(lattice_position(least)) - 2;
  const auto last = static_cast<std::size_t>(lattice_position(greatest)) + 3;
  // The densest take longest, so they go first.
  in_parallel(last + 1 - first, [&](std::size_t k) { std::ignore = level(last - k); });
}

GasResistance ResistanceTable::at(double rarefaction, const PerSpecies<double>& alphas) const {
  if (std::isnan(rarefaction)) return {};  // the flux will be NaN too
  const double position = lattice_position(rarefaction);
  const auto by_level = convolution_weights(position - std::floor(position));
  const auto by_first = alpha_weights(alphas[0]);
  const auto by_second = alpha_weights(alphas[1]);
  GasResistance sum{};
  for (std::size_t k = 0; k < by_level.size(); ++k) {
    const AlphaGrid& grid = level(static_cast<std::size_t>(position) + k - 2);
    for (std::size_t i = 0; i < alpha_count; ++i) {
      for (std::size_t j = 0; j < alpha_count; ++j) {
        sum.add(by_level[k] * by_first[i] * by_second[j], grid[i][j]);
      }
    }
  }
  return sum;
}

const ResistanceTable::AlphaGrid& ResistanceTable::level(std::size_t index) const {
  Level& level = levels_.at(index);
  std::call_once(level.solved, [&] {
    level.values = solve_level(std::ldexp(1.0, static_cast<int>(index) + lowest_power));
  });
  return level.values;
}

ResistanceTable::AlphaGrid ResistanceTable::solve_level(double rarefaction) const {
  const std::size_t count = network_.gas().count;
  const LinearProblem problem(network_.gas(), network_.gap(), network_.linear_pressure(rarefaction),
                              flux_resolution);
  PerSpecies<std::array<Matrix, alpha_count>> balances;
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t i = 0; i < alpha_count; ++i) balances[a][i] = problem.balance(a, lattice_alphas[i]);
  }
  AlphaGrid grid{};
  for (std::size_t i = 0; i < alpha_count; ++i) {
    for (std::size_t j = 0; j < alpha_count; ++j) {
      grid[i][j] = count == 1 && j > 0
                       ? grid[i][0]
                       : network_.resistance(problem.solve({&balances[0][i], &balances[1][j]}),
                                             {lattice_alphas[i], lattice_alphas[j]}, rarefaction);
    }
  }
  return grid;
}

}  // namespace knudsen::kinetic
