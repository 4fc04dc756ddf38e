#pragma once

#include <span>

namespace knudsen {

struct Estimate {
  double value = 0;
  double u = 0;  // standard uncertainty
};

double mean(std::span<const double> values);
/// With n − 1 below the line; 0 for fewer than two values.
double standard_deviation(std::span<const double> values);
double median(std::span<const double> values);
/// The standard deviation of normal errors about zero, from their median size, which outliers do not move.
double robust_deviation(std::span<const double> errors);
/// That of a series' white noise, from second differences, which a smooth curve hardly enters.
double short_term_noise(std::span<const double> values);

/// How many consecutive samples carry the information of one independent sample; at least 1.
double correlation_length(std::span<const double> values);

/// The mean of a steady series, with a standard error that allows for autocorrelation.
Estimate correlated_mean(std::span<const double> values);

struct Trend {
  Estimate slope;     // its uncertainty allows for autocorrelation
  double x_mean = 0;  // the line passes through (x_mean, y_mean)
  double y_mean = 0;
  double scatter = 0;  // of the residuals
};

/// The least-squares line. Needs two distinct x.
Trend fit_trend(std::span<const double> x, std::span<const double> y);

/// The level of a test whose failure gives a warning.
inline constexpr double false_alarm_rate = 0.01;
/// Stands for the infinite degrees of freedom of an uncertainty that is taken as known.
inline constexpr double known_dof = 1e9;

// Distributions, here so that one file includes Boost.Math for them.
double student_quantile(double probability, double degrees_of_freedom);
double student_survival(double t, double degrees_of_freedom);         // P(T > t)
double chi_squared_survival(double chi2, double degrees_of_freedom);  // P(X > chi2)
double fisher_survival(double f, double numerator_dof, double denominator_dof);

}  // namespace knudsen
