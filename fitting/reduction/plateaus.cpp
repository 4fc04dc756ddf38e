#include "fitting/reduction/plateaus.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "base/statistics.hpp"

namespace knudsen {
namespace {

constexpr std::size_t fewest_plateau_samples = 6;

struct Stretch {
  std::size_t first;
  std::size_t end;  // one past the last

  [[nodiscard]] std::size_t size() const { return end - first; }
  [[nodiscard]] Stretch later_half() const { return {first + size() / 2, end}; }
  [[nodiscard]] std::span<const double> of(std::span<const double> series) const {
    return series.subspan(first, size());
  }
};

/// A logged quantity, with the band about a level within which it counts as steady.
class BandedSignal {
 public:
  BandedSignal(std::span<const double> values, double tolerance, double largest_floor)
      : values_(values), tolerance_(tolerance) {
    double top = 0;
    double finest_step = HUGE_VAL;
    for (std::size_t i = 0; i < values.size(); ++i) {
      top = std::max(top, std::abs(despiked(i)));
      if (i > 0 && values[i] != values[i - 1])
        finest_step = std::min(finest_step, std::abs(values[i] - values[i - 1]));
    }
    // A last digit may flicker, and a pump-down only approaches zero.
    floor_ = std::max(1.5 * std::min(finest_step, 1e-3 * top), std::min(2e-4 * top, largest_floor));
    for (std::size_t first = 0; first < values.size(); first += noise_block) {
      const std::size_t end = std::min(first + noise_block, values.size());
      noise_.push_back(short_term_noise(values.first(end).last(std::min(end, noise_block))));
    }
  }

  [[nodiscard]] std::span<const double> values() const { return values_; }

  /// The median of five, which a spike does not move and a step passes unblurred.
  [[nodiscard]] double despiked(std::size_t i) const {
    std::array<double, 5> near{};
    const std::size_t first = std::min(std::max<std::size_t>(i, 2) - 2, values_.size() - near.size());
    std::copy_n(values_.begin() + static_cast<std::ptrdiff_t>(first), near.size(), near.begin());
    std::sort(near.begin(), near.end());
    return near[2];
  }

  [[nodiscard]] double allowance(double level) const { return tolerance_ * std::abs(level) + floor_; }
  [[nodiscard]] double band(double level, std::size_t i) const {
    return allowance(level) + 4 * noise_[i / noise_block];
  }

 private:
  static constexpr std::size_t noise_block = 64;

  std::span<const double> values_;
  double tolerance_;
  double floor_ = 0;
  std::vector<double> noise_;
};

struct LoggedRamp {
  std::span<const double> time;
  std::array<BandedSignal, 2> signals;  // pressure, power

  [[nodiscard]] double duration(Stretch stretch) const { return time[stretch.end - 1] - time[stretch.first]; }
  [[nodiscard]] double pressure(Stretch stretch) const {
    return mean(stretch.later_half().of(signals[0].values()));
  }

