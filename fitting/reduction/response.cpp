#include "fitting/reduction/response.hpp"

#include <algorithm>
#include <cmath>

#include "base/heartbeat.hpp"
#include "fitting/alpha/alpha.hpp"
#include "fitting/alpha/least_squares.hpp"

namespace knudsen {
namespace {

namespace term {
enum : std::size_t {
  // The steady power, as a free curve that assumes no model of the gas.
  vacuum,
  vacuum_drift,  // per hour
  gain,
  gain_drift,
  log_bend,  // of the 1/q kind
  root,      // p^1.5, as transpiration gives
  cube,
  // The heater.
  log_lag,
  slow_share,
  log_slow_lag,
  skew,  // s by which the power's reading leads the gauge's
  // A mixture's composition.
  log_feed_lag,
  first_rise,
  separation,
  separation_bend,
  first_hole,  // two for each
};
}

constexpr std::size_t most_response_holes = 10;
constexpr double least_response_scatter = 1e-6;

/// A first-order lag, solved exactly for an input that moves in a straight line between samples.
struct FirstOrderLag {
  double time_constant;
  double value = 0;
  double input = 0;

  void follow(double next, double step) {
    const double x = step / time_constant;
    const double approach = -std::expm1(-x);
    value += (input - value) * approach + (next - input) * (1 - approach / x);
    input = next;
  }
};

Estimate as_logarithm(const Estimate& estimate, double least_u) {
  return {std::log(estimate.value), std::hypot(estimate.u / estimate.value, least_u)};
}

}  // namespace

ResponseFit::ResponseFit(ResponseInput input)
    : input_(std::move(input)), weights_(input_.samples.size(), 1), powers_(input_.samples.size()) {
  find_holes();
  for (const Estimate& prior : priors()) parameters_.push_back(prior.value);
  // The first round lets the priors lead the way. Later ones weigh the samples by what the last has shown.
  constexpr double first_scatter = 2e-3;
  for (int round = 0; round < 3; ++round) {
    solve(round == 0 ? first_scatter : misfit_ * std::sqrt(correlation_));
    judge_residuals();
  }
}

void ResponseFit::find_holes() {
  const auto& samples = input_.samples;
  std::vector<double> steps;
  for (std::size_t i = 1; i < samples.size(); ++i) steps.push_back(samples[i].time - samples[i - 1].time);
  const double usual_step = median(steps);
  for (std::size_t i = 1; i < samples.size(); ++i) {
    // The pressure may have made its move at any time within the hole.
    const double step = steps[i - 1];
    const double move = std::abs(samples[i].pressure - samples[i - 1].pressure) / 2;
    const Hole hole{i, move * std::min(step / 10, 1.0), move * std::min(step / 100, 1.0)};
    if (step > 2 * usual_step && hole.u_fast > 3e-4) holes_.push_back(hole);
  }
  std::ranges::sort(holes_, std::ranges::greater(), &Hole::u_fast);
  holes_.resize(std::min(holes_.size(), most_response_holes));
  holes_.push_back({0, 1, 1});
  std::ranges::sort(holes_, {}, &Hole::sample);
}

// Wide, so that they only keep in bounds what the samples say nothing of.
std::vector<Estimate> ResponseFit::priors() const {
  constexpr double fixed = 1e-6;
  std::vector<Estimate> priors(term::first_hole);
  priors[term::vacuum] = {0, 1};
  priors[term::vacuum_drift] = {0, 0.005};
  priors[term::gain] = {1, 1};
  // Only held steps last long enough for the surface to drift.
  priors[term::gain_drift] = {0, input_.known ? fixed : 0.01};
  priors[term::log_bend] = {0, 2};
  priors[term::root] = priors[term::cube] = {0, 0.03};
  priors[term::log_lag] = input_.known ? as_logarithm(input_.known->lag, 0.02) : Estimate{std::log(10), 2};
  priors[term::slow_share] = input_.known ? input_.known->slow_share : Estimate{0, 0.1};
  priors[term::log_slow_lag] =
      input_.known ? as_logarithm(input_.known->slow_lag, fixed) : Estimate{std::log(150), 0.7};
  priors[term::skew] = {0, 0.5};
  priors[term::log_feed_lag] = {std::log(10), 0.7};
  priors[term::first_rise] = {0, 0.2};
  priors[term::separation] = priors[term::separation_bend] = {0, input_.mixture ? 0.2 : fixed};
  for (const Hole& hole : holes_) priors.insert(priors.end(), {{0, hole.u_fast}, {0, hole.u_slow}});
  return priors;
}

// If two gases pass their line with different lags, each partial pressure departs from its share of the total
// in proportion to `rise`: the total less the total under a third lag.
double ResponseFit::loss(std::span<const double> x, const ResponseSample& state, double rise) const {
  const double hours = (state.time - input_.samples.front().time) / 3600;
  const double bend = std::exp(x[term::log_bend]);
  const double u = state.pressure * bend / (1 + (bend - 1) * std::max(state.pressure, 0.0));
  const double curve = u * (x[term::gain] + x[term::root] * std::sqrt(std::abs(u)) + x[term::cube] * u * u);
  const double gas =
      curve * (1 + x[term::gain_drift] * hours) + rise * (x[term::separation] + x[term::separation_bend] * u);
  const double vacuum = input_.vacuum_power + x[term::vacuum] + x[term::vacuum_drift] * hours;
  return state.excess * (vacuum + gas) - input_.vacuum_power;
}

void ResponseFit::simulate(std::span<const double> x, std::span<double> powers) const {
  const auto& samples = input_.samples;
  const double first = loss(x, samples.front(), x[term::first_rise]);
  const double pressure = samples.front().pressure;
  FirstOrderLag feed{std::exp(x[term::log_feed_lag]), pressure - x[term::first_rise], pressure};
  FirstOrderLag fast{std::exp(x[term::log_lag]), first, first};
  FirstOrderLag slow{std::exp(x[term::log_slow_lag]), first, first};
  std::size_t hole = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) {
    if (i > 0) {
      const double step = samples[i].time - samples[i - 1].time;
      feed.follow(samples[i].pressure, step);
      const double now = loss(x, samples[i], feed.input - feed.value);
      fast.follow(now, step);
      slow.follow(now, step);
    }
    if (hole < holes_.size() && holes_[hole].sample == i) {
      fast.value += x[term::first_hole + 2 * hole];
      slow.value += x[term::first_hole + 2 * hole + 1];
      ++hole;
    }
    powers[i] = fast.value + x[term::slow_share] * (slow.value - fast.value) +
                x[term::skew] * (fast.input - fast.value) / fast.time_constant;
  }
}

