#include "tables/read/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>

#include "base/error.hpp"
#include "base/text.hpp"
#include "tables/read/line_list.hpp"

namespace knudsen {
namespace {

/// A row, with a count of what its cells hold.
struct SurveyedRow {
  TextRow row;
  int filled = 0;
  int values = 0;
  int units = 0;
  int names = 0;  // that the caller knows
  bool data = false;
};
using Survey = std::span<const SurveyedRow>;

/// Rows of text and comments, then rows of data.
struct TableBlock {
  Survey above;
  Survey data;
  const SurveyedRow* header = nullptr;
};

/// A header may hold numbers, as in "Time,101,102": a known name above a value gives it away.
bool names_values_below(const TextRow& row, Survey below, const Vocabulary& words) {
  for (const SurveyedRow& next : below.first(std::min<std::size_t>(below.size(), 2))) {
    for (std::size_t i = 0; i < row.cells.size(); ++i) {
      if (!is_value(row.cells[i]) && is_value(next.row.cell(i)) && words.is_name(row.cells[i]) &&
          !words.is_title(row.cells[i]))
        return true;
    }
  }
  return false;
}

/// "1e-3" or "10^-3" under a name, in a row that is too empty to be data or holds units as well.
bool is_scale_row(const SurveyedRow& entry, Survey below) {
  const int factors = entry.row.count([](std::string_view cell) {
    return cell.find_first_not_of("0123456789.,") != std::string_view::npos &&
           (scale_factor(cell) || split_scale(cell).factor != 1);
  });
  return factors == entry.values && !below.empty() && entry.values < below[0].values &&
         (entry.filled == factors || entry.row.count(is_unit) > 0);
}

std::vector<SurveyedRow> survey_rows(const Table& table, const Vocabulary& words) {
  std::vector<SurveyedRow> rows;
  for (TextRow& row : first_rows(table.text, table.delimiter, table.format)) {
    if (row.cells.size() > max_table_columns) throw_too_wide(table, row.line);
    SurveyedRow& entry = rows.emplace_back(SurveyedRow{.row = std::move(row)});
    entry.filled = entry.row.count([](auto cell) { return !cell.empty(); });
    entry.values = entry.row.count(is_value);
  }
  bool under_text = false;
  for (std::size_t i = 0; i < rows.size(); ++i) {
    SurveyedRow& entry = rows[i];
    entry.data = !entry.row.comment && entry.values > 0 && entry.row.line != table.format.header_line;
    if (entry.data && under_text && is_scale_row(entry, Survey(rows).subspan(i + 1))) entry.data = false;
    if (entry.data && entry.values < entry.filled) {
      const bool units_row = under_text && entry.row.count(is_unit) > entry.values;
      entry.data = !units_row && !names_values_below(entry.row, Survey(rows).subspan(i + 1), words);
    }
    under_text = !entry.data;
    if (entry.data) continue;
    entry.units = entry.row.count(is_unit);
    entry.names = count_known_names(entry.row, words);
  }
  return rows;
}

/// The nearest row with known names; else the one above a row of units; else the last.
const SurveyedRow* choose_header(Survey above, const SurveyedRow& first_data) {
  constexpr int most_rows_of_text = 4;
  const SurveyedRow* named = nullptr;
  const SurveyedRow* over_units = nullptr;
  const SurveyedRow* last_text = nullptr;
  int rows_of_text = 0;
  for (std::size_t i = above.size(); i-- > 0 && rows_of_text < most_rows_of_text;) {
    const SurveyedRow& entry = above[i];
    const bool units_row = i > 0 && entry.units > entry.names && 2 * above[i - 1].filled > entry.filled;
    if (units_row && over_units == nullptr && !entry.row.comment) over_units = &above[i - 1];
    const bool better = named == nullptr || (named->row.comment && entry.names > named->names);
    if (!units_row && entry.names > 1 && better) named = &entry;
    if (entry.row.comment) continue;
    ++rows_of_text;
    if (last_text == nullptr && 2 * entry.filled > first_data.values) last_text = &entry;
  }
  for (const SurveyedRow* candidate : {named, over_units, last_text}) {
    if (candidate != nullptr) return candidate;
  }
  return !above.empty() && above.back().filled >= first_data.filled ? &above.back() : nullptr;
}

std::vector<TableBlock> split_blocks(Survey rows) {
  std::vector<TableBlock> blocks;
  for (auto start = rows.begin(); start != rows.end();) {
    const auto first = std::find_if(start, rows.end(), [](const auto& entry) { return entry.data; });
    if (first == rows.end()) break;
    // A comment that names columns is the header of the next block.
    auto end = std::find_if(first, rows.end(), [](const auto& entry) {
      return !entry.data && (!entry.row.comment || entry.names > 1);
    });
    blocks.push_back(
        {.above = {start, first}, .data = {first, end}, .header = choose_header({start, first}, *first)});
    start = end;
  }
  return blocks;
}

/// Loggers list their settings above the data, in rows that start with a label and hold much text.
double block_weight(const TableBlock& block) {
  double weight = 0;
  for (const SurveyedRow& entry : block.data) {
    if (!entry.data) continue;
    const double share = static_cast<double>(entry.values) / entry.filled;
    const bool labelled = !entry.row.cells[0].empty() && !is_value(entry.row.cells[0]);
    weight += entry.values * share * share * (labelled ? 0.25 : 1);
  }
  return block.header != nullptr ? weight : weight / 10;
}

TableBlock choose_block(const std::vector<TableBlock>& blocks, const TableFormat& format) {
  if (format.header_line) {
    TableBlock block = blocks.front();
    block.header = *format.header_line == 0 || block.above.empty() ? nullptr : &block.above.front();
    return block;
  }
  const auto named = std::find_if(blocks.begin(), blocks.end(), [](const TableBlock& block) {
    return block.header != nullptr && block.header->names > 1 &&
           std::any_of(block.data.begin(), block.data.end(), [](const auto& entry) {
             return entry.data && entry.values > 1 && !is_statistic_title(entry.row.cell(0));
           });
  });
  if (named != blocks.end()) return *named;
  // The first that is not far outweighed: what follows it is then reported, and not lost unseen.
  std::vector<double> weights(blocks.size());
  std::transform(blocks.begin(), blocks.end(), weights.begin(), block_weight);
  const double most = *std::max_element(weights.begin(), weights.end());
  const auto chosen =
      std::find_if(weights.begin(), weights.end(), [&](double weight) { return weight >= 0.9 * most; });
  return blocks[static_cast<std::size_t>(chosen - weights.begin())];
}

std::size_t most_common_width(Survey data) {
  std::map<std::size_t, int> counts;
  for (const SurveyedRow& entry : data) counts[entry.row.cells.size()] += entry.data ? 1 : 0;
  const auto fewer = [](const auto& a, const auto& b) { return a.second < b.second; };
  return std::max_element(counts.begin(), counts.end(), fewer)->first;
}

std::vector<std::string> heading_cells(const Table& table, const TextRow& row, Survey data,
                                       std::size_t width) {
  if (table.delimiter == ' ') {
    const auto usual = std::find_if(data.begin(), data.end(), [&](const SurveyedRow& entry) {
      return entry.data && entry.row.cells.size() == width;
    });
    return aligned_names(row, usual->row, width);
  }
  // In "#<tab>p<tab>q" the mark may have a cell to itself.
  const bool spare = row.comment && row.cells[0].empty() && row.extent() > width;
  std::vector<std::string> cells;
  for (std::size_t i = spare ? 1 : 0; i < row.cells.size(); ++i)
    cells.push_back(narrow_forms(cell_text(row.cells[i])));
  return cells;
}

/// Or factors: the caller reads both from the table's texts.
bool holds_only_titles(const TextRow& row, const Vocabulary& words) {
  return std::all_of(row.cells.begin(), row.cells.end(), [&](std::string_view cell) {
    return cell.empty() || words.is_title(cell) || scale_factor(cell);
  });
}

/// Of the rows between the names and the data, the one with the most units that the program knows.
const SurveyedRow* choose_units_row(Survey under_header, const Vocabulary& words) {
  const SurveyedRow* best = nullptr;
  for (const SurveyedRow& entry : under_header) {
    if (entry.units == 0 && (entry.row.comment || holds_only_titles(entry.row, words))) continue;
    if (best == nullptr || entry.units > best->units) best = &entry;
  }
  return best;
}

void set_units(Table& table, const std::vector<std::string>& cells, int line) {
  table.units_line = line;
  for (std::size_t i = 0; i < std::min(cells.size(), table.columns.size()); ++i) {
    const std::string unit = replace_all(without_brackets(cells[i]), "\\+", "");  // Origin's m\+(2)
    table.columns[i].unit = unit.find_first_not_of('-') == std::string_view::npos ? "" : unit;
  }
}

/// LabVIEW gives the units and the sampling interval in labelled rows above the names.
void read_labelled_rows(Table& table, Survey rows) {
  for (const SurveyedRow& entry : rows) {
    if (entry.row.line >= table.header_line) break;
    if (entry.row.cells[0] == "Delta_X") {
      if (const auto interval = cell_number(entry.row.cell(1))) table.interval = interval->value;
    } else if (entry.row.cells[0] == "Y_Unit_Label") {
      // With an X column before each channel, these cells also skip a column.
      std::vector<std::string> cells(entry.row.cells.begin(), entry.row.cells.end());
      cells[0].clear();
      set_units(table, cells, entry.row.line);
    }
  }
}

/// Without the labelled rows that may follow it: statistics, or the settings of a next segment.
Survey before_footer(Survey data) {
  const auto labelled = [](const SurveyedRow& entry) {
    return entry.data && !entry.row.cells[0].empty() && !is_value(entry.row.cells[0]);
  };
  std::size_t end = data.size();
  while (end > 0 && (labelled(data[end - 1]) || !data[end - 1].data)) --end;
  return end > 0 ? data.first(end) : data;
}

void describe_columns(Table& table, Survey data) {
  struct Tally {
    int values = 0, texts = 0, points = 0, commas = 0;
    double largest_short_integer = -1, smallest_ambiguous = HUGE_VAL;
    [[nodiscard]] std::optional<char> mark() const {
      if (points == commas) return std::nullopt;
      return points > commas ? '.' : ',';
    }
  };
  std::vector<Tally> tallies(table.columns.size());
  Tally all;
  for (const SurveyedRow& entry : data) {
    for (std::size_t i = 0; entry.data && i < std::min(entry.row.cells.size(), tallies.size()); ++i) {
      const std::string_view cell = entry.row.cells[i];
      if (cell.empty()) continue;
      const auto number = cell_number(cell);
      ++(number || is_value(cell) ? tallies[i].values : tallies[i].texts);
      const double size = number ? std::abs(number->value) : HUGE_VAL;
      if (size < 1000 && number->mark == 0)
        tallies[i].largest_short_integer = std::max(tallies[i].largest_short_integer, size);
      if (size < 1000 && number->ambiguous)
        tallies[i].smallest_ambiguous = std::min(tallies[i].smallest_ambiguous, size);
      if (!number || number->mark == 0 || number->ambiguous) continue;
      for (Tally* tally : {&tallies[i], &all}) ++(number->mark == '.' ? tally->points : tally->commas);
    }
  }
  for (std::size_t i = 0; i < tallies.size(); ++i) {
    table.columns[i].filled = tallies[i].values + tallies[i].texts > 0;
    table.columns[i].sparse = tallies[i].values + tallies[i].texts < std::ssize(data) / 2;
    table.columns[i].holds_values = tallies[i].values > 0 && tallies[i].values >= tallies[i].texts;
    table.columns[i].decimal = tallies[i].mark() ? tallies[i].mark() : all.mark();
    // Semicolons hint at a decimal comma. Elsewhere it takes whole numbers far above the marked ones.
    const double whole = tallies[i].largest_short_integer;
    table.columns[i].may_group_thousands =
        !tallies[i].mark() && ((table.delimiter == ';' && !all.mark() && whole >= 0) ||
                               (whole > 5 * tallies[i].smallest_ambiguous && (!all.mark() || whole >= 100)));
  }
}

void read_heading(Table& table, const TableBlock& block, TableLayout& layout, const Vocabulary& words) {
  const TextRow& header = block.header->row;
  const auto names = heading_cells(table, header, block.data, layout.usual_width);
  if (names.empty()) {
    throw InputError(
        fmt::format("{}, line {}: these names do not line up with the {} columns below; put two spaces "
                    "between names and quotes around text with spaces, or give --header-line 0 and choose "
                    "the columns by number with --column",
                    table.name, header.line, layout.usual_width));
  }
  table.header_line = header.line;
  layout.named_width = names.size();
  table.columns.resize(std::max(table.columns.size(), names.size()));
  for (std::size_t i = 0; i < names.size(); ++i) table.columns[i].name = names[i];

  const Survey heading(block.header, block.data.data());
  const SurveyedRow* units = choose_units_row(heading.subspan(1), words);
  const SurveyedRow* over = block.header != block.above.data() ? block.header - 1 : nullptr;
  if (units == nullptr && over != nullptr && over->units > 1 && over->units == over->filled) units = over;
  if (units != nullptr) {
    const auto cells = heading_cells(table, units->row, block.data, layout.usual_width);
    if (cells.empty() && units->units > 0) {
      throw InputError(fmt::format(
          "{}, line {}: these units do not line up with the columns; write - for a column without one",
          table.name, units->row.line));
    }
    set_units(table, cells, units->row.line);
  }
  LineList passed_over;
  for (const SurveyedRow& entry : heading) {
    layout.heading.push_back(entry.row);
    const bool used = &entry == block.header || (&entry == units && units->units > 0);
    if (!used && !entry.row.comment && !holds_only_titles(entry.row, words)) passed_over.add(entry.row.line);
  }
  passed_over.report(table.warnings, table.name, "skipped: text between the header and the data");
}

/// Rows of values that lie above the chosen header, under names of their own.
void warn_of_earlier_tables(Table& table, const std::vector<TableBlock>& blocks, const TableBlock& chosen) {
  LineList lines;
  for (const TableBlock& block : blocks) {
    if (block.data.data() == chosen.data.data()) break;
    for (const SurveyedRow& entry : block.data) {
      if (entry.data && entry.values > 1 && entry.values == entry.filled) lines.add(entry.row.line);
    }
  }
  lines.report(table.warnings, table.name,
               "skipped: numbers above the header; --header-line chooses another table");
}

/// All that stands above the data, but for the names and units. Titles of columns are within three rows of
/// it.
void keep_texts_above(Table& table, Survey above, const TableLayout& layout, Survey data) {
  LineList lines;
  for (const SurveyedRow& entry : above) {
    if (entry.row.line == table.header_line) continue;
    const bool near = entry.row.line > table.header_line - 4;
    table.add_text(entry.row, near);
    if (near && table.delimiter == ' ')
      table.texts.back().cells = heading_cells(table, entry.row, data, layout.usual_width);
    if (entry.row.line != table.units_line) lines.add(entry.row.line);
  }
  lines.report(table.set_aside, table.name, "text above the data; a gas, unit or factor in it is heeded");
  if (table.format.header_line > 1)
    table.set_aside.push_back(
        fmt::format("{}: the lines before --header-line {}", table.name, table.header_line));
}

}  // namespace

int count_known_names(const TextRow& row, const Vocabulary& words) {
  std::set<std::string_view> names;
  std::copy_if(row.cells.begin(), row.cells.end(), std::inserter(names, names.end()), words.is_name);
  return std::all_of(names.begin(), names.end(), words.is_title) ? 0 : static_cast<int>(names.size());
}

std::optional<TableLayout> find_layout(Table& table, const Vocabulary& words) {
  const std::vector<SurveyedRow> rows = survey_rows(table, words);
  const std::vector<TableBlock> blocks = split_blocks(rows);
  if (blocks.empty()) return std::nullopt;
  TableBlock block = choose_block(blocks, table.format);
  block.data = before_footer(block.data);
  const TextRow& first = block.data.front().row;

  TableLayout layout{.usual_width = most_common_width(block.data),
                     .first_extent = first.extent(),
                     .body = {table.text, table.delimiter, first.offset, first.line}};
  for (const SurveyedRow& entry : block.data) {
    if (entry.data) table.columns.resize(std::max(table.columns.size(), entry.row.extent()));
  }
  warn_of_earlier_tables(table, blocks, block);
  if (block.header != nullptr) read_heading(table, block, layout, words);
  if (table.units_line == 0) read_labelled_rows(table, rows);
  describe_columns(table, block.data);
  keep_texts_above(table, {rows.data(), block.data.data()}, layout, block.data);
  return layout;
}

}  // namespace knudsen
