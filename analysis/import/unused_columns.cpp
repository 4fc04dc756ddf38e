// Each column that is not used gets its reason. One that might have been used gets a warning too.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/import/columns.hpp"
#include "analysis/import/likeness.hpp"
#include "analysis/import/titles.hpp"
#include "tables/read/line_list.hpp"

namespace knudsen {
namespace {

class ColumnAccountant {
 public:
  ColumnAccountant(const Table& table, ColumnPlan& plan)
      : table_(table), plan_(plan), first_(plan.blocks.front()) {}

  std::string reason_for(std::size_t column) {
    const NamedColumn& named = plan_.names[column];
    if (!table_.columns[column].filled) return "empty";
    if (!named.meaning && table_.columns[column].holds_values) return unnamed_reason(column);
    if (!named.meaning) return is_unit(table_.row(0).cell(column)) ? "gives units" : "text";
    const auto used = std::find_if(first_.used.begin(), first_.used.end(),
                                   [&](const UsedColumn& own) { return own.meaning == named.meaning; });
    const Role role = named.meaning->role;
    if (is_decided(*named.meaning)) return "left out by --column";
    if (named.standing == Standing::derived) return "a statistic or a model";
    if (used != first_.used.end() && role != Role::time) return rival_reason(column, *used);

    if (const auto quantity = quantity_of_uncertainty(role);
        quantity && first_.has(*quantity) && !named.usual)
      return doubt(column, "may be an uncertainty", role);
    if (role == Role::q && named.standing == Standing::corrected)
      return doubt(column, "may be a better q than the power gives", role);
    if (role == Role::power && within_factor(ratio_to_product(column, first_), 1.5))
      check_power(column, first_);
    return role == Role::time && first_.has(role) ? "another clock" : "not needed";
  }

  /// A column that is used in spite of its name or its state.
  void check_used(const UsedColumn& used, std::vector<std::string>& notes) {
    const NamedColumn& named = plan_.names[used.column];
    const std::string key = meaning_key(used.meaning);
    if (used.factor != 1 && !named.factor.empty()) {
      plan_.warnings.push_back(fmt::format(
          "{}: the numbers in column {} are multiplied by the scale factor {}; settle it with {}",
          table_.name, table_.label(used.column), quoted_cell(named.factor),
          unit_flag(used,
                    fmt::format("{:g} {}", used.factor, used.unit_text.empty() ? "UNIT" : used.unit_text))));
    }
    if (used.chosen) return;
    const bool by_unit = is_p_or_q(used.meaning.role) && named.standing == Standing::other;
    const bool hidden = table_.columns[used.column].hidden && !table_.format.read_hidden;
    if (hidden || (used.inferred && named.standing <= Standing::other && !by_unit &&
                   used.meaning.role != Role::time && used.meaning.role != Role::gas)) {
      plan_.warnings.push_back(
          fmt::format("{}: column {} is taken as {}, though {}; settle it with --column {}={}", table_.name,
                      table_.label(used.column), key,
                      hidden ? "it is hidden or struck out" : "its name leaves doubt", key, used.column + 1));
    } else if (used.inferred && plan_.blocks.size() == 1) {
      notes.push_back(fmt::format("column {} is taken as {}{}", table_.label(used.column), key,
                                  by_unit ? ", from its unit" : ""));
    }
  }

  /// "ΔP" may be P − P₀ and no uncertainty. Then it rises one for one with P.
  void check_uncertainty(const UsedColumn& used, const ColumnMap& block) {
    const auto role = quantity_of_uncertainty(used.meaning.role);
    if (used.chosen || used.unit_text == "%" || !role || !block.has(*role)) return;
    const std::size_t quantity = block.find(*role)->column;
    const Likeness likeness =
        likeness_of(plan_.names[used.column].sample_in_si(*role), plan_.names[quantity].sample_in_si(*role));
    if (likeness.correlation < 0.98 || !within_factor(likeness.slope, 1.1)) return;
    plan_.warnings.push_back(fmt::format(
        "{0}: column {1} is taken as an uncertainty, but rises with column {2} as a difference would; "
        "settle it with --column {3}=none or --column {3}={4}",
        table_.name, table_.label(used.column), table_.label(quantity), meaning_key(used.meaning),
        used.column + 1));
  }

  /// Where a table has all three, V and I are used.
  void check_power(std::size_t column, const ColumnMap& block) {
    if (std::abs(ratio_to_product(column, block) - 1) > 0.003) doubt(column, "differs from V·I", Role::power);
  }

