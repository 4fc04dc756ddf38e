// run as recorded -> its amendments, in order -> this command's flags = Setup -> points -> fit
#pragma once

#include <memory>

#include "model/rig.hpp"
#include "model/run.hpp"

namespace knudsen {

/// Everything about the apparatus that a number depends on, in SI units.
struct Setup {
  Composition gas;          // nominal
  bool gas_stated = false;  // in place of the recorded one, so the measured flows do not count
  std::string surface;
  std::optional<double> t_hot;  // stated, in place of any reading
  std::optional<double> t_cold;
  Geometry geometry;
  bool reference_geometry = false;  // no size was given, so the reference rig's stand
  double alpha_wall = 1;
  std::optional<double> head_temperature;  // of the manometer; none: no transpiration correction
  double tube_diameter = ManometerHead{}.tube_diameter;
  bool head_stated = false;  // since the recording, so that it replaces whatever correction a table had
  /// For its channels, calibration, pumping speeds and uncertainties. The members above win over it.
  Rig rig;
  std::map<Source, Stated> uncertainties;  // in place of the rig's
  /// What the samples and the imported points were made with; null if nothing has changed since.
  std::shared_ptr<const Setup> recorded;

  [[nodiscard]] std::optional<ManometerHead> head() const;
  [[nodiscard]] const Setup& as_recorded() const { return recorded ? *recorded : *this; }
};

/// Throws InputError for a rig file that cannot be read, or an impossible geometry.
Setup make_setup(const Run& run, const SetupChange& flags = {});

/// Its first step, and each of the later ones. A rig file that names instruments is taken whole; one that
/// names none changes only the keys that it gives.
Setup recorded_setup(const Run& run);
Setup changed_setup(Setup setup, const SetupChange& change);

/// The run as it would have been recorded with this Setup. It has no amendments left to apply.
Run run_under(Run run, const Setup& setup);
/// The same with the run's own amendments.
Run as_amended(Run run);

/// For the store, as JSON; empty for a Setup that is as recorded.
std::string encode_setup(const Setup& setup);
Setup decode_setup(const Run& run, std::string_view text);

}  // namespace knudsen
