// The heat flux from a kinetic equation, for one gas or a mixture of two, in any geometry.
// See docs/physics/kinetic.md. Wherever `alphas` appears, it holds the heater's α for each component of the
// gas.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "physics/flux/heat_flux.hpp"

namespace knudsen {
namespace kinetic {
class ResistanceTable;
}

bool kinetic_model_covers(const Composition& gas);
/// Throws an InputError that points to the 1/q model, unless the kinetic model covers the gas.
void require_kinetic_gas(const Composition& gas);

/// Why the model may mislead under these conditions, if it may.
std::optional<std::string> kinetic_warning(const Conditions& conditions);

/// The bound on the relative error in q that comes of giving a polyatomic gas the monatomic solution.
/// It is zero for monatomic gases, and vanishes in free flight.
double polyatomic_error(const Conditions& conditions, double pressure);
/// States that rule and its error, if the gas holds a polyatomic species.
std::optional<std::string> polyatomic_warning(const Conditions& conditions);

/// q in W/m² from one solution, which takes milliseconds. The pressure is what a manometer on the outer
/// wall reads: that of gas at rest at T_C with the same flux of molecules on the wall.
double kinetic_flux(const Conditions& conditions, std::span<const double> alphas, double pressure);

struct KineticFlux {
  double q = 0;                      // W/m²
  std::array<double, 2> by_alpha{};  // ∂q/∂α of each component
  double by_pressure = 0;            // ∂q/∂p
};

/// kinetic_flux, interpolated between a few solutions: microseconds a call, and safe across threads.
/// Cheap to copy. Surrogates of like conditions share their solutions, so make one for each run.
class KineticSurrogate {
 public:
  /// Solves ahead, on all cores, for two decades below `max_pressure`; elsewhere when first asked.
  KineticSurrogate(const Conditions& nominal, double max_pressure);

  /// `conditions` may differ from the nominal ones as a run's points and Monte Carlo trials do: by some
  /// percent in temperatures, radii and fractions. Any α ≥ 0 and pressure ≥ 0 will do, α > 1 too.
  [[nodiscard]] KineticFlux flux(const Conditions& conditions, std::span<const double> alphas,
                                 double pressure) const;

 private:
  Composition gas_;
  std::shared_ptr<const kinetic::ResistanceTable> table_;
};

}  // namespace knudsen
