#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "physics/gas/species.hpp"

namespace knudsen {

struct Component {
  const Species* species;
  double fraction;  // by mole

  bool operator==(const Component&) const = default;
};

/// In the order of the species table; the fractions are positive and sum to 1.
using Composition = std::vector<Component>;

/// One number per species, such as α, by the species' name in the table.
using SpeciesValues = std::map<std::string, double, std::less<>>;

/// "He", "He=0.5,Ar=0.5" or "He=50%,Ar=50%". Throws InputError.
Composition parse_composition(std::string_view text);
/// From fractions as a user gave them: throws InputError unless they sum to 1.
Composition checked_composition(std::vector<Component> fractions);
/// From amounts in any unit, such as partial pressures. Drops those that are not positive.
Composition normalised_composition(std::vector<Component> amounts);

/// The form that parse_composition reads, to `digits` significant digits.
std::string format_composition(const Composition& gas, int digits = 6);

/// "He=0.28,Ar=0.85". Throws InputError.
SpeciesValues parse_species_values(std::string_view text);

/// The same species, and no fraction further than `tolerance` from the other's.
bool same_composition(const Composition& a, const Composition& b, double tolerance);

double fraction_of(const Composition& gas, const Species& species);
double molar_mass(const Composition& gas);  // kg/mol

/// The composition whose mass fractions are the fractions of `by_mass`.
Composition from_mass_fractions(const Composition& by_mass);
double mass_fraction_of(const Composition& gas, const Species& species);

/// `fraction` of the species, and for the rest the other components of `gas` in their proportions.
/// Throws InputError if there are no others.
Composition with_fraction(const Composition& gas, const Species& species, double fraction);
Composition with_mass_fraction(const Composition& gas, const Species& species, double fraction);

Composition mean_composition(std::span<const Composition> gases);

}  // namespace knudsen
