#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "fitting/uncertainty/budget.hpp"
#include "fitting/uncertainty/perturbed_fit.hpp"

namespace knudsen {
namespace {

// Each block has its own random stream, so it does not matter which thread takes it.
constexpr std::size_t trials_per_block = 1000;

/// A trial without a solution gives NaN.
void run_trial_block(const PerturbedFit& model, std::size_t points, std::uint64_t seed, std::uint64_t block,
                     std::span<double> alphas) {
  std::seed_seq sequence{seed & 0xffffffffU, seed >> 32U, block};
  std::mt19937_64 engine(sequence);
  std::normal_distribution<double> normal;
  std::vector<double> scatter(points);
  BySource<double> errors{};
  for (double& alpha : alphas) {
    for (const SourceInfo& info : all_sources()) {
      if (const auto& u = model.uncertainties()[info.source]) errors[info.source] = *u * normal(engine);
    }
    for (double& value : scatter) value = normal(engine);
    alpha = model.alpha(errors, scatter).value_or(NAN);
  }
}

std::vector<double> run_trials(const PerturbedFit& model, std::size_t points, std::size_t trials,
                               std::uint64_t seed) {
  std::vector<double> alphas(trials);
  const std::size_t blocks = (trials + trials_per_block - 1) / trials_per_block;
  in_parallel(blocks, [&](std::size_t block) {
    const std::size_t first = block * trials_per_block;
    run_trial_block(model, points, seed, block,
                    std::span(alphas).subspan(first, std::min(trials_per_block, trials - first)));
  });
  return alphas;
}

double trial_quantile(std::vector<double>& alphas, double probability) {
  const auto rank = alphas.begin() + std::lround(probability * static_cast<double>(alphas.size() - 1));
  std::nth_element(alphas.begin(), rank, alphas.end());
  return *rank;
}

}  // namespace

MonteCarlo monte_carlo(const FitData& data, const AlphaFit& fit, const BudgetInputs& inputs,
                       std::int64_t trials, std::uint64_t seed) {
  if (trials < fewest_trials || trials > most_trials) {
    throw InputError(
        fmt::format("Monte Carlo takes {} to {} trials, not {}", fewest_trials, most_trials, trials));
  }
  const PerturbedFit model(data, fit, inputs);
  std::vector<double> alphas = run_trials(model, fit.points.size(), static_cast<std::size_t>(trials), seed);
  const auto failed =
      static_cast<std::int64_t>(std::erase_if(alphas, [](double alpha) { return std::isnan(alpha); }));
  if (2 * failed > trials) {
    throw FitError("most Monte Carlo trials have no solution; check the size of the stated uncertainties");
  }
  return {.trials = trials,
          .seed = seed,
          .failed = failed,
          .mean = mean(alphas),
          .u = standard_deviation(alphas),
          .low = trial_quantile(alphas, 0.025),
          .high = trial_quantile(alphas, 0.975)};
}

}  // namespace knudsen
