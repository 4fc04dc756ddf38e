// What each column may hold, judged from its name, its unit and the titles over and under it.
#pragma once

#include "analysis/import/roles.hpp"
#include "tables/read/table.hpp"

namespace knudsen {

struct Rig;

/// Of columns that may hold the same quantity, the one that stands last here is used.
enum class Standing {
  derived,  // a statistic or a model's values; never used
  faint,    // only a word of its name suggests the quantity
  set_point,
  raw,
  other,  // its label is not understood: "foreline pressure"
  hidden,
  average,
  instrument,  // "SMU-1 Voltage"
  measured,
  plain,  // it has no label, or one that names a repeat or a gas
  corrected,
};

struct NamedColumn {
  Heading heading;  // with the unit from the units row, if it has none of its own
  std::optional<Meaning> meaning;
  bool usual = false;  // the whole name is one of the meaning's
  Standing standing = Standing::plain;
  std::string label;           // the rest of its name, and what stands under it
  std::string factor;          // such as "x10^-3", where that is not part of a unit
  std::vector<double> sample;  // from rows spread over the table; NaN where there is no number

  [[nodiscard]] std::vector<double> sample_in_si(Role role) const;
};

std::vector<NamedColumn> name_columns(const Table& table, const Rig* rig);

/// As in "p x1000", "q*1e3" or "10³ p".
bool mentions_factor(std::string_view name);

/// Whether a header's cell names a quantity, in whatever way.
bool names_quantity(std::string_view cell, const Rig* rig);

}  // namespace knudsen
