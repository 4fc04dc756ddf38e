// The measurement model behind the budget and the Monte Carlo check: α as a function of every input's error.
#pragma once

#include <array>

#include "fitting/uncertainty/budget.hpp"

namespace knudsen {

/// One value for each Source.
template <typename T>
class BySource {
 public:
  T& operator[](Source source) { return values_.at(static_cast<std::size_t>(source)); }
  const T& operator[](Source source) const { return values_.at(static_cast<std::size_t>(source)); }

 private:
  std::array<T, source_count> values_{};
};

class PerturbedFit {
 public:
  /// Throws InputError for an uncertainty as large as its quantity.
  PerturbedFit(const FitData& data, const AlphaFit& fit, const BudgetInputs& inputs);

  /// In each source's dimension; none where it is not assessed, and for the scatter.
  [[nodiscard]] const BySource<std::optional<double>>& uncertainties() const { return u_; }

  /// α from the fitted curve's points when each input is too high by `errors`, and each q by
  /// `scatter` of its standard uncertainty (empty for none).
  [[nodiscard]] std::optional<double> alpha(const BySource<double>& errors,
                                            std::span<const double> scatter = {}) const;

 private:
  /// Logarithmic derivatives of q_FM/ΔT and q_C/ΔT, which vary slowly; ΔT itself is treated exactly.
  struct Response {
    double slope = 0;
    double q_c = 0;
  };

  struct PointFacts {
    double delta_t;
    double transpiration;
    std::optional<double> vacuum_power;
    double model_error;  // over that at the highest pressure
  };

  AlphaFit fit_;
  double kelvin_per_log_resistance_;
  std::vector<PointFacts> facts_;
  BySource<std::optional<double>> u_{};
  BySource<Response> responses_{};
};

}  // namespace knudsen
