// How the heater's power follows the pressure, fitted to a stretch of samples. See docs/guides/transient.md.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "base/statistics.hpp"

namespace knudsen {

/// Two first-order lags side by side. Times are in seconds.
struct HeaterResponse {
  Estimate lag;
  Estimate slow_share;
  Estimate slow_lag;
};

/// Pressure and power run from about 0 with the gas off to 1 at the highest pressure.
struct ResponseSample {
  double time = 0;
  double pressure = 0;
  double excess = 1;  // T_H − T_C over its usual value, to which every loss is proportional
  std::optional<double> power;
  bool fitted = true;  // else its power is only predicted
};

struct ResponseInput {
  std::vector<ResponseSample> samples;  // in order of time
  double vacuum_power = 0;              // roughly; it has been taken off each sample's, in the same unit
  bool mixture = false;
  std::optional<HeaterResponse> known;  // from an earlier run
};

class ResponseFit {
 public:
  /// Throws FitError if there is no solution.
  explicit ResponseFit(ResponseInput input);

  [[nodiscard]] HeaterResponse response() const;
  /// The model's power at each sample.
  [[nodiscard]] const std::vector<double>& powers() const { return powers_; }
  /// The root mean square of the residuals, and what their scatter from one sample to the next accounts for.
  [[nodiscard]] double misfit() const { return misfit_; }
  [[nodiscard]] double noise() const { return noise_; }

  /// The power that would follow if that state lasted for ever.
  [[nodiscard]] double steady_power(const ResponseSample& state) const;
  /// The uncertainty of that, or of its difference from the vacuum power.
  [[nodiscard]] double u_steady_power(const ResponseSample& state, bool above_vacuum) const;
  /// Measured less modelled power. Nothing if no sample of that time has a power.
  [[nodiscard]] std::optional<Estimate> mean_residual(double start, double end) const;

 private:
  /// Where the lags' states are unknown: at the first sample, and after a hole in the samples.
  struct Hole {
    std::size_t sample;
    double u_fast;
    double u_slow;
  };

  void find_holes();
  [[nodiscard]] std::vector<Estimate> priors() const;
  [[nodiscard]] double loss(std::span<const double> x, const ResponseSample& state, double rise) const;
  void simulate(std::span<const double> x, std::span<double> powers) const;
  void solve(double scatter);
  void judge_residuals();

  ResponseInput input_;
  std::vector<Hole> holes_;
  std::vector<double> parameters_;
  std::vector<std::vector<double>> covariance_;
  std::vector<double> weights_;  // below 1 for an outlier
  std::vector<double> powers_;
  double misfit_ = 0;
  double noise_ = 0;
  double correlation_ = 1;  // the residuals' correlation length, in samples
};

}  // namespace knudsen
