// A vacuum has no gas, so its rows need belong to no run.
#include <fmt/format.h>

#include <algorithm>

#include "analysis/import/readings.hpp"
#include "base/error.hpp"
#include "base/statistics.hpp"

namespace knudsen {
namespace {

using RowNumbers = std::vector<std::uint32_t>;

/// A logger's rows need only be mostly at base pressure, since they take in the pumping down.
bool is_at_base(const Readings& readings, const RowGroup& group, double limit, bool logged) {
  std::vector<double> pressures;
  for (const std::uint32_t row : group.rows) {
    if (const auto p = readings.at(Role::p, row)) pressures.push_back(*p);
  }
  if (pressures.empty()) return group.run.gas.empty();
  return (logged ? median(pressures) : *std::max_element(pressures.begin(), pressures.end())) <= limit;
}

/// Those amid the run's rows; and, unless it has base rows of its own, the nearest that come before or after
/// it, whichever the table's ends show to be the habit.
void borrow_base_rows(RowGroup& group, const RowNumbers& lent, bool has_own, bool table_begins,
                      bool table_ends) {
  auto first = std::lower_bound(lent.begin(), lent.end(), group.rows.front());
  auto end = std::lower_bound(first, lent.end(), group.rows.back());
  const bool any_before = first != lent.begin();
  const bool any_after = end != lent.end();
  if (!has_own && any_before && (table_begins || !table_ends || !any_after)) {
    for (--first; first != lent.begin() && *(first - 1) + 1 == *first;) --first;
  }
  if (!has_own && any_after && (table_ends || !table_begins || !any_before)) {
    for (++end; end != lent.end() && *(end - 1) + 1 == *end;) ++end;
  }
  const auto middle = group.rows.insert(group.rows.end(), first, end);
  std::inplace_merge(group.rows.begin(), middle, group.rows.end());
}

}  // namespace

double base_pressure_limit(double top_pressure, bool logged, const ImportOptions& options) {
  // Far below any pressure that is worth a point; wider for a logged gauge, which often has not been zeroed.
  return options.base_pressure.value_or((logged ? 8e-3 : 2e-3) * std::min(top_pressure, 1.0));
}

void lend_base_rows(Readings& readings, bool logged, ImportContext& context) {
  if (readings.groups.size() == 1 && !readings.groups[0].run.gas.empty()) return;
  const double top = readings.top_pressure();
  const double limit = base_pressure_limit(top, logged, context.options);
  const bool exported = readings.are_exported_points() || readings.are_exported_samples();
  RowNumbers lent;
  std::erase_if(readings.groups, [&](const RowGroup& group) {
    const bool gasless = group.run.gas.empty();
    const bool may_lend = top > limit && (gasless || !(exported || readings.has(Role::q)));
    if (may_lend && is_at_base(readings, group, limit, logged)) {
      lent.insert(lent.end(), group.rows.begin(), group.rows.end());
      return true;
    }
    if (!gasless) return false;
    const auto above = std::find_if(group.rows.begin(), group.rows.end(),
                                    [&](std::uint32_t row) { return readings.at(Role::p, row) > limit; });
    throw InputError(
        fmt::format("{}: the gas is not stated; give --gas, as in --gas He=0.5,Ar=0.5, or --base-pressure if "
                    "this is the vacuum",
                    readings.where(above != group.rows.end() ? *above : group.rows.front())));
  });
  if (lent.empty()) return;
  std::sort(lent.begin(), lent.end());
  if (readings.groups.empty() || lent.size() * readings.groups.size() > 100'000'000) {
    throw InputError(
        fmt::format("{}: these base rows cannot be matched to runs; give each its run's gas and repeat",
                    readings.where(lent.front())));
  }
  for (RowGroup& group : readings.groups) {
    const bool has_own = !logged && std::any_of(group.rows.begin(), group.rows.end(), [&](std::uint32_t row) {
      return readings.at(Role::p, row).value_or(HUGE_VAL) <= limit;
    });
    borrow_base_rows(group, lent, has_own, lent.front() == 0, lent.back() + 1 == readings.lines.size());
  }
}

}  // namespace knudsen
