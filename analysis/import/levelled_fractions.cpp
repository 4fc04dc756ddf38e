#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "analysis/import/readings.hpp"
#include "base/error.hpp"

namespace knudsen {
namespace {

/// Rows whose fractions lie close together.
struct FractionCluster {
  std::vector<Component> mean;
  double rows = 0;
  bool varies = false;
  int stretches = 0;  // of rows with the very same fractions,
  int ramps = 0;      // and those among them that cover a range of pressures

  /// Narrower near a pure gas, where a series goes in small steps.
  [[nodiscard]] bool admits(const std::vector<Component>& fractions) const {
    return std::equal(
        mean.begin(), mean.end(), fractions.begin(), fractions.end(),
        [](const Component& own, const Component& other) {
          const double tolerance = std::clamp(0.2 * std::min(own.fraction, 1 - own.fraction), 0.008, 0.03);
          return own.species == other.species && std::abs(own.fraction - other.fraction) <= tolerance;
        });
  }

  void add(const std::vector<Component>& fractions) {
    ++rows;
    for (std::size_t i = 0; i < mean.size(); ++i) {
      varies = varies || fractions[i].fraction != mean[i].fraction;
      mean[i].fraction += (fractions[i].fraction - mean[i].fraction) / rows;
    }
  }
};

/// Readings of fractions need not lie from 0 to 1, nor sum to 1 exactly.
std::vector<Component> tidied_fractions(std::vector<Component> fractions) {
  double total = 0;
  for (Component& part : fractions)
    total += part.fraction = part.fraction < 1.01 ? std::clamp(part.fraction, 0.0, 1.0) : part.fraction;
  for (Component& part : fractions) {
    if (fractions.size() > 1 && std::abs(total - 1) < 0.02) part.fraction /= total;
    part.fraction = std::round(part.fraction * 1e4) / 1e4;
  }
  return fractions;
}

}  // namespace

LevelledFractions level_fractions(const Table& table, const ColumnMap& map, std::vector<std::string>& notes) {
  constexpr std::size_t most_clusters = 200;
  const UsedColumn* named = map.has(Role::fraction) ? nullptr : map.find(Role::gas);
  if ((!map.has(Role::fraction) && named == nullptr) || map.is_export()) return {};
  std::string_view last_name;
  std::vector<FractionCluster> clusters;
  LevelledFractions levelled;
  std::vector<Component> last;
  std::size_t current = 0;
  std::optional<double> first_pressure;  // of the stretch, until it has counted as a ramp
  TextRow row;
  for (const RowPlace place : table.rows) {
    table.read(place, row);
    std::vector<Component> fractions;
    try {
      if (named == nullptr) {
        fractions = read_fractions(table, row, map);
      } else if (std::exchange(last_name, row.cell(named->column)) != row.cell(named->column)) {
        fractions = read_composition(table, row, map);
      }
    } catch (const InputError&) {
      levelled.mean_from_line[row.line] = most_clusters;
      last.clear();
      continue;  // it is the vacuum, or is reported when the row is read
    }
    const double p = cell_number(row.cell(map.find(Role::p)->column)).value_or(CellNumber()).value;
    if (!fractions.empty() && fractions != last) {
      const auto near = std::find_if(clusters.begin(), clusters.end(),
                                     [&](const auto& own) { return own.admits(fractions); });
      const auto index = static_cast<std::size_t>(near - clusters.begin());
      if (index == most_clusters) return {};
      if (near == clusters.end()) clusters.push_back({fractions});
      if (index != current || last.empty()) levelled.mean_from_line[row.line] = current = index;
      ++clusters[current].stretches;
      last = fractions;
      first_pressure = p;
    }
    if (last.empty()) continue;
    clusters[current].add(last);
    if (first_pressure && (p > 3 * *first_pressure || 3 * p < *first_pressure)) {
      ++clusters[current].ramps;
      first_pressure.reset();
    }
  }
  // Fractions that each last for a ramp were set on purpose, however close they are.
  std::vector<std::size_t> mean_of_cluster(most_clusters + 1, most_clusters);
  for (std::size_t i = 0; i < clusters.size(); ++i) {
    const FractionCluster& cluster = clusters[i];
    if (!cluster.varies || (2 * cluster.ramps > cluster.stretches && cluster.rows >= 2 * cluster.stretches))
      continue;
    mean_of_cluster[i] = levelled.means.size();
    const Component& first = levelled.means.emplace_back(tidied_fractions(cluster.mean)).front();
    notes.push_back(fmt::format("x_{} wanders about {:g}, so those rows are taken as one gas at the mean",
                                first.species->name, first.fraction));
  }
  for (auto& [line, index] : levelled.mean_from_line) index = mean_of_cluster[index];
  return levelled;
}

}  // namespace knudsen
