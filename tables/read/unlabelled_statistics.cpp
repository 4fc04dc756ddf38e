// A sum or a mean that bears no label is known by its numbers.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "base/statistics.hpp"
#include "tables/read/layout.hpp"
#include "tables/read/line_list.hpp"

namespace knudsen {
namespace {

// The first five prove themselves. The others are also rows of data, and count only beside those.
constexpr std::array<std::string_view, 10> statistic_names{
    "sum",     "mean",  "standard deviation", "standard deviation", "standard error", "median", "minimum",
    "maximum", "count", "statistics"};
constexpr std::size_t telling_statistics = 5;
constexpr std::size_t unknown_statistic = statistic_names.size() - 1;

/// By row and column; NaN where there is no number.
using NumberRows = std::span<const std::vector<double>>;

struct ColumnSummary {
  std::array<double, statistic_names.size()> statistics{};
  double range = 0;
  bool counter = false;  // 1, 2, 3, which may go on beside the statistics
};

std::vector<ColumnSummary> summarise_columns(NumberRows rows) {
  std::vector<ColumnSummary> summaries(rows.size() < 3 ? 0 : rows[0].size());
  for (std::size_t column = 0; column < summaries.size(); ++column) {
    std::vector<double> values;
    for (const auto& row : rows) {
      if (!std::isnan(row[column])) values.push_back(row[column]);
    }
    if (values.size() < 3) continue;
    const auto n = static_cast<double>(values.size());
    const double average = mean(values);
    const double spread = standard_deviation(values);
    const auto [low, high] = std::minmax_element(values.begin(), values.end());
    summaries[column] = {{n * average, average, spread, spread * std::sqrt((n - 1) / n),
                          spread / std::sqrt(n), median(values), *low, *high, n},
                         *high - *low,
                         *high - *low == n - 1 && std::is_sorted(values.begin(), values.end())};
  }
  return summaries;
}

/// Half the last digit of a rounded number, but at most 2 % of it, and a little for the data's own rounding.
double rounding_of(double value) {
  const double size = std::abs(value);
  double digit = 1;
  while (digit > 1e-5 * size && std::abs(size / digit - std::round(size / digit)) > 1e-6) digit /= 10;
  return std::min(0.5 * digit, 0.02 * size) + 2e-4 * size;
}

/// The one that the row holds in each column that varies, of which there must be two.
std::optional<std::size_t> statistic_in(const std::vector<double>& row,
                                        const std::vector<ColumnSummary>& data) {
  for (std::size_t which = 0; which < unknown_statistic; ++which) {
    int matches = 0;
    bool differs = false;
    for (std::size_t column = 0; column < data.size() && !differs; ++column) {
      if (std::isnan(row[column]) || data[column].range == 0) continue;
      const double rounding = rounding_of(row[column]);
      const bool same = std::abs(row[column] - data[column].statistics[which]) <= rounding;
      differs = !same && !data[column].counter;
      matches += same && (data[column].range > 20 * rounding || which != 1) ? 1 : 0;
    }
    if (!differs && matches > 1) return which;
  }
  return std::nullopt;
}

class StatisticFinder {
 public:
  explicit StatisticFinder(const Table& table) : found_(table.rows.size()) {
    TextRow row;
    for (const RowPlace place : table.rows) {
      table.read(place, row);
      std::vector<double>& numbers = numbers_.emplace_back();
      for (std::size_t i = 0; i < table.columns.size(); ++i) numbers.push_back(number_or_nan(row.cell(i)));
    }
  }

  /// Each unbroken block, and each with the next, since a blank line may set its statistics off. Gives how
  /// many had any.
  std::size_t search_blocks(const std::vector<std::size_t>& starts, std::size_t fewest_data) {
    found_.assign(found_.size(), std::nullopt);
    std::size_t hits = 0;
    for (std::size_t i = 1; i < starts.size(); ++i) {
      const bool within = search(starts[i - 1], starts[i], fewest_data);
      if ((i > 1 && search(starts[i - 2], starts[i], fewest_data)) || within) ++hits;
    }
    return hits;
  }

  /// Tries the last few rows from `first` to `end` against the others there, and then the first few.
  bool search(std::size_t first, std::size_t end, std::size_t fewest_data) {
    constexpr std::size_t most_statistics = 6;
    for (std::size_t count = most_statistics; count > 0; --count) {
      if (end - first < count + fewest_data) continue;
      if (take(end - count, count, first, end - count) || take(first, count, first + count, end)) return true;
    }
    return false;
  }

  [[nodiscard]] std::optional<std::size_t> found(std::size_t row) const { return found_[row]; }

 private:
  bool take(std::size_t start, std::size_t count, std::size_t first, std::size_t end) {
    const auto data = summarise_columns(NumberRows(numbers_).subspan(first, end - first));
    std::vector<std::size_t> kinds;
    for (std::size_t row = start; row < start + count; ++row) {
      const auto kind = statistic_in(numbers_[row], data);
      // What follows the sum or the mean at a block's end is no longer data.
      const bool trails = start >= end && row > start && kinds[0] < 2 && count < 4 && end - first > 2 * count;
      if (kind ? std::count(kinds.begin(), kinds.end(), *kind) > 0 : !trails) return false;
      kinds.push_back(kind.value_or(unknown_statistic));
    }
    if (*std::min_element(kinds.begin(), kinds.end()) >= telling_statistics) return false;
    std::copy(kinds.begin(), kinds.end(), found_.begin() + static_cast<std::ptrdiff_t>(start));
    return true;
  }

  std::vector<std::vector<double>> numbers_;
  std::vector<std::optional<std::size_t>> found_;
};

}  // namespace

void set_unlabelled_statistics_aside(Table& table) {
  constexpr std::size_t most_cells = 20000;  // a larger table is a logger's, where one row has no weight
  const std::vector<RowPlace>& rows = table.rows;
  if (rows.size() * table.columns.size() > most_cells) return;
  std::vector<std::size_t> starts{0};
  for (std::size_t i = 1; i <= rows.size(); ++i) {
    if (i == rows.size() || rows[i].line > rows[i - 1].line + 1) starts.push_back(i);
  }
  // One of a few repeats may be their mean by chance, so short blocks count only if that is their habit.
  StatisticFinder finder(table);
  const std::size_t blocks = starts.size() - 1;
  if (blocks < 3 || 2 * finder.search_blocks(starts, 3) < blocks)
    finder.search_blocks(starts, blocks < 3 ? 4 : 10);
  if (blocks > 2) finder.search(0, rows.size(), 4);

  std::vector<RowPlace> data;
  std::array<LineList, statistic_names.size()> lines;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto kind = finder.found(i);
    kind ? lines.at(*kind).add(rows[i].line) : data.push_back(rows[i]);
  }
  if (data.empty()) return;
  for (std::size_t kind = 0; kind < lines.size(); ++kind) {
    lines[kind].report(
        table.warnings, table.name,
        fmt::format("skipped: the {} of the rows beside it, not data; start the line with #, or "
                    "give --last-line, to confirm this",
                    statistic_names[kind]));
  }
  table.rows = std::move(data);
}

}  // namespace knudsen
