#include "analysis/import/roles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>

#include "base/text.hpp"
#include "model/measurement.hpp"
#include "tables/read/cells.hpp"

namespace knudsen {
namespace {

/// In the order of the enumeration.
const std::array<RoleInfo, role_count>& role_table() {
  using enum RoleInfo::Kind;
  using D = Dimension;
  static const std::array<RoleInfo, role_count> table{{
      {"p", number, D::pressure,
       "p|pressure|press|pres|gaspressure|chamberpressure|pchamber|pgas|manometer|baratron|gauge|vp|"
       "vpressure|totalpressure|pressurevoltage|druck|gasdruck|pression|圧力",
       Role::u_p, D::voltage, channel::pressure},
      {"q", number, D::heat_flux, "q|heatflux|flux|qgas|heatfluxdensity|wärmestromdichte|熱流束", Role::u_q},
      {"voltage",
       number,
       D::voltage,
       "v|u|voltage|volt|volts|heatervoltage|vheater|uheater|vh|uh|spannung|heizspannung|tension|電圧",
       Role::u_voltage,
       {},
       channel::heater_voltage},
      {"current", number, D::current,
       "i|current|heatercurrent|iheater|ih|shunt|vshunt|ushunt|shuntvoltage|strom|stromstärke|stromstaerke|"
       "heizstrom|courant|intensité|電流",
       Role::u_current, D::voltage, channel::heater_current},
      {"power",
       number,
       D::power,
       "p|power|totalpower|heaterpower|ptotal|ptot|pheater|pel|leistung|heizleistung|puissance|電力",
       Role::u_power,
       {},
       channel::heater_power},
      {"baseline", number, D::power, "baseline|vacuumpower|pvacuum|pvac"},
      {"t_hot",
       number,
       D::temperature,
       "th|thot|theater|heatertemperature|heatertemp|hottemperature|temphot|rheater|heaterresistance",
       {},
       D::resistance,
       channel::heater_temperature},
      {"t_cold",
       number,
       D::temperature,
       "tc|tcold|tbath|twall|bath|bathtemperature|bathtemp|walltemperature|coldtemperature|tempcold|pt100|"
       "rpt100|rbath|bathresistance",
       {},
       D::resistance,
       channel::bath_temperature},
      {"time", number, D::time,
       "t|time|elapsed|elapsedtime|timestamp|datetime|date/time|"
       "xvalue|seconds|zeit|uhrzeit|temps|時間|時刻|日付時間"},
      {"milliseconds", number, D::ratio, "ms"},
      {"u_p", number, D::pressure},
      {"u_q", number, D::heat_flux},
      {"u_voltage", number, D::voltage},
      {"u_current", number, D::current},
      {"u_power", number, D::power},
      {"gas", text, D::ratio, "gas|composition|mixture|species"},
      {"x_", number, D::ratio},
      {"flow_", number, D::flow},
      {"repeat", text, D::ratio, "repeat|rep|repetition|replicate|trial"},
      {"run", text, D::ratio, "run|runid|runno"},
      {"surface", text, D::ratio, "surface"},
      {"simulated", flag, D::ratio, "simulated"},
      {"excluded", flag, D::ratio, "excluded|exclude"},
      {"exclusion_reason", text, D::ratio, "exclusionreason"},
      {"window", text, D::ratio, "window"},
      {"alpha", number, D::ratio, "alpha|accommodationcoefficient|tac", Role::u_alpha},
      {"u_alpha", number, D::ratio},
      {"point", number, D::ratio, "point"},
      {"measured_composition", text, D::ratio, "measuredcomposition"},
      {"u_fraction", number, D::ratio, "ufraction"},
      {"u_baseline", number, D::power, "ubaseline"},
      {"u_zero", number, D::pressure, "uzero"},
      {"transpiration", number, D::ratio, "transpiration"},
      {"direction", number, D::ratio, "direction"},
      {"settled", flag, D::ratio, "settled"},
      {"segment", number, D::ratio, "segment"},
      {"r_hot", number, D::length, "rhot"},
      {"r_cold", number, D::length, "rcold"},
      {"area", number, D::area, "area"},
      {"geometry", text, D::ratio, "geometry"},
      {"size", text, D::ratio, "size"},
      {"length", number, D::length, "length"},
      {"wire_conductivity", number, D::thermal_conductivity, "wireconductivity"},
      {"gap", number, D::length, "gap"},
      {"reference_geometry", flag, D::ratio, "referencegeometry"},
      {"baseline_unknown", flag, D::ratio, "baselineunknown"},
      {"stated_t_hot", number, D::temperature, "statedthot"},
      {"stated_t_cold", number, D::temperature, "statedtcold"},
      {"setup", text, D::ratio, "setup"},
      {"rig", text, D::ratio, "rigtext"},
  }};
  return table;
}

std::string plain_name(std::string_view name) {
  std::string plain = lowercase(name);
  if (std::any_of(plain.begin(), plain.end(), [](char c) { return (c & 0x80) != 0; })) {
    plain = respelt(plain, {{"α", "alpha"},
                            {"Α", "alpha"},
                            {"χ", "x"},
                            {"σ", "sigma"},
                            {"δ", "d"},
                            {"Δ", "d"},
                            {"±", "u"},
                            {"\u00A0", ""}});
  }
  std::erase_if(plain,
                [](char c) { return std::string_view(" _-.(){}$\\").find(c) != std::string_view::npos; });
  return plain;
}

using NameIndex = std::multimap<std::string, Meaning, std::less<>>;

void add_uncertainty_names(NameIndex& index, std::string_view name, Role role) {
  const std::string base(name);
  for (const char* mark : {"u", "sigma", "err", "error", "sd", "std", "unc", "uncertainty"}) {
    index.emplace(mark + base, Meaning{role});
    // "Voltage U" is the voltage, with its symbol.
    if (role != Role::u_voltage || base.size() == 1 || std::string_view(mark) != "u")
      index.emplace(base + mark, Meaning{role});
  }
  for (const char* mark : {"d", "delta"}) index.emplace(mark + base, Meaning{role});
}

NameIndex index_of_names() {
  NameIndex index;
  for (std::size_t i = 0; i < role_count; ++i) {
    const RoleInfo& info = role_table()[i];
    if (info.names.empty()) continue;
    for (const std::string_view name : split(info.names, '|')) {
      index.emplace(name, Meaning{static_cast<Role>(i)});
      if (info.uncertainty) add_uncertainty_names(index, name, *info.uncertainty);
    }
  }
  // These are a power unless their unit is a pressure's.
  for (const char* name : {"ptotal", "ptot"}) {
    index.emplace(name, Meaning{Role::p});
    add_uncertainty_names(index, name, Role::u_p);
  }
  return index;
}

const Species* species_between(std::string_view name, std::initializer_list<std::string_view> marks) {
  for (const std::string_view mark : marks) {
    const Species* species = nullptr;
    if (name.starts_with(mark)) species = find_species(name.substr(mark.size()));
    if (species == nullptr && name.ends_with(mark))
      species = find_species(name.substr(0, name.size() - mark.size()));
    if (species != nullptr) return species;
  }
  return nullptr;
}

/// The bracket that opens the one at the end.
std::size_t opening_bracket(std::string_view text) {
  int depth = 0;
  for (std::size_t i = text.size(); i-- > 0;) {
    depth += text[i] == ')' || text[i] == ']' ? 1 : 0;
    depth -= text[i] == '(' || text[i] == '[' ? 1 : 0;
    if (depth == 0) return i + 1 < text.size() ? i : std::string_view::npos;
  }
  return std::string_view::npos;
}

/// Empty unless it is a unit, perhaps spelt for a variable's name, as in q_W_per_m2.
std::string suffix_unit(std::string_view suffix) {
  if (lowercase(suffix).starts_with("in ") || lowercase(suffix).starts_with("in_")) suffix.remove_prefix(3);
  const std::string unit = replace_all(suffix, "_per_", "/");
  for (const std::string& spelling :
       {unit, replace_all(unit, "_", "/"), replace_all(unit, "_", " "), replace_all(unit, "Wm2", "W/m2")}) {
    if (is_unit(spelling)) return spelling;
  }
  return {};
}

}  // namespace

const RoleInfo& role_info(Role role) { return role_table().at(static_cast<std::size_t>(role)); }

std::string meaning_key(const Meaning& meaning) {
  return std::string(role_info(meaning.role).key) +
         std::string(meaning.species != nullptr ? meaning.species->name : "");
}

std::optional<Role> quantity_of_uncertainty(Role uncertainty) {
  for (const Role role : measured_roles) {
    if (role_info(role).uncertainty == uncertainty) return role;
  }
  return std::nullopt;
}

bool unit_suits(Role role, std::string_view unit) {
  const RoleInfo& info = role_info(role);
  return cell_unit(unit, info.dimension) || (info.signal && cell_unit(unit, *info.signal)) ||
         (info.is_uncertainty() && unit == "%");
}

bool is_bare_uncertainty(std::string_view name) {
  constexpr std::string_view words =
      " +/ + err error unc uncertainty sigma sd std stdev stddev stderr stderror sem fehler ";
  return name == "±" || (name != "+" && is_listed(words, plain_name(name)));
}

std::vector<Meaning> meanings_of(std::string_view name) {
  if (name == "±") return {};
  static const NameIndex index = index_of_names();
  const std::string plain = plain_name(name);
  std::vector<Meaning> meanings;
  const auto [first, last] = index.equal_range(plain);
  for (auto entry = first; entry != last; ++entry) meanings.push_back(entry->second);
  // A bare CH4 is far more often a logger's fourth channel than methane.
  if (!meanings.empty() || plain.empty() || plain == "ch4") return meanings;
  if (const Species* species = species_between(plain, {"", "x", "chi", "fraction", "molefraction"}))
    return {{Role::fraction, species}};
  if (const Species* species = species_between(plain, {"flow"})) return {{Role::flow, species}};
  return {};
}

Heading split_heading(std::string_view text) {
  constexpr std::size_t longest_heading = 200;
  text = trim(text);
  if (text.size() > longest_heading) return {std::string(text)};
  // "u(p)" is a name, and so is "T_C"; "U (V)" is not.
  const std::size_t open = opening_bracket(text);
  const bool bracketed = open != std::string_view::npos && open > 0;
  if (!meanings_of(text).empty() && !(bracketed && is_unit(text.substr(open)))) return {std::string(text)};
  // "p (Pa) corrected", and the "p (Pa).1" of pandas.
  for (std::size_t end = text.size(); (!bracketed || !is_unit(text.substr(open))) && end > 1; --end) {
    const std::size_t start =
        text[end - 1] == ')' || text[end - 1] == ']' ? opening_bracket(text.substr(0, end)) : 0;
    if (start == 0 || start == std::string_view::npos || !is_unit(text.substr(start, end - start))) continue;
    return {fmt::format("{} {}", trim(text.substr(0, start)), trim(text.substr(end))),
            std::string(without_brackets(text.substr(start, end - start)))};
  }
  if (bracketed) {
    std::string_view name = trim(text.substr(0, open));
    if (name.ends_with('/')) name.remove_suffix(1);
    return {std::string(trim(name)), std::string(without_brackets(text.substr(open)))};
  }
  for (std::size_t at = text.size();
       at > 0 && (at = text.find_last_of(" _/,", at - 1)) != std::string_view::npos;) {
    const std::string_view name = trim(text.substr(0, at));
    const std::string_view rest = trim(text.substr(at + 1));
    if (meanings_of(name).empty() && !is_bare_uncertainty(name)) continue;
    if (std::string unit = suffix_unit(rest); !unit.empty()) return {std::string(name), unit};
    if (text[at] == '/' && meanings_of(rest).empty()) return {std::string(name), std::string(rest)};
  }
  // After any other name only a unit that is known will do, and a bare letter is likelier a label.
  for (std::size_t at = 0; (at = text.find_first_of(" _/,", at + 1)) != std::string_view::npos;) {
    const std::string unit = suffix_unit(trim(text.substr(at + 1)));
    const bool marked =
        text[at] == '/' || text[at] == ',' || lowercase(text.substr(at + 1)).starts_with("in ");
    const bool sure = marked || unit == "V" || (unit.size() > 1 && unit != "in" && lowercase(unit) != "min");
    if (!unit.empty() && sure) return {std::string(trim(text.substr(0, at))), unit};
  }
  return {std::string(text)};
}

}  // namespace knudsen
