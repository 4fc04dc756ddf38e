// Points from the published formulas, written out here so that no expected value comes from the code under
// test.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <random>
#include <sstream>

#include "fitting/alpha/diagnostics.hpp"
#include "tests/support/paths.hpp"

namespace knudsen::test {

inline const std::vector<double> ramp_pressures{0.0125, 0.05, 0.1, 0.2, 0.3, 0.4, 0.6, 0.8, 1.0, 1.2};

/// W/m² on the reference rig, for pure He or Ar.
inline double textbook_flux(std::string_view gas, double alpha, double p, double t_hot = 340,
                            double t_cold = 293) {
  const bool helium = gas == "He";
  const double speed =
      std::sqrt(8 * 8.314462618 * t_cold / (std::numbers::pi * (helium ? 4.002602e-3 : 39.948e-3)));
  const double q_fm = alpha / 2 * p * (t_hot - t_cold) / t_cold * speed;
  const double omega = helium ? 0.6923 : 0.8218;
  const double kappa = (helium ? 0.1560 : 0.01784) * std::pow(t_cold / 300, omega);
  const double q_c =
      kappa * t_cold * (std::pow(t_hot / t_cold, omega + 1) - 1) / (omega + 1) / (0.9 * 4.95e-3);
  return 1 / (1 / q_fm + 1 / q_c);
}

inline FitData exact_ramp(std::string_view gas, double alpha,
                          const std::vector<double>& pressures = ramp_pressures) {
  FitData data{.gas = parse_composition(gas)};
  for (const double p : pressures) {
    const int index = static_cast<int>(data.points.size()) + 1;
    data.points.push_back(
        {.index = index, .p = p, .q = textbook_flux(gas, alpha, p), .t_hot = 340, .t_cold = 293});
  }
  return data;
}

/// Adds noise of `absolute` W/m² and of `share` of q.
inline FitData with_noise(FitData data, std::mt19937_64& engine, double absolute, double share = 0) {
  std::normal_distribution<double> normal;
  for (Point& point : data.points) point.q += std::hypot(absolute, share * point.q) * normal(engine);
  return data;
}

/// "he000", "he050" or "he100", at the published temperatures.
inline FitData published_ramp(const std::string& name) {
  const std::size_t set = name == "he000" ? 0 : name == "he050" ? 1 : 2;
  FitData data{.gas = parse_composition(std::array{"Ar", "He=0.5,Ar=0.5", "He"}.at(set))};
  std::istringstream rows(slurp(source_path("examples/" + name + ".csv")));
  for (std::string row; std::getline(rows, row);) {
    if (row.empty() || (row.front() != '0' && row.front() != '1')) continue;
    data.points.push_back({.index = static_cast<int>(data.points.size()) + 1,
                           .p = std::stod(row),
                           .q = std::stod(row.substr(row.find(',') + 1)),
                           .t_hot = std::array{339.6, 334.2, 340.0}.at(set),
                           .t_cold = std::array{293.1, 292.1, 293.1}.at(set)});
  }
  return data;
}

inline bool any_starts_with(const std::vector<std::string>& warnings, std::string_view phrase) {
  return std::any_of(warnings.begin(), warnings.end(),
                     [&](const std::string& warning) { return warning.starts_with(phrase); });
}

inline std::vector<std::string> warnings_of(const FitData& data, const FitOptions& options = {}) {
  return diagnose(data, fit_alpha(data, options), options);
}

}  // namespace knudsen::test