  /// How far the signal moves over the stretch, beyond what its scatter explains.
  [[nodiscard]] double drift(const BandedSignal& signal, Stretch stretch) const {
    const Estimate slope = fit_trend(stretch.of(time), stretch.of(signal.values())).slope;
    return (std::abs(slope.value) - 3 * slope.u) * duration(stretch);
  }
};

/// Grown backwards from `end`, because a hold is steadiest just before the next step.
Stretch steady_stretch_before(const LoggedRamp& ramp, std::size_t end) {
  std::array<double, 2> levels{ramp.signals[0].despiked(end - 1), ramp.signals[1].despiked(end - 1)};
  for (std::size_t first = end - 1; first > 0; --first) {
    for (std::size_t k = 0; k < levels.size(); ++k) {
      const double departure = ramp.signals[k].despiked(first - 1) - levels[k];
      if (std::abs(departure) > ramp.signals[k].band(levels[k], first - 1)) return {first, end};
      levels[k] += departure / static_cast<double>(end - first + 1);
    }
  }
  return {0, end};
}

/// Without its last samples, where one signal may already feel the next step.
Stretch without_end(Stretch stretch) { return {stretch.first, stretch.end - 1 - stretch.size() / 25}; }

/// A slow ramp also stays within the band for a while, but crosses the whole of it.
bool is_level(const LoggedRamp& ramp, Stretch stretch) {
  const Stretch late = without_end(stretch).later_half();
  return std::all_of(ramp.signals.begin(), ramp.signals.end(), [&](const BandedSignal& signal) {
    return ramp.drift(signal, late) <= 0.4 * signal.allowance(mean(late.of(signal.values())));
  });
}

/// Whether only a disturbance parts the two.
bool is_same_plateau(const LoggedRamp& ramp, Stretch earlier, Stretch later) {
  if (later.first - earlier.end > std::min(earlier.size(), later.size())) return false;
  return std::all_of(ramp.signals.begin(), ramp.signals.end(), [&](const BandedSignal& signal) {
    const double level = median(later.of(signal.values()));
    return std::abs(median(earlier.of(signal.values())) - level) <= 2 * signal.band(level, later.first);
  });
}

/// The latest first.
std::vector<Stretch> level_stretches(const LoggedRamp& ramp) {
  std::vector<Stretch> found;
  for (std::size_t end = ramp.time.size(); end > 0;) {
    const Stretch stretch = steady_stretch_before(ramp, end);
    end = stretch.first;
    if (stretch.size() >= fewest_plateau_samples && is_level(ramp, stretch)) found.push_back(stretch);
  }
  return found;
}

/// In order of time. Of a plateau that was disturbed, the later part stands unless it is much the shorter.
std::vector<Stretch> distinct_stretches(const LoggedRamp& ramp, const std::vector<Stretch>& latest_first,
                                        double min_duration) {
  std::vector<Stretch> kept;
  for (const Stretch stretch : latest_first) {
    if (ramp.duration(stretch) < min_duration) continue;
    if (kept.empty() || !is_same_plateau(ramp, stretch, kept.back())) {
      kept.push_back(stretch);
    } else if (stretch.size() > 2 * kept.back().size()) {
      kept.back() = stretch;
    }
  }
  std::reverse(kept.begin(), kept.end());
  return kept;
}

/// The vacuum may have been logged all night, so it does not set the scale.
double default_min_duration(const LoggedRamp& ramp, const std::vector<Stretch>& stretches) {
  double top = 0;
  for (const Stretch stretch : stretches) top = std::max(top, ramp.pressure(stretch));
  std::vector<double> durations;
  for (const Stretch stretch : stretches) {
    if (ramp.pressure(stretch) > 0.02 * top) durations.push_back(ramp.duration(stretch));
  }
  std::sort(durations.begin(), durations.end(), std::greater<>());
  return durations.empty() ? 0 : 0.15 * durations[std::min<std::size_t>(2, durations.size() / 2)];
}

/// The start that gives the rest the smallest standard error: White's marginal standard error rule.
std::size_t start_after_transient(std::span<const double> values, Stretch stretch) {
  const std::size_t latest = stretch.end - std::max<std::size_t>(stretch.size() / 4, 3);
  std::size_t best = latest;
  double least = HUGE_VAL;
  double level = 0;
  double squares = 0;
  for (std::size_t first = stretch.end; first-- > stretch.first;) {
    const auto count = static_cast<double>(stretch.end - first);
    const double departure = values[first] - level;
    level += departure / count;
    squares += departure * (values[first] - level);
    if (first > latest || squares / (count * count) > least) continue;
    least = squares / (count * count);
    best = first;
  }
  return best;
}

/// That rule leaves a bias as large as the standard error, so the first third goes in any case.
Stretch settled_part(const LoggedRamp& ramp, Stretch stretch) {
  const Stretch whole = without_end(stretch);
  std::size_t first = whole.first + whole.size() / 3;
  for (const BandedSignal& signal : ramp.signals)
    first = std::max(first, start_after_transient(signal.values(), whole));
  return {first, whole.end};
}

}  // namespace

std::vector<Plateau> find_plateaus(std::span<const double> time, std::span<const double> pressure,
                                   std::span<const double> power, const PlateauOptions& options) {
  if (time.size() < fewest_plateau_samples) return {};
  constexpr double negligible_pressure = 2e-4;  // Pa
  const LoggedRamp ramp{time,
                        {BandedSignal(pressure, options.tolerance, negligible_pressure),
                         BandedSignal(power, options.tolerance, HUGE_VAL)}};
  const std::vector<Stretch> stretches = level_stretches(ramp);
  const double min_duration =
      options.min_duration ? *options.min_duration : default_min_duration(ramp, stretches);

  std::vector<Plateau> plateaus;
  std::vector<double> drifts;
  for (const Stretch stretch : distinct_stretches(ramp, stretches, min_duration)) {
    const Stretch part = settled_part(ramp, stretch);
    plateaus.push_back({time[part.first], time[part.end - 1], mean(part.of(pressure)), mean(part.of(power))});
    drifts.push_back(ramp.drift(ramp.signals[1], part));
  }
  double least_power = HUGE_VAL;
  for (const Plateau& plateau : plateaus) least_power = std::min(least_power, plateau.power);
  for (std::size_t i = 0; i < plateaus.size(); ++i) {
    plateaus[i].settled =
        drifts[i] <= 0.005 * (plateaus[i].power - least_power) + 5e-4 * std::abs(plateaus[i].power);
  }
  return plateaus;
}

}  // namespace knudsen
