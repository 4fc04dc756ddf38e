#include "base/statistics.hpp"

#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/fisher_f.hpp>
#include <boost/math/distributions/students_t.hpp>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace knudsen {
namespace {

namespace policies = boost::math::policies;
/// In doubles, which is several times faster; a bad argument gives NaN, which passes no test.
using Lenient =
    policies::policy<policies::promote_double<false>, policies::domain_error<policies::ignore_error>,
                     policies::overflow_error<policies::ignore_error>>;

double count_of(std::span<const double> values) { return static_cast<double>(values.size()); }

/// Means of consecutive blocks, so that a long series costs no more than a short one.
std::vector<double> block_means(std::span<const double> values, std::size_t block) {
  std::vector<double> means;
  for (; values.size() >= block; values = values.subspan(block)) means.push_back(mean(values.first(block)));
  return means;
}

}  // namespace

double mean(std::span<const double> values) {
  if (values.empty()) return 0;
  // Summing differences from the first makes the mean of a constant series exact.
  double sum = 0;
  for (const double value : values) sum += value - values.front();
  return values.front() + sum / count_of(values);
}

double standard_deviation(std::span<const double> values) {
  if (values.size() < 2) return 0;
  const double centre = mean(values);
  double sum = 0;
  for (const double value : values) sum += (value - centre) * (value - centre);
  return std::sqrt(sum / (count_of(values) - 1));
}

double median(std::span<const double> values) {
  if (values.empty()) return 0;
  std::vector<double> sorted(values.begin(), values.end());
  const auto middle = sorted.begin() + std::ssize(sorted) / 2;
  std::nth_element(sorted.begin(), middle, sorted.end());
  return sorted.size() % 2 == 1 ? *middle : (*middle + *std::max_element(sorted.begin(), middle)) / 2;
}

double robust_deviation(std::span<const double> errors) {
  constexpr double sigma_per_median_size = 1.4826;
  std::vector<double> sizes(errors.begin(), errors.end());
  for (double& size : sizes) size = std::abs(size);
  return sigma_per_median_size * median(sizes);
}

double short_term_noise(std::span<const double> values) {
  std::vector<double> bends;
  for (std::size_t i = 2; i < values.size(); ++i)
    bends.push_back(values[i] - 2 * values[i - 1] + values[i - 2]);
  return robust_deviation(bends) / std::sqrt(6.0);
}

// The autocorrelations are summed up to the first that is not positive, and the sum is then
// corrected for their having been taken about the sample's own mean.
double correlation_length(std::span<const double> values) {
  constexpr std::size_t longest = 2048;
  const double spread = standard_deviation(values);
  if (values.size() < 4 || spread == 0) return 1;
  if (values.size() > longest) {
    const std::size_t block = (values.size() + longest - 1) / longest;
    const auto means = block_means(values, block);
    const double reduction = std::pow(standard_deviation(means) / spread, 2);
    return std::max(1.0, static_cast<double>(block) * reduction * correlation_length(means));
  }
  const double n = count_of(values);
  const double centre = mean(values);
  double length = 1;
  std::size_t lag = 1;
  for (; lag <= values.size() / 4; ++lag) {
    double sum = 0;
    for (std::size_t i = lag; i < values.size(); ++i)
      sum += (values[i] - centre) * (values[i - lag] - centre);
    if (sum <= 0) break;
    length += 2 * sum / ((n - 1) * spread * spread);
  }
  const double summed_lags = 2 * static_cast<double>(lag - 1);
  return std::min(length / (1 - summed_lags / n), n);
}

Estimate correlated_mean(std::span<const double> values) {
  if (values.empty()) return {};
  return {mean(values),
          standard_deviation(values) * std::sqrt(correlation_length(values) / count_of(values))};
}

Trend fit_trend(std::span<const double> x, std::span<const double> y) {
  Trend trend{.x_mean = mean(x), .y_mean = mean(y)};
  double sxx = 0;
  double sxy = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    sxx += (x[i] - trend.x_mean) * (x[i] - trend.x_mean);
    sxy += (x[i] - trend.x_mean) * (y[i] - trend.y_mean);
  }
  if (sxx == 0) return trend;
  trend.slope.value = sxy / sxx;
  if (x.size() < 3) return trend;
  std::vector<double> residuals(x.size());
  for (std::size_t i = 0; i < x.size(); ++i)
    residuals[i] = y[i] - trend.y_mean - trend.slope.value * (x[i] - trend.x_mean);
  trend.scatter = standard_deviation(residuals) * std::sqrt((count_of(x) - 1) / (count_of(x) - 2));
  trend.slope.u = trend.scatter * std::sqrt(correlation_length(residuals) / sxx);
  return trend;
}

double student_quantile(double probability, double degrees_of_freedom) {
  return quantile(boost::math::students_t_distribution<double, Lenient>(degrees_of_freedom), probability);
}

double student_survival(double t, double degrees_of_freedom) {
  return cdf(complement(boost::math::students_t_distribution<double, Lenient>(degrees_of_freedom), t));
}

double chi_squared_survival(double chi2, double degrees_of_freedom) {
  if (std::isinf(chi2)) return 0;
  return cdf(complement(boost::math::chi_squared_distribution<double, Lenient>(degrees_of_freedom), chi2));
}

double fisher_survival(double f, double numerator_dof, double denominator_dof) {
  if (std::isinf(f)) return 0;
  return cdf(
      complement(boost::math::fisher_f_distribution<double, Lenient>(numerator_dof, denominator_dof), f));
}

}  // namespace knudsen
