// What a column can mean, and the names that it usually goes by.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/units.hpp"
#include "physics/gas/species.hpp"

namespace knudsen {

// clang-format off
enum class Role {
  p, q, voltage, current, power, baseline, t_hot, t_cold, time, milliseconds,
  u_p, u_q, u_voltage, u_current, u_power,
  gas, fraction, flow, repeat, run, surface, simulated, excluded, exclusion_reason, window,
  alpha, u_alpha,
  // What an export adds to a point,
  point, measured_gas, u_fraction, u_baseline, u_zero, transpiration, direction, settled, segment,
  // and to a run.
  r_hot, r_cold, area, geometry, size, length, wire_conductivity, gap,
  reference_geometry, baseline_unknown, stated_t_hot, stated_t_cold, setup, rig,
};
// clang-format on
inline constexpr std::size_t role_count = static_cast<std::size_t>(Role::rig) + 1;

constexpr bool is_p_or_q(Role role) { return role <= Role::q; }
/// What a point's α follows from, row by row.
inline constexpr std::array measured_roles{Role::p, Role::q, Role::voltage, Role::current, Role::power};
constexpr bool is_measured(Role role) { return role <= Role::power; }
/// Those, the vacuum power and the temperatures.
constexpr bool is_reading(Role role) { return role <= Role::t_cold; }
/// Those, the time and the uncertainties: what a longer name may stand for.
constexpr bool is_quantity(Role role) { return role <= Role::u_power; }

struct RoleInfo {
  enum class Kind { number, flag, text };

  std::string_view key;  // as typed after --column
  Kind kind = Kind::number;
  Dimension dimension = Dimension::ratio;
  std::string_view names;           // separated by |, in lower case and without punctuation
  std::optional<Role> uncertainty;  // the role of its uncertainty
  std::optional<Dimension> signal;  // what a logger records in its place, for a rig file to convert
  std::string_view channel;         // its name in a rig file and among samples

  [[nodiscard]] bool is_uncertainty() const { return key.starts_with("u_"); }
};

const RoleInfo& role_info(Role role);

struct Meaning {
  Role role;
  const Species* species = nullptr;  // of a fraction or a flow

  bool operator==(const Meaning&) const = default;
};

/// "p", "x_He", "flow_Ar".
std::string meaning_key(const Meaning& meaning);

struct Heading {
  std::string name;
  std::string unit;
};

/// "p (Pa)", "p [Pa]", "p / Pa", "p_Pa" and "p in Pa" all give p and Pa.
Heading split_heading(std::string_view text);

/// Also if it is that of the role's signal.
bool unit_suits(Role role, std::string_view unit);

/// The measured role whose uncertainty this is.
std::optional<Role> quantity_of_uncertainty(Role uncertainty);

/// "±", "error" and the like, which do not say of what.
bool is_bare_uncertainty(std::string_view name);

/// What a name without its unit may mean, the likelier first: P is a pressure or a power.
std::vector<Meaning> meanings_of(std::string_view name);

}  // namespace knudsen
