#include "fitting/reduction/settling.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "base/statistics.hpp"

namespace knudsen {
namespace {

constexpr std::size_t fewest_step_samples = 10;
constexpr std::size_t fewest_tested_samples = 7;  // a scanner that rests gives so many in the usual window
constexpr double settling_sigmas = 1.5;           // low, because passing it is what needs evidence
constexpr double drifting_sigmas = 4;             // high, because failing it throws an average away

// The test then behaves the same at any sampling rate.
std::vector<double> in_few_blocks(std::span<const double> values) {
  const std::size_t block = std::max<std::size_t>(1, values.size() / 20);
  std::vector<double> means;
  for (std::size_t first = values.size() % block; first < values.size(); first += block) {
    means.push_back(mean(values.subspan(first, block)));
  }
  return means;
}

/// Whether the series changes over `length` seconds by no more than `allowed`, or by no more than
/// `sigmas` standard errors of its trend.
bool is_steady(std::span<const double> time, std::span<const double> values, double length, double allowed,
               double sigmas) {
  const auto x = in_few_blocks(time);
  const auto y = in_few_blocks(values);
  const Trend trend = fit_trend(x, y);
  // A bend or a jump swells the residuals, and must not pass for noise that excuses the slope.
  const double noise = short_term_noise(y);
  const double spread = standard_deviation(x) * std::sqrt(static_cast<double>(x.size()) - 1);
  const double u = std::min(trend.slope.u, 2 * noise / spread);
  const bool level = std::abs(trend.slope.value) <= std::max(allowed / length, sigmas * u);
  return level && trend.scatter <= std::max(allowed, 6 * noise);
}

double signal_size(SignalScale scale, std::span<const double> values) {
  return scale.zero ? std::max(std::abs(mean(values) - *scale.zero), scale.floor) : scale.floor;
}

}  // namespace

Settler::Settler(const SettlingRule& rule, SignalScale pressure, SignalScale power, double start)
    : rule_(rule), start_(start), pressure_{pressure, {}}, power_{power, {}} {}

Settler::Phase Settler::add(double time, double pressure, double power, bool hold) {
  if (phase_ == Phase::done) return phase_;
  if (rule_.dwell && !forced_ && time < start_ + *rule_.dwell * (1 - rule_.dwell_averaged)) return phase_;
  time_.push_back(time);
  pressure_.values.push_back(pressure);
  power_.values.push_back(power);
  if (phase_ == Phase::averaging) {
    average();
  } else if (!hold) {
    settle();
  }
  return phase_;
}

std::optional<double> Settler::rough_pressure(double tolerance) const {
  const auto stretch = test_stretch();
  if (!stretch || !steady(pressure_, *stretch, tolerance, settling_sigmas)) return std::nullopt;
  return mean(std::span(pressure_.values).subspan(stretch->first));
}

// An exponential's distance from its end is the change over a window times τ/window, at most. A window
// that grows with the time waited keeps that factor near 1 or below, whatever τ is.
std::optional<Settler::Stretch> Settler::test_stretch() const {
  if (time_.size() < fewest_tested_samples || time_.back() - start_ < rule_.window) return std::nullopt;
  const double length = std::max(rule_.window, (time_.back() - start_) / 4);
  const auto inside = std::lower_bound(time_.begin(), time_.end(), time_.back() - length) - time_.begin();
  const std::size_t first = std::min(static_cast<std::size_t>(inside), time_.size() - fewest_tested_samples);
  return Stretch{first, std::max(length, time_.back() - time_[first])};
}

bool Settler::steady(const Trace& trace, Stretch stretch, double tolerance, double sigmas) const {
  const auto values = std::span(trace.values).subspan(stretch.first);
  return is_steady(std::span(time_).subspan(stretch.first), values, stretch.length,
                   tolerance * signal_size(trace.scale, values), sigmas);
}

bool Settler::both_steady(Stretch stretch, double sigmas) const {
  return steady(pressure_, stretch, rule_.tolerance, sigmas) &&
         steady(power_, stretch, rule_.tolerance, sigmas);
}

bool Settler::precise(const Trace& trace) const {
  const auto values = std::span(trace.values).subspan(first_averaged_);
  return correlated_mean(values).u <= rule_.target_uncertainty * signal_size(trace.scale, values);
}

bool Settler::out_of_time() const {
  return time_.back() - start_ >= rule_.timeout && time_.size() >= 10 * fewest_step_samples;
}

void Settler::settle() {
  if (!rule_.dwell && !forced_) {
    if (time_.back() < next_test_) return;
    next_test_ = time_.back() + rule_.window / 25;
    const auto stretch = test_stretch();
    settled_ = stretch && both_steady(*stretch, settling_sigmas);
    if (!settled_ && !out_of_time()) return;
  }
  phase_ = Phase::averaging;
  first_averaged_ = time_.size() - 1;
}

void Settler::average() {
  const Stretch averaged{first_averaged_, time_.back() - time_[first_averaged_]};
  if (time_.size() - first_averaged_ < fewest_step_samples) return;
  const bool dwelling = rule_.dwell && !forced_;
  if (dwelling ? time_.back() < start_ + *rule_.dwell : averaged.length < rule_.min_time) return;
  if (!rule_.dwell && averaged.length < rule_.max_time) {
    if (time_.back() < next_test_) return;
    next_test_ = time_.back() + averaged.length / 20;
    if (both_steady(averaged, drifting_sigmas) && !(precise(pressure_) && precise(power_))) return;
  }
  const bool still = both_steady(averaged, drifting_sigmas);
  const bool must_end = rule_.dwell || forced_ || out_of_time();
  settled_ = still && (settled_ || rule_.dwell || forced_);
  phase_ = still || must_end ? Phase::done : Phase::settling;
}

}  // namespace knudsen
