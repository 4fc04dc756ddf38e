#include "analysis/import/column_names.hpp"

#include <algorithm>
#include <utility>

#include "analysis/import/likeness.hpp"
#include "analysis/import/titles.hpp"
#include "base/text.hpp"
#include "model/rig.hpp"
#include "tables/read/timestamp.hpp"

namespace knudsen {
namespace {

/// The first list that has a word of the label decides.
constexpr std::pair<Standing, std::string_view> standing_words[] = {
    {Standing::derived,
     " min max minimum maximum sum median fit fitted model predicted theory theoretical"
     " residual residuals resid fm continuum log ln ratio slope limit alarm status"
     " flag unit units "},
    {Standing::set_point, " set setpoint sp nominal nom target soll sollwert demand programmed "},
    {Standing::raw, " raw uncorrected uncorr old roh indicated uncalibrated "},
    {Standing::corrected,
     " corrected corr cor korr korrigiert calibrated zeroed true final new net adjusted 補正 "},
    {Standing::average, " mean average ave avg mittel mittelwert "},
    {Standing::measured, " measured meas actual act ist istwert pv read reading readback gemessen last "},
    {Standing::instrument,
     " smu dmm psu ch chan channel dev ai dc cdg mks keithley heater sensor output scan"
     " relative rel stamp abs absolute value "}};

Standing standing_of(std::string_view label) {
  const auto words = title_words(label);
  if (!words.empty() && gas_in_text(label).plain) return Standing::plain;
  if (words.size() > 1 && is_repeat_label(label) && !is_listed(" set ", words[0])) return Standing::plain;
  for (const auto& [standing, list] : standing_words) {
    if (has_listed_word(list, label)) return standing;
  }
  return is_repeat_label(label) ? Standing::plain : Standing::other;
}

bool is_known_label(std::string_view text) {
  return !title_words(text).empty() && !is_unit(text) && !scale_factor(text) &&
         standing_of(text) != Standing::other;
}

/// Loggers name a column for its input: "101", "CH101", "Channel 101" or "101 <Baratron>".
std::optional<Role> role_by_input(std::string_view name, const Rig* rig) {
  if (rig == nullptr) return std::nullopt;
  const std::string lower = lowercase(name);
  name = trim(name.substr(lower.starts_with("channel") ? 7 : lower.starts_with("ch") ? 2 : 0));
  const std::string_view input = trim(name.substr(0, name.find('<')));
  const std::size_t space = std::min(input.find(' '), input.size());
  const Standing rest = standing_of(input.substr(space));
  const bool labelled = rest != Standing::derived && lower.find("time") == std::string::npos;
  for (const Role role : {Role::p, Role::voltage, Role::current, Role::t_cold}) {
    const RigChannel* channel = rig->find_channel(role_info(role).channel);
    if (channel == nullptr || input.empty()) continue;
    if (channel->input == input || (labelled && channel->input == input.substr(0, space))) return role;
  }
  return std::nullopt;
}

/// Moves a factor out of the name or the unit. "p ×10³" may mean either way round, so that one stays.
void take_factor(NamedColumn& column) {
  auto& [name, unit] = column.heading;
  if (const ScaledUnit scaled = split_scale(unit); scaled.factor_last) {
    column.factor = trim(replace_all(unit, scaled.unit.empty() ? "\n" : scaled.unit, ""));
    unit = scaled.unit;
  }
  for (std::size_t at = 1; at < name.size() && name.size() < 80 && column.factor.empty(); ++at) {
    if (name[at - 1] != ' ' && name[at] != '*' && name[at] != '\xC3') continue;
    if (scale_factor(name.substr(at)).value_or(1) >= 1 || name[at] == '0' || name[at] == '.') continue;
    column.factor = name.substr(at);
    name = trim(name.substr(0, at));
  }
}

std::optional<Meaning> usual_meaning(const Heading& heading) {
  const auto& [name, unit] = heading;
  const auto meanings = meanings_of(name);
  if (meanings.empty() || (name == "T" && !cell_unit(unit, Dimension::time))) return std::nullopt;
  if (meanings[0].role == Role::fraction && cell_unit(unit, Dimension::flow))
    return Meaning{Role::flow, meanings[0].species};
  for (const Meaning& meaning : meanings) {
    if (unit_suits(meaning.role, unit)) return meaning;
  }
  // One letter with a unit of another kind is another quantity: Q (sccm), t (°C). So is He (Pa).
  if ((name.size() == 1 || meanings[0].role == Role::fraction) && is_unit(unit)) return std::nullopt;
  return meanings[0];
}

std::optional<Role> role_of_words(const std::string& words, const std::string& unit) {
  if (words == "T" && unit.empty()) return std::nullopt;
  for (const Meaning& meaning : meanings_of(words)) {
    const bool quantity = is_quantity(meaning.role) && meaning.role != Role::milliseconds;
    if (quantity && (unit.empty() || unit_suits(meaning.role, unit))) return meaning.role;
  }
  return std::nullopt;
}

/// By the longest series of its words that is a usual name: "Druck p", "SMU-1 Voltage", "q run 2".
void name_by_words(NamedColumn& column) {
  const auto& [name, unit] = column.heading;
  if (name.size() > 80 || mentions_factor(name) ||
      name.find_first_of("/*^") < name.find_first_of("0123456789") || name.starts_with("1/"))
    return;
  std::vector<std::string> words = title_words(name);
  if (words.size() == 1 && find_species(words[0].substr(1)) != nullptr)
    words = {words[0].substr(0, 1), words[0].substr(1)};
  for (std::size_t length = std::min<std::size_t>(3, words.size()); length > 0 && !column.meaning; --length) {
    for (auto first = words.begin(); words.end() - first >= static_cast<std::ptrdiff_t>(length); ++first) {
      const auto end = first + static_cast<std::ptrdiff_t>(length);
      const auto role = role_of_words(join({first, end}, ""), unit);
      if (!role) continue;
      column.meaning = {*role};
      words.erase(first, end);
      std::erase_if(
          words, [&](const std::string& word) { return role_of_words(word, column.heading.unit) == role; });
      break;
    }
  }
  for (const Role role : {Role::p, Role::q}) {  // any name will do if the unit is one of these
    if (!column.meaning && !is_bare_uncertainty(name) && cell_unit(unit, role_info(role).dimension))
      column.meaning = {role};
  }
  if (!column.meaning) return;
  const RoleInfo& info = role_info(column.meaning->role);
  if (std::erase_if(words, is_bare_uncertainty) > 0) {
    column.meaning = info.uncertainty ? std::optional(Meaning{*info.uncertainty}) : std::nullopt;
  }
  column.label = join(words, " ");
}

NamedColumn name_column(const TableColumn& own, std::string under, const Rig* rig) {
  NamedColumn column{.heading = split_heading(own.name)};
  auto& [name, unit] = column.heading;
  take_factor(column);
  // Brackets may hold a remark, as in "q (He)" or "Gauge (inlet)", and so may the row of units.
  if (is_known_label(unit) || (name.size() == 1 && is_listed(" a b ", unit) &&
                               own.name.find('(') == std::string::npos && name != "I"))
    under += " " + std::exchange(unit, "");
  const bool remark = !is_unit(unit) && unit.find_first_of("0123456789") == std::string::npos;
  if (!own.unit.empty() && remark && !is_known_label(own.unit) && !scale_factor(own.unit)) unit = own.unit;
  take_factor(column);

  if (const auto role = role_by_input(name, rig)) column.meaning = {*role};
  if (!column.meaning) column.meaning = usual_meaning(column.heading);
  column.usual = column.meaning && trim(under).empty();
  if (!column.meaning) name_by_words(column);
  column.label = trim(column.label + " " + under);
  if (!column.meaning || !is_quantity(column.meaning->role)) return column;
  column.standing = standing_of(column.label);
  const bool own_unit = cell_unit(unit, role_info(column.meaning->role).dimension).has_value();
  if (column.standing == Standing::other && !own_unit) column.standing = Standing::faint;
  return column;
}

std::string_view title_cell(const TextLine& line, std::size_t column) {
  return column < line.cells.size() ? std::string_view(line.cells[column]) : std::string_view();
}

/// "q (W/m2)" may stand over several columns, each with a label of its own: in the header, or in the row
/// above.
void spread_names(const Table& table, std::vector<TableColumn>& columns, std::vector<std::string>& under) {
  const auto above = std::find_if(table.texts.begin(), table.texts.end(), [&](const TextLine& line) {
    return line.line + 1 == table.header_line && !line.comment;
  });
  std::string over;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    TableColumn& column = columns[i];
    if (above != table.texts.end() && !title_cell(*above, i).empty()) over = above->cells[i];
    if (!column.holds_values) continue;
    const auto spanning = usual_meaning(split_heading(over));
    if (column.name.empty() && spanning && !title_cell(*above, i).empty() && under[i].empty()) {
      column.name = over;  // as in a cell that is merged down over both rows
    } else if (column.name.empty() && i > 0 && !under[i].empty() && !under[i - 1].empty()) {
      column.name = columns[i - 1].name;
      if (column.unit.empty()) column.unit = columns[i - 1].unit;
    } else if (spanning && is_measured(spanning->role) && i > 0 &&
               (column.name.empty() || is_known_label(column.name))) {
      under[i] += " " + std::exchange(column.name, over);
    }
  }
}

/// Columns that have no usual name, but whose cells tell what they are.
void name_by_cells(const Table& table, std::vector<NamedColumn>& names) {
  std::vector<TextRow> rows(std::min<std::size_t>(table.rows.size(), 50));
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = table.row(i);
  bool beside_statistics = false;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto all_cells = [&](auto test) {
      return table.columns[i].filled &&
             std::all_of(rows.begin(), rows.end(),
                         [&](const TextRow& row) { return row.cell(i).empty() || test(row.cell(i)); }) &&
             std::any_of(rows.begin(), rows.end(), [&](const TextRow& row) { return !row.cell(i).empty(); });
    };
    NamedColumn& column = names[i];
    if (!table.columns[i].holds_values)
      beside_statistics = i > 1 && !column.meaning && all_cells(is_statistic_title);
    const bool derived = beside_statistics || (!column.meaning && is_statistic_title(column.heading.name));
    if (derived) column.standing = Standing::derived;
    // "101 (Time Stamp)" holds no reading of input 101.
    const bool stamped =
        (!column.meaning || is_reading(column.meaning->role)) && all_cells([](std::string_view cell) {
          return parse_timestamp(cell).value_or(Timestamp()).clock.has_value();
        });
    if (derived || (column.meaning && !stamped)) continue;
    if (stamped || cell_unit(column.heading.unit, Dimension::time)) {
      column.meaning = {Role::time};
    } else if (!table.columns[i].holds_values && all_cells([](std::string_view cell) {
                 return gas_in_text(cell).plain || names_vacuum(cell);
               }) &&
               !all_cells(names_vacuum)) {
      column.meaning = {Role::gas};
    }
    column.standing = Standing::other;
  }
}

