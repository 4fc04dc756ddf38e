// Repeats or gases that stand side by side, each with its own pressures or all with the same.
#include <algorithm>

#include "analysis/import/columns.hpp"
#include "analysis/import/likeness.hpp"
#include "analysis/import/titles.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

using ColumnNumbers = std::vector<std::size_t>;

/// Of the columns with this meaning, those of the highest standing.
ColumnNumbers foremost_columns(const std::vector<NamedColumn>& names, const Meaning& meaning) {
  ColumnNumbers columns;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (names[i].meaning != meaning || names[i].standing == Standing::derived) continue;
    if (!columns.empty() && names[i].standing > names[columns[0]].standing) columns.clear();
    if (columns.empty() || names[i].standing == names[columns[0]].standing) columns.push_back(i);
  }
  return columns;
}

/// The columns of q, V or the power that begin a block each; none unless there are several.
ColumnNumbers leading_columns(const std::vector<NamedColumn>& names) {
  const auto columns = [&](Role role) { return foremost_columns(names, {role}); };
  const auto has_usual = [&](Role role) {
    return std::any_of(names.begin(), names.end(), [&](const NamedColumn& column) {
      return column.usual && column.meaning == Meaning{role};
    });
  };
  const bool raw = !has_usual(Role::q) && (has_usual(Role::voltage) || has_usual(Role::power));
  ColumnNumbers leads = raw ? ColumnNumbers() : columns(Role::q);
  const bool electrical = leads.empty() && !columns(Role::voltage).empty() && !columns(Role::current).empty();
  if (leads.empty()) leads = columns(electrical ? Role::voltage : Role::power);
  if (leads.size() < 2) return {};
  if (columns(Role::p).size() == leads.size()) return leads;
  // Those that share their pressures must differ in nothing but a repeat's or a gas's label. Beside a plain
  // q, a q2 must also have numbers like it.
  const NamedColumn& first = names[leads[0]];
  const bool alike = std::all_of(leads.begin(), leads.end(), [&](std::size_t i) {
    const double ratio = likeness_of(names[i].sample, first.sample).ratio;
    return names[i].heading.unit == first.heading.unit &&
           (!first.usual || names[i].usual || within_factor(ratio, 1.5)) &&
           gas_in_text(names[i].label).parts.empty() == gas_in_text(first.label).parts.empty();
  });
  const bool complete = !electrical || columns(Role::current).size() == leads.size();
  return alike && complete && first.standing == Standing::plain ? leads : ColumnNumbers();
}

/// Which of a meaning's columns goes with the block: the one in its place, or else the nearest before it.
/// An uncertainty follows its quantity instead.
std::optional<std::size_t> column_for_block(const ColumnNumbers& own, const ColumnNumbers& leads,
                                            std::size_t block, bool follows) {
  if (own.size() == leads.size()) return own[block];
  const auto after = std::upper_bound(own.begin(), own.end(), leads[block]);
  if (!follows) return after == own.begin() ? *after : *(after - 1);
  if (after == own.end() || (block + 1 < leads.size() && *after > leads[block + 1])) return std::nullopt;
  return *after;
}

/// A line above the header holds the blocks' titles if two of them have one in it. A title lasts until the
/// next.
void add_titles_above(const Table& table, const ColumnNumbers& ends, std::vector<ColumnBlock>& blocks,
                      ColumnPlan& plan) {
  for (const TextLine& line : table.texts) {
    if (line.cells.empty()) continue;
    if (line.line > table.header_line) plan.title_lines.insert(line.line);
    if (line.line > table.header_line || line.line == table.units_line) continue;
    std::vector<std::string> titles(blocks.size());
    for (std::size_t i = 0, block = 0; i < std::min(line.cells.size(), ends.back() + 1); ++i) {
      while (block + 1 < ends.size() && i > ends[block]) ++block;
      if (!line.cells[i].empty() &&
          (!names_quantity(line.cells[i], nullptr) || is_block_title(line.cells[i])))
        (titles[block] += ' ') += line.cells[i];
    }
    if (std::count(titles.begin(), titles.end(), "") + 2 > std::ssize(titles)) continue;
    plan.title_lines.insert(line.line);
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      if (titles[block].empty() && block > 0) titles[block] = titles[block - 1];
      blocks[block].title = trim(titles[block] + " " + blocks[block].title);
    }
  }
}

}  // namespace

std::vector<ColumnBlock> find_column_blocks(const Table& table, ColumnPlan& plan) {
  const std::vector<NamedColumn>& names = plan.names;
  const ColumnNumbers leads = leading_columns(names);
  if (leads.empty()) return {};
  std::vector<ColumnBlock> blocks(leads.size(), {std::vector<bool>(names.size(), true)});
  ColumnNumbers ends = leads;
  const ColumnNumbers pressures = foremost_columns(names, {Role::p});
  std::vector<Meaning> seen;
  for (const NamedColumn& column : names) {
    if (!column.meaning || std::count(seen.begin(), seen.end(), *column.meaning) > 0) continue;
    const ColumnNumbers own = foremost_columns(names, seen.emplace_back(*column.meaning));
    const Role role = column.meaning->role;
    const bool follows = role != Role::u_p && role_info(role).is_uncertainty();
    if (own.empty() || (own.size() == 1 && !follows)) continue;
    for (std::size_t block = 0; block < blocks.size(); ++block) {
      const auto kept = column_for_block(own, leads, block, follows);
      for (const std::size_t i : own) blocks[block].columns[i] = i == kept;
      const bool inside = kept && (block + 1 == leads.size() || *kept < leads[block + 1]);
      if (inside && own.size() == leads.size()) ends[block] = std::max(ends[block], *kept);
    }
  }
  for (std::size_t block = 0; block < blocks.size(); ++block) {
    const bool titled_by_pressure = names[leads[block]].label.empty() && pressures.size() == leads.size();
    blocks[block].title = names[titled_by_pressure ? pressures[block] : leads[block]].label;
    // A bare "±" belongs where the column before it does.
    for (std::size_t i = 1; i < names.size(); ++i) {
      if (!names[i].meaning && is_bare_uncertainty(names[i].heading.name))
        blocks[block].columns[i] = blocks[block].columns[i - 1];
    }
  }
  add_titles_above(table, ends, blocks, plan);
  return blocks;
}

}  // namespace knudsen
