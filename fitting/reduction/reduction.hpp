// From raw samples to points: q = (V·I − P_vacuum)/A against the zeroed, corrected pressure.
#pragma once

#include <optional>
#include <span>

#include "base/statistics.hpp"
#include "model/heater_calibration.hpp"
#include "model/measurement.hpp"
#include "model/setup/setup.hpp"
#include "physics/flux/heat_flux.hpp"
#include "physics/sensors.hpp"

namespace knudsen {

/// The part of a Setup that turns samples into points.
struct ReductionSetup {
  Composition gas;          // nominal
  bool gas_stated = false;  // so that the flows say nothing of it
  Geometry geometry;
  std::optional<HeaterCalibration> calibration;
  double lead_resistance = 0;
  std::optional<ManometerHead> head;  // none: no transpiration correction
  SpeciesValues pumping_speeds;       // m³/s; used only if every gas of the mixture has one
  SpeciesValues u_flow;               // standard uncertainty of each controller's reading, Pa m³/s
  double u_relative_flow = 0;         // and the part of it that grows with the reading
  std::optional<double> t_hot;        // stated, in place of any reading
  std::optional<double> t_cold;
  std::optional<double> constant_bath;  // K, for samples that lack the bath
  std::optional<double> vacuum_power;   // W, for a run without baselines
};

ReductionSetup reduction_setup(const Setup& setup);

/// Without a speed for each, the chamber's composition is taken to be the flow ratio.
bool has_pumping_speeds(const Composition& gas, const SpeciesValues& speeds);

struct SeriesView {
  std::span<const double> time;
  std::span<const double> value;
};
/// Empty for a channel that the samples lack.
SeriesView within_window(const Channels& samples, std::string_view name, const Window& window);

/// What one window's samples come to. A run keeps these and so need not keep its samples in memory.
struct WindowAverage {
  Window window;
  Estimate reading;         // Pa
  Estimate power;           // W
  bool gives_flux = false;  // the power is a logged q times the area
  std::optional<double> voltage;
  std::optional<double> current;
  double t_hot = 0;
  double t_cold = 0;
  std::map<std::string, Estimate, std::less<>> flows;  // by species
};

/// Uses the samples that lie within the window. Throws InputError if a quantity has no source.
WindowAverage average_window(const Window& window, const Channels& samples, const ReductionSetup& setup);

/// Replaces the point's correction with that for this head, or with none.
void correct_transpiration(Point& point, const Composition& nominal,
                           const std::optional<ManometerHead>& head);
bool corrects_transpiration(std::span<const Point> points);

/// The zero and the vacuum power are interpolated in time between the baselines on either side,
/// and the vacuum power follows T_H − T_C. With a baseline on one side only, that one stands.
std::vector<Point> reduce(std::span<const WindowAverage> averages, const ReductionSetup& setup);

}  // namespace knudsen