 private:
  /// NaN unless V·I is the block's power, for want of a choice.
  [[nodiscard]] double ratio_to_product(std::size_t column, const ColumnMap& block) const {
    const UsedColumn* voltage = block.find(Role::voltage);
    const UsedColumn* current = block.find(Role::current);
    if (voltage == nullptr || current == nullptr || block.has(Role::q) || voltage->chosen ||
        !cell_unit(current->unit_text, Dimension::current))
      return NAN;
    std::vector<double> product = plan_.names[voltage->column].sample_in_si(Role::voltage);
    const std::vector<double> amperes = plan_.names[current->column].sample_in_si(Role::current);
    std::transform(product.begin(), product.end(), amperes.begin(), product.begin(), std::multiplies<>());
    return likeness_of(plan_.names[column].sample_in_si(Role::power), product).ratio;
  }

  [[nodiscard]] bool is_decided(const Meaning& meaning) const {
    return std::count(plan_.decided.begin(), plan_.decided.end(), meaning) > 0;
  }

  /// The vacuum power is most of V·I, so V and I must agree far more closely than p or q.
  static double same_within(Role role) { return is_p_or_q(role) ? 6e-3 : 2e-4; }

  std::string doubt(std::size_t column, std::string why, Role role, const UsedColumn* used = nullptr) {
    constexpr std::size_t most_warnings = 20;
    const std::string_view key = role_info(role).key;
    const std::string& name = table_.columns[column].name;
    if (plan_.warnings.size() < most_warnings) {
      plan_.warnings.push_back(fmt::format(
          "{}: {}column {}{} is not used, but {}; settle it with --column {}={} or --column {}={}",
          table_.name, table_.columns[column].hidden ? "the hidden " : "", column + 1,
          name.empty() ? "" : ", " + quoted_cell(name) + ",", why, key, column + 1, key,
          used != nullptr ? std::to_string(used->column + 1) : "none"));
    }
    return why;
  }

  std::string rival_doubt(std::size_t column, const UsedColumn& used) {
    const Role role = used.meaning.role;
    doubt(column,
          fmt::format("may be {} as well as column {}", role_info(role).key, table_.label(used.column)), role,
          &used);
    return fmt::format("a rival of column {}", used.column + 1);
  }

  std::string rival_reason(std::size_t column, const UsedColumn& used) {
    const Role role = used.meaning.role;
    if (!is_quantity(role)) return "not needed";
    if (table_.columns[column].hidden && table_.format.read_hidden) return "hidden";
    const Likeness likeness = likeness_of(plan_.names[column].sample_in_si(role),
                                          plan_.names[used.column].sample_in_si(role), same_within(role));
    if (likeness.same) return fmt::format("repeats column {}", used.column + 1);
    const Standing standing = plan_.names[column].standing;
    const bool mean_of_used =
        plan_.blocks.size() > 1 || table_.columns[column].sparse || !(std::abs(likeness.ratio - 1) > 0.003);
    if (standing == Standing::average && mean_of_used) return "a statistic or a model";
    if (is_measured(role) && has_listed_word(" offset tare zero background ", plan_.names[column].label) &&
        !within_factor(likeness.ratio, 1.5))
      return doubt(column, "may still have to be subtracted", role, &used);
    const bool unrelated =
        standing == Standing::other || standing == Standing::faint || standing == Standing::instrument;
    const bool near = is_p_or_q(role) ? within_factor(likeness.ratio, 5) && likeness.correlation != 0
                                      : within_factor(likeness.ratio, 1.3);
    if (unrelated ? !near : !plan_.names[column].usual && likeness.ratio > 1e4) return "another quantity";
    return rival_doubt(column, used);
  }