/// Letters tell repeats apart only from A and B on: q_C beside q is the continuum's flux.
void doubt_lone_letters(std::vector<NamedColumn>& names) {
  const auto has_label = [&](std::string_view letter) {
    return std::any_of(names.begin(), names.end(),
                       [&](const NamedColumn& column) { return is_listed(letter, column.label); });
  };
  if (has_label(" a ") && has_label(" b ")) return;
  for (NamedColumn& column : names) {
    if (is_listed(" a b c ", column.label)) column.standing = std::min(column.standing, Standing::other);
  }
}

/// "p corr" may hold the correction, a factor or a flag. It displaces a plain p only if it moves with it.
void doubt_corrections(std::vector<NamedColumn>& names) {
  for (NamedColumn& column : names) {
    if (column.standing != Standing::corrected || !column.meaning) continue;
    const auto plain = std::find_if(names.begin(), names.end(), [&](const NamedColumn& other) {
      return other.usual && other.meaning == column.meaning;
    });
    if (plain == names.end()) continue;
    const Role role = column.meaning->role;
    const Likeness likeness = likeness_of(column.sample_in_si(role), plain->sample_in_si(role));
    const bool moves_with =
        within_factor(likeness.slope, 2) || (!is_p_or_q(role) && within_factor(likeness.ratio, 1.1));
    if (!moves_with && !std::isnan(likeness.ratio)) column.standing = Standing::raw;
  }
}

