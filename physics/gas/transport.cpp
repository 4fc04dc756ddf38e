#include "physics/gas/transport.hpp"

#include <cmath>
#include <vector>

#include "physics/gas/chapman_enskog.hpp"

namespace knudsen {
namespace {

constexpr double power_law_temperature = 300;  // K
constexpr double mason_saxena_factor = 1.065;

/// One gas's part in a mixing rule of Wassiljewa's form.
struct MixingTerm {
  double fraction;
  double molar_mass;
  double value;
  double viscosity;  // or anything in proportion to it
};

/// Σ χ_i v_i / (χ_i + factor Σ φ_ij χ_j),
/// with Wilke's φ_ij = [1 + (μ_i/μ_j)^½ (M_j/M_i)^¼]² / √(8 (1 + M_i/M_j)).
double wassiljewa_sum(const std::vector<MixingTerm>& terms, double factor) {
  double sum = 0;
  for (const MixingTerm& a : terms) {
    double denominator = a.fraction;
    for (const MixingTerm& b : terms) {
      if (&a == &b) continue;
      const double masses = a.molar_mass / b.molar_mass;
      const double root = 1 + std::sqrt(a.viscosity / (b.viscosity * std::sqrt(masses)));
      denominator += factor * b.fraction * root * root / std::sqrt(8 * (1 + masses));
    }
    sum += a.fraction * a.value / denominator;
  }
  return sum;
}

/// The laws that Yamaguchi et al. used for He and Ar, and the table for the other gases.
double published_conductivity(const Species& gas, double temperature) {
  if (gas.name == "He") return PowerLaw{156.0e-3, 0.6923}.at(temperature);
  if (gas.name == "Ar") return PowerLaw{17.84e-3, 0.8218}.at(temperature);
  return conductivity(gas, temperature);
}

double mason_saxena_sum(const Composition& gas, double temperature, double (*pure)(const Species&, double)) {
  std::vector<MixingTerm> terms;
  for (const auto& [species, fraction] : gas) {
    const double whole = pure(*species, temperature);
    const double translational =
        species->monatomic ? whole : translational_conductivity(*species, temperature);
    terms.push_back({fraction, species->molar_mass, whole, translational * species->molar_mass});
  }
  return wassiljewa_sum(terms, mason_saxena_factor);
}

}  // namespace

double mean_conductivity_ratio(double exponent, double warming) {
  if (warming == 0) return 1;
  return std::expm1((exponent + 1) * std::log1p(warming)) / ((exponent + 1) * warming);
}

double PowerLaw::at(double temperature) const {
  return reference * std::pow(temperature / power_law_temperature, exponent);
}

PowerLaw conductivity_power_law(const Composition& gas, ConductivityLaw law) {
  const auto mixed = [&](double log_ratio) {
    const double temperature = power_law_temperature * std::exp(log_ratio);
    return law == ConductivityLaw::published ? mason_saxena_sum(gas, temperature, published_conductivity)
                                             : chapman_enskog_conductivity(gas, temperature);
  };
  constexpr double step = 1e-3;
  return {mixed(0), std::log(mixed(step) / mixed(-step)) / (2 * step)};
}

double wilke_viscosity(const Composition& gas, double temperature) {
  std::vector<MixingTerm> terms;
  for (const auto& [species, fraction] : gas) {
    const double pure = viscosity(*species, temperature);
    terms.push_back({fraction, species->molar_mass, pure, pure});
  }
  return wassiljewa_sum(terms, 1);
}

double mason_saxena_conductivity(const Composition& gas, double temperature) {
  return mason_saxena_sum(gas, temperature, conductivity);
}

}  // namespace knudsen
