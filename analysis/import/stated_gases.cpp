#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "analysis/import/statements.hpp"
#include "analysis/import/titles.hpp"
#include "base/error.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

struct GasStatement {
  std::string place;  // "line 3"
  std::string text;
  NamedGas gas;
  int line = 0;                // the gas is that of the rows below it,
  ColumnMap* block = nullptr;  // or that of this block
};

struct GasStatements {
  std::vector<GasStatement> titles;
  std::vector<GasStatement> mentions;  // which give the gas of no rows
};

/// Lines with no row between them are one title, in which plain statements count before others.
void add_line(const Table& table, const TextLine& line, GasStatements& found, std::size_t& last_gap) {
  GasStatement statement{fmt::format("line {}", std::max(line.line, 1)), line.text, gas_in_text(line.text),
                         line.line};
  if (statement.gas.parts.empty()) return;
  const auto next = std::partition_point(table.rows.begin(), table.rows.end(),
                                         [&](RowPlace place) { return place.line < line.line; });
  const auto gap = static_cast<std::size_t>(next - table.rows.begin());
  const auto header =
      std::upper_bound(table.repeated_headers.begin(), table.repeated_headers.end(), line.line);
  const bool over_header =
      next != table.rows.end() && header != table.repeated_headers.end() && *header < next->line;
  const bool heads_rows =
      gap == 0 || over_header || statement.gas.plain || (statement.gas.leading && !line.comment);
  if (next == table.rows.end() || !heads_rows) return found.mentions.push_back(std::move(statement));
  if (gap == 0) statement.line = 0;
  if (found.titles.empty() || gap != last_gap) {
    last_gap = gap;
    return found.titles.push_back(std::move(statement));
  }
  GasStatement& title = found.titles.back();
  if (statement.gas.plain && !title.gas.plain) {
    title = std::move(statement);
  } else if (statement.gas.plain == title.gas.plain && title.text.size() < 1000) {
    title.gas = gas_in_text((title.text += " ") += statement.text);
  }
}

GasStatements find_gas_statements(const Table& table, ColumnPlan& plan) {
  GasStatements found;
  std::size_t last_gap = 0;
  for (const TextLine& line : table.texts) {
    if (!plan.title_lines.contains(line.line)) add_line(table, line, found, last_gap);
  }
  for (ColumnMap& block : plan.blocks) {
    const UsedColumn* lead = nullptr;
    for (const Role role : {Role::power, Role::voltage, Role::q})
      lead = block.has(role) ? block.find(role) : lead;
    if (lead == nullptr) continue;
    const std::string& text = block.title.empty() ? plan.names[lead->column].label : block.title;
    GasStatement statement{fmt::format("column {}", lead->column + 1), text, gas_in_text(text), 0, &block};
    if (!statement.gas.plain && !is_repeat_label(block.title)) block.run = block.title;
    if (statement.gas.parts.empty()) continue;
    if (plan.blocks.size() > 1)
      std::erase_if(found.titles,
                    [](const auto& title) { return title.block == nullptr && title.gas.parts.size() > 1; });
    found.titles.push_back(std::move(statement));
  }
  for (const TextLine& remark : plan.remarks) {
    GasStatement statement{fmt::format("line {}", remark.line), remark.text, gas_in_text(remark.text),
                           remark.line};
    if (!statement.gas.parts.empty()) found.mentions.push_back(std::move(statement));
  }
  GasStatement sheet{"the sheet's name", table.sheet, gas_in_text(table.sheet)};
  if (!sheet.gas.parts.empty() && found.titles.empty()) found.titles.push_back(std::move(sheet));
  return found;
}

/// The gas that makes up "He 10 %": that of --gas, or the one other gas that the titles name.
const Species* balance_for(const NamedGas& gas, const std::set<const Species*>& named,
                           const std::optional<Composition>& flag) {
  std::set<const Species*> others = named;
  for (const Component& part : flag.value_or(Composition())) others.insert(part.species);
  for (const Component& part : gas.parts) others.erase(part.species);
  return others.size() == 1 ? *others.begin() : nullptr;
}

}  // namespace

void heed_stated_gases(const Table& table, ColumnPlan& plan, ImportContext& context) {
  const auto [titles, mentions] = find_gas_statements(table, plan);
  if (plan.blocks.front().has(Role::gas) || plan.blocks.front().has(Role::fraction)) return;
  const std::optional<Composition>& flag = context.options.setup.gas;
  const auto says = [&](const GasStatement& statement) {
    return fmt::format("{}, {}: the file says {}", table.name, statement.place,
                       quoted_cell(trim(replace_all(statement.text, "\t", " "))));
  };
  std::set<const Species*> named;
  for (const GasStatement& title : titles) {
    for (const Component& part : title.gas.parts) named.insert(part.species);
  }
  // --gas may be the balance of titles that each give one fraction.
  const bool balanced =
      flag && flag->size() == 1 && !named.contains(flag->front().species) &&
      std::any_of(titles.begin(), titles.end(), [](const GasStatement& title) {
        return title.gas.plain && title.gas.parts[0].fraction < 1 && !title.gas.composition();
      });
  for (const GasStatement& title : titles) {
    if (flag && !balanced) {
      if (title.gas.agrees_with(*flag)) continue;
      const std::string conflict =
          fmt::format("{}, but --gas says {}", says(title), format_composition(*flag));
      const bool several =
          title.line > 0 || (title.block != nullptr && plan.blocks.size() > 1) || titles.back().line > 0;
      if (several && title.gas.leading && titles.size() > 1)
        throw InputError(
            conflict + "; leave out --gas, or choose one block with --column, --header-line or --last-line");
      plan.warnings.push_back(conflict + " and is used; leave out --gas to follow the file");
      continue;
    }
    const auto gas = title.gas.composition(balance_for(title.gas, named, flag));
    if (!gas)
      throw InputError(says(title) +
                       ", which is not a whole composition; write it as He=0.5,Ar=0.5, or give --gas");
    (title.block != nullptr ? title.block->gas : context.gas_from_line[title.line]) = *gas;
    (title.gas.plain ? plan.blocks.front().notes : plan.warnings)
        .push_back(fmt::format("{}, so the gas is taken as {}{}", says(title), format_composition(*gas),
                               title.gas.plain ? "" : "; --gas or a gas column settles it"));
  }
  for (const GasStatement& mention : mentions) {
    const Composition& gas = context.gas_at(mention.line, plan.blocks.front());
    if (gas.empty() || mention.gas.agrees_with(gas) || plan.blocks.size() > 1) continue;
    plan.warnings.push_back(fmt::format("{}, but the gas is taken as {}; a gas column or --gas settles it",
                                        says(mention), format_composition(gas)));
    break;
  }
}

}  // namespace knudsen