void take_samples(const Table& table, std::vector<NamedColumn>& names) {
  const std::size_t count = std::min<std::size_t>(table.rows.size(), 200);
  for (std::size_t i = 0; i < count; ++i) {
    const TextRow row = table.row(i * table.rows.size() / count);
    for (std::size_t column = 0; column < names.size(); ++column)
      names[column].sample.push_back(number_or_nan(row.cell(column)));
  }
}

/// P without a unit is the power if another column is the pressure.
void tell_power_from_pressure(std::vector<NamedColumn>& names) {
  const auto unclear = [](const NamedColumn& column) {
    return column.heading.unit.empty() && column.meaning == Meaning{Role::p} &&
           title_words(column.heading.name).at(0) == "P";
  };
  const bool has_pressure = std::any_of(names.begin(), names.end(), [&](const NamedColumn& column) {
    return column.meaning == Meaning{Role::p} && column.standing == Standing::plain && !unclear(column);
  });
  for (NamedColumn& column : names) {
    if (has_pressure && unclear(column) && column.standing == Standing::plain) column.meaning = {Role::power};
  }
}

}  // namespace

std::vector<double> NamedColumn::sample_in_si(Role role) const {
  const Unit unit = cell_unit(heading.unit, role_info(role).dimension).value_or(Unit());
  std::vector<double> values = sample;
  for (double& value : values) value = unit.to_si(value);
  return values;
}

