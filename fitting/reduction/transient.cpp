#include "fitting/reduction/transient.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "fitting/alpha/alpha.hpp"

namespace knudsen {
namespace {

// As shares of the largest signal.
constexpr double tolerable_misfit = 5e-4;
constexpr double most_unsettled_control = 2e-3;
constexpr double tolerable_control = 1.5e-3;  // of the gas's heat
/// What the model leaves out, such as a mixture's second-order terms, as a share of a point's own signal.
constexpr double u_response_model = 2e-4;

/// Faster samples are averaged, which costs the fit nothing but time.
constexpr double shortest_response_step = 0.7;  // s

/// The power bends too much to be interpolated between the scans of a scanner that rests for longer.
constexpr double power_reach = 1.5;  // s

const Series& series_of(const Channels& samples, std::string_view name) {
  static const Series none;
  const auto found = samples.find(name);
  return found == samples.end() ? none : found->second;
}

/// On the line between its neighbours, or the nearest beyond the ends. Nothing if no sample is within
/// `reach`.
std::optional<double> value_at(const Series& series, double time, double reach = HUGE_VAL) {
  if (series.time.empty()) return std::nullopt;
  const auto after = static_cast<std::size_t>(
      std::lower_bound(series.time.begin(), series.time.end() - 1, time) - series.time.begin());
  const std::size_t before = after > 0 && series.time[after] > time ? after - 1 : after;
  if (std::max(std::abs(series.time[after] - time), time - series.time[before]) > reach) return std::nullopt;
  if (before == after) return series.value[after];
  return std::lerp(series.value[before], series.value[after],
                   (time - series.time[before]) / (series.time[after] - series.time[before]));
}

bool is_point(const WindowAverage& average) { return average.window.kind == Window::Kind::point; }

/// Turns a segment's readings into ResponseSamples' units.
struct ResponseScale {
  double zero;      // Pa
  double pressure;  // above it
  double vacuum;    // W
  double power;     // above it
  double t_hot;
  double t_cold;

