#include "physics/gas/composition.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "base/units.hpp"

namespace knudsen {
namespace {

/// Lets three thirds be written as 0.333 each.
constexpr double fraction_sum_tolerance = 1.5e-3;

double total_amount(const std::vector<Component>& components) {
  double total = 0;
  for (const auto& component : components) total += component.fraction;
  return total;
}

void require_each_once(const std::vector<Component>& components) {
  for (const auto& component : components) {
    const auto same = [&](const Component& other) { return other.species == component.species; };
    if (std::count_if(components.begin(), components.end(), same) > 1) {
      throw InputError(fmt::format("{} is named twice; give each gas once", component.species->name));
    }
  }
}

std::vector<Component> parse_assignments(std::string_view text) {
  std::vector<Component> assignments;
  for (const auto item : split(text, ',')) {
    const auto sides = split(item, '=');
    if (sides.size() != 2) {
      const bool decimal_comma = !assignments.empty() && item.find_first_of("0123456789") == 0;
      throw InputError(fmt::format("\"{}\": {}, as in He=0.5,Ar=0.5", printable(text),
                                   decimal_comma ? "write numbers with a decimal point, not a comma"
                                                 : "expected GAS=NUMBER items separated by commas"));
    }
    assignments.push_back({&species_named(trim(sides[0])), parse_quantity(sides[1], Dimension::ratio)});
  }
  require_each_once(assignments);
  return assignments;
}

}  // namespace

Composition parse_composition(std::string_view text) {
  if (text.find_first_of("=,") == std::string_view::npos) return {{&species_named(trim(text)), 1}};
  // Semicolons separate too, so that "He=0,5;Ar=0,5" gets the advice on its decimal commas.
  return checked_composition(parse_assignments(replace_all(text, ";", ",")));
}

Composition checked_composition(std::vector<Component> fractions) {
  require_each_once(fractions);
  for (const auto& [species, fraction] : fractions) {
    if (!(fraction >= 0 && fraction <= 1)) {
      throw InputError(fmt::format("the fraction of {} is {:g}; it must lie from 0 to 1, or carry a % sign",
                                   species->name, fraction));
    }
  }
  const double total = total_amount(fractions);
  if (std::abs(total - 1) > fraction_sum_tolerance) {
    throw InputError(
        fmt::format("the fractions sum to {:g}; they must sum to 1, as in He=0.5,Ar=0.5", total));
  }
  return normalised_composition(std::move(fractions));
}

Composition normalised_composition(std::vector<Component> amounts) {
  std::erase_if(amounts, [](const Component& component) { return !(component.fraction > 0); });
  std::sort(amounts.begin(), amounts.end(),
            [](const auto& a, const auto& b) { return a.species < b.species; });
  // Fractions that are normal already keep their last bit, so that a stored composition reads back equal.
  const double total = total_amount(amounts);
  if (std::abs(total - 1) > 1e-12) {
    for (auto& component : amounts) component.fraction /= total;
  }
  return amounts;
}

std::string format_composition(const Composition& gas, int digits) {
  if (gas.size() == 1) return std::string(gas.front().species->name);
  std::vector<std::string> items;
  for (const auto& [species, fraction] : gas) {
    items.push_back(digits >= 17 ? fmt::format("{}={}", species->name, fraction)
                                 : fmt::format("{}={:.{}g}", species->name, fraction, digits));
  }
  return join(items, ",");
}

SpeciesValues parse_species_values(std::string_view text) {
  SpeciesValues values;
  for (const auto& [species, value] : parse_assignments(text)) values.emplace(species->name, value);
  return values;
}

bool same_composition(const Composition& a, const Composition& b, double tolerance) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [&](const Component& x, const Component& y) {
    return x.species == y.species && std::abs(x.fraction - y.fraction) <= tolerance;
  });
}

double fraction_of(const Composition& gas, const Species& species) {
  for (const auto& component : gas) {
    if (component.species == &species) return component.fraction;
  }
  return 0;
}

double molar_mass(const Composition& gas) {
  double mass = 0;
  for (const auto& [species, fraction] : gas) mass += fraction * species->molar_mass;
  return mass;
}

Composition from_mass_fractions(const Composition& by_mass) {
  std::vector<Component> moles = by_mass;
  for (Component& component : moles) component.fraction /= component.species->molar_mass;
  return normalised_composition(moles);
}

double mass_fraction_of(const Composition& gas, const Species& species) {
  return fraction_of(gas, species) * species.molar_mass / molar_mass(gas);
}

Composition with_fraction(const Composition& gas, const Species& species, double fraction) {
  std::vector<Component> amounts = gas;
  std::erase_if(amounts, [&](const Component& component) { return component.species == &species; });
  if (amounts.empty()) {
    throw InputError(fmt::format("the gas is all {0}; name another gas for {0} to mix with", species.name));
  }
  amounts = normalised_composition(amounts);
  for (Component& component : amounts) component.fraction *= 1 - fraction;
  amounts.push_back({&species, fraction});
  return normalised_composition(amounts);
}

Composition with_mass_fraction(const Composition& gas, const Species& species, double fraction) {
  Composition by_mass = gas;
  for (Component& component : by_mass) component.fraction = mass_fraction_of(gas, *component.species);
  return from_mass_fractions(with_fraction(by_mass, species, fraction));
}

Composition mean_composition(std::span<const Composition> gases) {
  std::map<const Species*, double> sums;
  for (const Composition& gas : gases) {
    for (const Component& component : gas) sums[component.species] += component.fraction;
  }
  std::vector<Component> amounts;
  amounts.reserve(sums.size());
  for (const auto& [species, sum] : sums) amounts.push_back({species, sum});
  return normalised_composition(std::move(amounts));
}

}  // namespace knudsen