std::vector<NamedColumn> name_columns(const Table& table, const Rig* rig) {
  std::vector<TableColumn> columns = table.columns;
  std::vector<std::string> under(columns.size());
  std::vector<std::string> factors(columns.size());
  for (const TextLine& line : table.texts) {
    for (std::size_t i = 0; i < std::min(line.cells.size(), columns.size()); ++i) {
      const std::string& cell = line.cells[i];
      const bool below = line.line > table.header_line;
      const bool marked = cell.find_first_of("xX*^\xC3") != std::string::npos;
      if (scale_factor(cell) && (below || (marked && line.line + 1 == table.header_line))) factors[i] = cell;
      if (below && !line.comment && is_known_label(cell)) (under[i] += ' ') += cell;
    }
  }
  spread_names(table, columns, under);
  std::vector<NamedColumn> names;
  for (std::size_t i = 0; i < columns.size(); ++i) {
    NamedColumn& column = names.emplace_back(name_column(columns[i], under[i], rig));
    if (column.factor.empty()) column.factor = factors[i];
    if (columns[i].hidden) column.standing = std::min(column.standing, Standing::hidden);
    const bool measures = column.meaning && is_measured(column.meaning->role);
    if (!columns[i].filled && (measures || !column.usual)) column.standing = Standing::faint;
    if (!columns[i].holds_values && !column.usual && under[i].empty()) column.meaning.reset();
  }
  name_by_cells(table, names);
  take_samples(table, names);
  doubt_corrections(names);
  doubt_lone_letters(names);
  tell_power_from_pressure(names);
  return names;
}

bool mentions_factor(std::string_view name) {
  const std::string text = replace_all(lowercase(name), " ", "");
  constexpr std::array signs{"x10", "*10", "×10", "·10", "/10", "10^", "10²",
                             "10³", "10⁻", "1e",  "00p", "00q", "0*"};
  return std::any_of(signs.begin(), signs.end(),
                     [&](const char* sign) { return text.find(sign) != std::string::npos; });
}

bool names_quantity(std::string_view cell, const Rig* rig) {
  const NamedColumn column = name_column({.name = narrow_forms(cell)}, "", rig);
  return !meanings_of(split_heading(narrow_forms(cell)).name).empty() || column.usual ||
         (column.meaning && column.standing > Standing::faint &&
          (!column.heading.unit.empty() || column.standing == Standing::plain));
}

}  // namespace knudsen