  [[nodiscard]] ResponseSample sample(double time, double reading, double bath) const {
    return {time, (reading - zero) / pressure, (t_hot - bath) / (t_hot - t_cold)};
  }
};

ResponseScale response_scale(std::span<const WindowAverage> averages, const Channels& samples) {
  const WindowAverage& top =
      *std::ranges::max_element(averages, {}, [](const WindowAverage& at) { return at.reading.value; });
  const double zero = extrapolated_zero(averages.front().window, samples).value;
  const double vacuum = averages.front().power.value;
  double most = vacuum;
  for (const WindowAverage& average : averages) most = std::max(most, average.power.value);
  if (!(top.reading.value > zero && most > vacuum))
    throw FitError("the power does not rise with the pressure");
  return {zero, top.reading.value - zero, vacuum, most - vacuum, top.t_hot, top.t_cold};
}

std::vector<ResponseSample> response_samples(const Channels& samples, double start, double end,
                                             const ResponseScale& scale, const ReductionSetup& setup) {
  const Series& gauge = series_of(samples, channel::pressure);
  std::vector<ResponseSample> result;
  for (std::size_t i = 0; i < gauge.time.size() && gauge.time[i] <= end;) {
    std::vector<double> times;
    std::vector<double> readings;
    std::vector<double> powers;
    for (const double first = gauge.time[i]; i < gauge.time.size(); ++i) {
      const double time = gauge.time[i];
      if (time >= first + shortest_response_step || time > end) break;
      times.push_back(time);
      readings.push_back(gauge.value[i]);
      const auto voltage = value_at(series_of(samples, channel::heater_voltage), time, power_reach);
      const auto current = value_at(series_of(samples, channel::heater_current), time, power_reach);
      if (voltage && current) powers.push_back(heater_state(*voltage, *current, setup.lead_resistance).power);
    }
    const double time = mean(times);
    if (time < start) continue;
    const auto bath =
        setup.t_cold ? setup.t_cold : value_at(series_of(samples, channel::bath_temperature), time);
    ResponseSample& sample =
        result.emplace_back(scale.sample(time, mean(readings), bath.value_or(scale.t_cold)));
    if (powers.size() == times.size()) sample.power = (mean(powers) - scale.vacuum) / scale.power;
  }
  if (result.size() < 2) throw FitError("there are too few samples");
  return result;
}

/// Leaves of each held step what an ordinary run would have seen: one step of a point, three of a baseline.
void withhold_settled_parts(std::vector<ResponseSample>& samples, std::span<const WindowAverage> averages) {
  for (std::size_t i = 1; i < averages.size(); ++i) {
    const Window& held = averages[i].window;
    if (!held.settled) continue;
    const double step = (held.end - held.start) / 2;
    const double from = averages[i - 1].window.end + (is_point(averages[i]) ? 1 : 3) * step;
    for (ResponseSample& sample : samples) {
      if (sample.time > from && sample.time <= held.end) sample.fitted = false;
    }
  }
}

// Residuals would not show a wrong slow lag, which hides in the drift of the vacuum power. So the short steps
// are fitted with the response in use and with the one that the settled points give, and their noise cancels.
void judge_control(TransientReduction& result, ResponseInput input, std::span<const WindowAverage> averages,
                   const HeaterResponse& known) {
  withhold_settled_parts(input.samples, averages);
  const auto gas_signal = [&](const HeaterResponse& response) {
    input.known = response;
    const ResponseFit fit(input);
    const double time = averages[1].window.end;
    return fit.steady_power({.time = time, .pressure = 0.5}) - fit.steady_power({.time = time});
  };
  // Two slow lags cannot differ by more than their shares; the rest would be the fits' own freedom.
  const double most = std::abs(known.slow_share.value) + std::abs(result.response.slow_share.value);
  const double error = std::clamp(gas_signal(known) / gas_signal(result.response) - 1, -most, most);
  result.control = error;
  if (std::abs(error) <= tolerable_control) return;
  result.problem = fmt::format(
      "the settled control points disagree with the response in use, "
      "which puts the gas's heat off by {:+.2f} %",
      100 * error);
}

void settle_averages(TransientReduction& result, const ResponseFit& fit, const ResponseScale& scale,
                     const Channels& samples) {
  const auto points = static_cast<double>(std::ranges::count_if(result.averages, is_point));
  // A wrong zero takes the vacuum power with it along the curve, and so matters only as far as that bends.
  const auto power_at = [&](double pressure) { return fit.steady_power({.pressure = pressure}); };
  const double bend = std::abs(1 - (power_at(1) - power_at(0.99)) / (power_at(0.01) - power_at(0)));
  for (WindowAverage& average : result.averages) {
    const Window& window = average.window;
    const auto residual = fit.mean_residual(window.start, window.end);
    if (!residual) throw FitError("a window has no sample of the power");
    // The gauge's noise is in the residuals.
    average.reading =
        is_point(average) ? Estimate{average.reading.value} : extrapolated_zero(window, samples);
    average.reading.u *= bend;
    const ResponseSample state =
        scale.sample((window.start + window.end) / 2, average.reading.value, average.t_cold);
    const double power = scale.vacuum + scale.power * (fit.steady_power(state) + residual->value);
    double u_response = fit.u_steady_power(state, is_point(average));
    if (is_point(average)) {
      const double rest = std::abs(power - average.power.value) / scale.power;
      if (window.settled && rest > std::max(most_unsettled_control, 4 * residual->u)) {
        result.problem = fmt::format(
            "a control point was still {:.2f} % from settled, so transient.hold is too short", 100 * rest);
      }
      result.uncertainty = std::max(result.uncertainty, u_response);
      // The points share this error, and a fit of α takes them for independent: so it is not averaged away.
      u_response = std::sqrt(points) * std::hypot(u_response, u_response_model * state.pressure);
    }
    average.power = {power, scale.power * std::hypot(residual->u, u_response)};
  }
}

}  // namespace

TransientReduction reduce_transient(std::span<const WindowAverage> averages, const Channels& samples,
                                    const ReductionSetup& setup, const std::optional<HeaterResponse>& known) {
  TransientReduction result{.averages = {averages.begin(), averages.end()}};
  try {
    const ResponseScale scale = response_scale(averages, samples);
    const Window& last = averages.back().window;
    const bool controlled = last.kind == Window::Kind::baseline && last.settled;
    const ResponseInput input{
        response_samples(samples, averages.front().window.start, last.end, scale, setup),
        scale.vacuum / scale.power, setup.gas.size() > 1, controlled ? std::nullopt : known};
    const std::vector<ResponseSample>& series = input.samples;
    const ResponseFit fit(input);
    result.response = fit.response();
    result.misfit = fit.misfit();
    for (std::size_t i = 0; i < series.size(); ++i) {
      const std::optional<double>& power = series[i].power;
      if (!power) continue;
      result.power.time.push_back(series[i].time);
      result.power.value.push_back(scale.vacuum + scale.power * *power);
      result.modelled.push_back(scale.vacuum + scale.power * fit.powers()[i]);
    }
    settle_averages(result, fit, scale, samples);
    if (fit.misfit() > std::max(tolerable_misfit, 4 * fit.noise())) {
      result.problem = fmt::format(
          "the response does not explain the samples, which miss it by {:.2g} % of the signal where the "
          "noise is {:.2g} %",
          100 * fit.misfit(), 100 * fit.noise());
    }
    if (last.kind == Window::Kind::point)
      result.problem = "the response cannot be checked without a closing baseline";
    if (controlled && known && result.problem.empty()) judge_control(result, input, averages, *known);
  } catch (const FitError&) {
    result = {.averages = {averages.begin(), averages.end()}, .problem = "no response fits the samples"};
  }
  for (WindowAverage& average : result.averages) average.window.settled = result.problem.empty();
  return result;
}

// An exponential is fitted for each of many time constants, and its end weighted by how well it fits.
Estimate extrapolated_zero(const Window& window, const Channels& samples) {
  const auto [times, readings] = within_window(samples, channel::pressure, window);
  // A gauge's noise is seldom white.
  const double independent = std::min(static_cast<double>(times.size()) / 2, 12.0);
  double weights = 0;
  double sum = 0;
  double squares = 0;
  for (int step = 0; step <= 40; ++step) {
    const double lag = 2 * std::pow(2, step / 8.0);  // s
    std::vector<double> decay;
    for (const double time : times) decay.push_back(std::exp((window.start - time) / lag));
    const Trend line = fit_trend(decay, readings);
    const double weight = std::pow(std::max(line.scatter, 1e-9), -independent);
    const double rest = line.slope.value * line.x_mean;
    weights += weight;
    sum += weight * rest;
    squares += weight * (rest * rest + std::pow(line.slope.u * line.x_mean, 2));
  }
  const double rest = sum / weights;
  return {mean(readings) - rest, std::sqrt(std::max(squares / weights - rest * rest, 0.0))};
}

std::optional<Throughput> mean_throughput(std::span<const Window> windows, const Channels& samples,
                                          const ReductionSetup& setup, double t_cold) {
  if (windows.size() < 3 || windows.back().kind != Window::Kind::baseline) return std::nullopt;
  const Window& opening = windows.front();
  const double start = (opening.start + opening.end) / 2;
  const double end = windows.back().end;
  const auto time_average = [&](const Series& series, const auto& value) {
    double area = 0;
    for (std::size_t i = 1; i < series.time.size(); ++i) {
      if (series.time[i - 1] < start || series.time[i] > end) continue;
      area +=
          (series.time[i] - series.time[i - 1]) * (value(series.value[i]) + value(series.value[i - 1])) / 2;
    }
    return area / (end - start);
  };
  const double zero = extrapolated_zero(opening, samples).value;
  const double pressure = time_average(series_of(samples, channel::pressure), [&](double reading) {
    Point point{.p = reading - zero, .t_cold = t_cold};
    correct_transpiration(point, setup.gas, setup.head);
    return point.p;
  });
  constexpr double u_timing = 0.01;  // a flow jumps between two samples
  Throughput state{.pressure = {pressure, u_timing * pressure}};
  for (const Component& component : setup.gas) {
    const Series& flows = series_of(samples, flow_channel(*component.species));
    const auto idle = value_at(flows, start);
    if (!idle) return std::nullopt;
    state.flows.emplace(component.species->name,
                        time_average(flows, [&](double flow) { return flow - *idle; }));
  }
  return state;
}

}  // namespace knudsen