void ResponseFit::solve(double scatter) {
  const auto& samples = input_.samples;
  const std::vector<Estimate> expected = priors();
  const auto of_samples = [&](std::span<const double> x, std::span<double> residuals) {
    beat();
    simulate(x, residuals);
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const ResponseSample& sample = samples[i];
      residuals[i] =
          sample.power && sample.fitted ? weights_[i] * (*sample.power - residuals[i]) / scatter : 0;
    }
  };
  const auto of_priors = [&](std::span<const double> x, std::span<double> residuals) {
    for (std::size_t k = 0; k < x.size(); ++k) residuals[k] = (x[k] - expected[k].value) / expected[k].u;
  };
  auto solution =
      solve_least_squares({{samples.size(), of_samples}, {expected.size(), of_priors}}, parameters_, 1e-4);
  if (!solution) throw FitError("the samples do not determine the response");
  parameters_ = std::move(solution->parameters);
  covariance_ = std::move(solution->covariance);
  simulate(parameters_, powers_);
}

// A lone sample that was read late must not count as a misfit, and a stretch of them must. A running median
// tells the two apart.
void ResponseFit::judge_residuals() {
  std::vector<std::size_t> used;
  std::vector<double> residuals;
  for (std::size_t i = 0; i < powers_.size(); ++i) {
    const ResponseSample& sample = input_.samples[i];
    if (!sample.power || !sample.fitted) continue;
    used.push_back(i);
    residuals.push_back(*sample.power - powers_[i]);
  }
  if (used.size() < 2 * parameters_.size()) throw FitError("there are too few samples");
  std::vector<double> changes;
  for (std::size_t k = 1; k < used.size(); ++k) changes.push_back(residuals[k] - residuals[k - 1]);
  noise_ = std::max(robust_deviation(changes), least_response_scatter) / std::sqrt(2.0);

  std::vector<double> weighted;
  for (std::size_t k = 0; k < used.size(); ++k) {
    const std::size_t first = std::clamp<std::size_t>(k, 2, used.size() - 3) - 2;
    const double departure = residuals[k] - median(std::span(residuals).subspan(first, 5));
    weights_[used[k]] = 1 / std::hypot(1.0, std::pow(departure / (5 * noise_), 2));
    weighted.push_back(weights_[used[k]] * residuals[k]);
  }
  misfit_ = std::max(standard_deviation(weighted), least_response_scatter);
  correlation_ = correlation_length(weighted);
}

HeaterResponse ResponseFit::response() const {
  const auto estimate = [&](std::size_t k) { return Estimate{parameters_[k], std::sqrt(covariance_[k][k])}; };
  const auto time = [&](std::size_t k) {
    return Estimate{std::exp(parameters_[k]), std::exp(parameters_[k]) * estimate(k).u};
  };
  return {time(term::log_lag), estimate(term::slow_share), time(term::log_slow_lag)};
}

double ResponseFit::steady_power(const ResponseSample& state) const { return loss(parameters_, state, 0); }

double ResponseFit::u_steady_power(const ResponseSample& state, bool above_vacuum) const {
  const ResponseSample empty{.time = state.time, .excess = state.excess};
  const auto value = [&](std::span<const double> x) {
    return loss(x, state, 0) - (above_vacuum ? loss(x, empty, 0) : 0);
  };
  constexpr double step = 1e-6;
  std::vector<double> gradient;
  for (std::size_t k = 0; k < term::log_lag; ++k) {
    std::vector<double> moved = parameters_;
    moved[k] += step;
    gradient.push_back((value(moved) - value(parameters_)) / step);
  }
  double variance = 0;
  for (std::size_t k = 0; k < gradient.size(); ++k) {
    for (std::size_t l = 0; l < gradient.size(); ++l)
      variance += gradient[k] * covariance_[k][l] * gradient[l];
  }
  return std::sqrt(std::max(variance, 0.0));
}

std::optional<Estimate> ResponseFit::mean_residual(double start, double end) const {
  double sum = 0;
  double count = 0;
  for (std::size_t i = 0; i < powers_.size(); ++i) {
    const ResponseSample& sample = input_.samples[i];
    if (!sample.power || sample.time < start || sample.time > end) continue;
    sum += weights_[i] * weights_[i] * (*sample.power - powers_[i]);
    count += weights_[i] * weights_[i];
  }
  if (count == 0) return std::nullopt;
  return Estimate{sum / count, misfit_ * std::sqrt(std::min(correlation_ / count, 1.0))};
}

}  // namespace knudsen
