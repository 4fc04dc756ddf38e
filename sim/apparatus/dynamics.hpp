// Lags and noise that can be advanced exactly over a step of any length.
#pragma once

#include <cmath>
#include <cstdint>
#include <random>

namespace knudsen::sim {

/// A first-order lag after `step` seconds of a constant input.
inline double relaxed(double value, double input, double step, double time_constant) {
  return input + (value - input) * std::exp(-step / time_constant);
}

/// A first-order lag whose input moves in a straight line from one call to the next.
struct Lag {
  double value = 0;
  double input = 0;

  void follow(double next_input, double step, double time_constant) {
    const double x = step / time_constant;
    value = relaxed(value, input, step, time_constant) + (next_input - input) * (1 + std::expm1(-x) / x);
    input = next_input;
  }
};

inline double quantised(double value, double resolution) {
  return resolution * std::round(value / resolution);
}

class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  double normal() { return normal_(engine_); }
  double uniform() { return std::uniform_real_distribution<double>()(engine_); }
  std::size_t below(std::size_t count) { return static_cast<std::size_t>(engine_() % count); }

 private:
  std::mt19937_64 engine_;
  std::normal_distribution<double> normal_;
};

/// Autocorrelated noise: an Ornstein–Uhlenbeck process.
struct CorrelatedNoise {
  double deviation = 0;
  double correlation_time = 1;  // s
  double value = 0;

  void advance(double step, Random& random) {
    const double memory = std::exp(-step / correlation_time);
    value = value * memory + deviation * std::sqrt(1 - memory * memory) * random.normal();
  }
};

}  // namespace knudsen::sim