  /// Its name says nothing, so its numbers must: they follow those of a used column.
  std::string unnamed_reason(std::size_t column) {
    const NamedColumn& named = plan_.names[column];
    if (named.standing == Standing::derived) return "a statistic or a model";
    const auto fractional = [](double value) { return std::abs(value - std::round(value)) > 0; };
    const bool counts = std::none_of(named.sample.begin(), named.sample.end(), fractional);
    const bool is_gauge =
        named.heading.unit.empty() && has_listed_word(" cdg pirani srg ", named.heading.name);
    const UsedColumn* closest = nullptr;
    double least_distance = HUGE_VAL;
    for (const Role role : measured_roles) {
      const UsedColumn* used = first_.find(role);
      if (used == nullptr || used->chosen ||
          (is_unit(named.heading.unit) && !unit_suits(role, named.heading.unit)))
        continue;
      const Likeness likeness =
          likeness_of(named.sample, plan_.names[used->column].sample, same_within(role));
      if (likeness.same) return fmt::format("repeats column {}", used->column + 1);
      const bool follows = likeness.correlation > 0.98 &&
                           (within_factor(likeness.ratio, 1.5) || (named.heading.name.empty() && !counts) ||
                            (role == Role::p && is_gauge));
      if (follows && std::abs(std::log(std::abs(likeness.ratio))) < least_distance) {
        least_distance = std::abs(std::log(std::abs(likeness.ratio)));
        closest = used;
      }
    }
    return closest != nullptr ? rival_doubt(column, *closest) : "no quantity that a fit needs";
  }

  const Table& table_;
  ColumnPlan& plan_;
  const ColumnMap& first_;
};

constexpr std::string_view rejecting_words =
    " bad ignore ignored outlier invalid discard discarded exclude excluded reject rejected wrong ungültig "
    "ausreißer ";
constexpr std::string_view approving_words = " valid use used ok good keep include included gültig ";

/// "outlier?" in any column, or "no" in one called "valid".
bool rejects_row(std::string_view cell, std::string_view column_name) {
  if (const auto flag = yes_or_no(cell))
    return is_listed(*flag ? rejecting_words : approving_words, column_name);
  return has_listed_word(rejecting_words, cell) && !has_listed_word(" not no ", cell);
}

/// Each different text once, with a warning for the rows that a remark rejects.
void gather_remarks(const Table& table, const std::vector<std::size_t>& columns, ColumnPlan& plan) {
  constexpr std::size_t most_remarks = 1000;
  std::map<std::pair<std::size_t, std::string_view>, bool> rejects;
  std::map<std::size_t, LineList> rejected;  // by column
  TextRow row;
  for (std::size_t i = 0; i < table.rows.size() && !columns.empty(); ++i) {
    table.read(table.rows[i], row);
    for (const std::size_t column : columns) {
      const std::string_view cell = row.cell(column).substr(0, 200);
      auto entry = rejects.find({column, cell});
      if (entry == rejects.end() && rejects.size() < most_remarks) {
        entry = rejects.emplace(std::pair(column, cell), rejects_row(cell, table.columns[column].name)).first;
        if (!cell.empty() && !is_unit(cell)) plan.remarks.push_back({row.line, narrow_forms(cell)});
      }
      if (entry != rejects.end() && entry->second) rejected[column].add(row.line);
    }
  }
  if (plan.blocks.front().has(Role::excluded)) return;
  for (const auto& [column, lines] : rejected) {
    lines.report(plan.warnings, table.name,
                 fmt::format("used, though a remark in column {} seems to reject it; start the line with #, "
                             "or add a column \"excluded\"",
                             table.label(column)));
  }
}

}  // namespace

void account_for_columns(const Table& table, ColumnPlan& plan) {
  ColumnAccountant accountant(table, plan);
  std::vector<bool> used(table.columns.size());
  for (ColumnMap& block : plan.blocks) {
    for (const UsedColumn& column : block.used) {
      if (!used[column.column]) accountant.check_used(column, block.notes);
      accountant.check_uncertainty(column, block);
      used[column.column] = true;
    }
    if (const UsedColumn* power = block.find(Role::power)) accountant.check_power(power->column, block);
  }
  plan.reasons.resize(used.size());
  std::vector<std::size_t> text_columns;
  for (std::size_t i = 0; i < used.size(); ++i) {
    if (used[i]) continue;
    plan.reasons[i] = accountant.reason_for(i);
    const TableColumn& column = table.columns[i];
    const auto& meaning = plan.names[i].meaning;
    const bool flags =
        !meaning && (is_listed(rejecting_words, column.name) || is_listed(approving_words, column.name));
    if (column.filled && (flags || !column.holds_values)) text_columns.push_back(i);
    // A name with nothing under it may be a title.
    if (!column.filled &&
        (!meaning || find_species(column.name) != nullptr || column.name.find(" in ") != std::string::npos))
      plan.remarks.push_back({table.header_line, column.name});
  }
  // An export's texts are the program's own.
  if (!plan.blocks.front().is_export()) gather_remarks(table, text_columns, plan);
}

}  // namespace knudsen
