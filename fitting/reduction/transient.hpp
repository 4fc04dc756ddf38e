// The transient method's reduction: from windows that had not settled to the steady states that they were
// heading for. See docs/guides/transient.md.
#pragma once

#include "fitting/reduction/pumping.hpp"
#include "fitting/reduction/response.hpp"

namespace knudsen {

struct TransientReduction {
  /// One for each that was given. They count as settled unless there is a problem.
  std::vector<WindowAverage> averages;
  HeaterResponse response;
  Series power;                   // W, as measured
  std::vector<double> modelled;   // W, at those times
  double misfit = 0;              // the residuals' r.m.s., as a share of the largest signal
  double uncertainty = 0;         // that the response leaves in the highest point, likewise
  std::optional<double> control;  // the relative error that the known response would have made
  std::string problem;            // why the points cannot be trusted; empty if they can
};

/// `averages` are those of one segment, in order of time and beginning with its baseline, and `samples` cover
/// them all. A window that is marked as settled was held. A run whose closing baseline was held is a
/// control: it finds its own response, and tests the `known` one.
TransientReduction reduce_transient(std::span<const WindowAverage> averages, const Channels& samples,
                                    const ReductionSetup& setup, const std::optional<HeaterResponse>& known);

/// Where the gauge's readings within a baseline's window are heading, as the chamber is pumped out.
Estimate extrapolated_zero(const Window& window, const Channels& samples);

/// Flows and pressure, each averaged from the first baseline to the last: their ratio is the pumping speed,
/// whatever the lags. Nothing without a closing baseline.
std::optional<Throughput> mean_throughput(std::span<const Window> windows, const Channels& samples,
                                          const ReductionSetup& setup, double t_cold);

}  // namespace knudsen
