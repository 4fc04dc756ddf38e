#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "analysis/import/statements.hpp"
#include "analysis/import/titles.hpp"
#include "base/constants.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

using Sentence = std::vector<std::string>;

/// Units keep their slashes and powers. An opening bracket reads as "of".
Sentence sentence_of(const TextLine& line) {
  std::string text;
  for (const char c : line.text) {
    if (c == '(' || c == '[')
      text += " of ";
    else
      text += std::string_view(",;:=)]\"|").find(c) != std::string_view::npos ? ' ' : c;
  }
  Sentence words;
  for (std::string_view word : split_words(text)) {
    if (word.ends_with('.')) word.remove_suffix(1);
    const std::size_t slash = word.find('/');
    if (slash != std::string_view::npos && !is_unit(word) && is_unit(word.substr(slash + 1))) {
      words.insert(words.end(),
                   {std::string(word.substr(0, slash)), "of", std::string(word.substr(slash + 1))});
    } else if (!words.empty() && words.back().ends_with('W') && is_unit("W " + std::string(word))) {
      (words.back() += ' ') += word;
    } else {
      words.emplace_back(word == "/" ? "of" : word);
    }
  }
  return words;
}

/// Whether one of the few words before `end` names the role, and no other quantity comes between.
bool is_subject(const Sentence& words, std::size_t end, Role role, std::size_t reach = 4) {
  for (std::size_t i = end; i-- > 0 && end - i <= reach;) {
    const std::string word = lowercase(words[i]);
    if (role_info(role).dimension == Dimension::temperature && reach > 2 && word.starts_with("temp"))
      return true;
    for (const std::string& name : {i > 0 ? words[i - 1] + word : word, word,
                                    word.ends_with('s') ? word.substr(0, word.size() - 1) : word}) {
      const auto meanings = meanings_of(name);
      if (!meanings.empty()) return std::count(meanings.begin(), meanings.end(), Meaning{role}) > 0;
    }
  }
  return false;
}

struct UnitMention {
  enum class Kind { of_number, loose, stated };  // "0.1 Torr head", "Torr gauge", "pressures in Torr"

  int line;
  std::string spelling;
  Kind kind;
  double scale;
  double offset;
};

void add_unit_mentions(const TextLine& line, const Sentence& words, Role role,
                       std::vector<UnitMention>& mentions) {
  using enum UnitMention::Kind;
  const auto is_word = [&](std::size_t i, std::string_view list) {
    return i < words.size() && is_listed(list, words[i]);
  };
  const std::string lower = lowercase(line.text);
  const bool lists_units = lower.find("unit") != std::string::npos ||
                           lower.find("einheit") != std::string::npos ||
                           std::all_of(words.begin(), words.end(),
                                       [](const std::string& word) { return word == "of" || is_unit(word); });
  for (std::size_t i = 0; i < words.size(); ++i) {
    std::string spelling = words[i];
    std::size_t start = i;
    if (!cell_unit(spelling, role_info(role).dimension)) continue;
    if (i > 0 && scale_factor(words[i - 1]) && (is_word(i - 2, " in of x × ") || !cell_number(words[i - 1])))
      spelling = fmt::format("{} {}", words[--start], spelling);
    const bool counted =
        (start > 0 && cell_number(words[start - 1])) || (i + 1 < words.size() && cell_number(words[i + 1]));
    const bool subject = is_subject(words, start, role);
    const bool distinct =
        is_p_or_q(role) || (lists_units && spelling.size() > 1);  // "A" and "min" are words too
    const auto unit = cell_unit(spelling, role_info(role).dimension);
    if (!unit || !(subject || distinct) ||
        (counted && (role != Role::p || lower.find("micron") != std::string::npos)))
      continue;
    const bool says = (subject || lists_units || is_word(start - 1, " in ")) && !is_word(start - 1, " from ");
    mentions.push_back({line.line, spelling,
                        counted ? of_number
                        : says  ? stated
                                : loose,
                        unit->scale, unit->offset});
  }
}

/// "x10^-3" or "multiplied by 1000" that is no part of a unit.
bool mentions_scale(const Sentence& words) {
  for (std::size_t i = 0; i < words.size(); ++i) {
    const bool marked =
        !cell_number(words[i]) ||
        (i > 0 && is_listed(" by factor faktor x × ", words[i - 1]) && !(i > 1 && cell_number(words[i - 2])));
    if (marked && scale_factor(words[i]) && !(i + 1 < words.size() && is_unit(words[i + 1]))) return true;
  }
  return false;
}

bool has_units_in_rows(const Table& table, const UsedColumn& used) {
  const TextRow first = table.row(0);
  const auto number = cell_number(first.cell(used.column));
  return (number ? !number->unit.empty() : !first.cell(used.column).empty()) ||
         first.any([&](std::string_view cell) {
           return cell_unit(cell, role_info(used.meaning.role).dimension).has_value();
         });
}

void heed_unit_mentions(const Table& table, const std::vector<UnitMention>& mentions, UsedColumn& used,
                        std::vector<std::string>& warnings) {
  using enum UnitMention::Kind;
  if (mentions.empty() || (used.chosen && !used.unit_text.empty()) || has_units_in_rows(table, used)) return;
  const auto warn = [&](const UnitMention& mention, std::string_view outcome) {
    warnings.push_back(fmt::format(
        "{}, line {}: the text names the unit {}, {}; settle it with {}{}", table.name,
        std::max(mention.line, 1), printable(mention.spelling), outcome, unit_flag(used, "UNIT"),
        mention.line > table.rows.front().line ? ", and with --last-line if the unit changes" : ""));
  };
  const auto amid_data = [&](const UnitMention& mention) {
    return mention.line > table.rows.front().line && mention.line < table.rows.back().line;
  };
  const auto first = std::find_if(mentions.begin(), mentions.end(), [&](const auto& mention) {
    return mention.kind == stated && !amid_data(mention);
  });
  const bool unopposed =
      first != mentions.end() && std::all_of(mentions.begin(), mentions.end(), [&](const auto& mention) {
        return mention.kind != stated || amid_data(mention) || mention.scale == first->scale;
      });
  if (used.unit_text.empty() && unopposed) {
    used.unit_text = first->spelling;
    if (first->scale != 1 || first->offset != 0)
      warn(*first, fmt::format("so column {} is read in it", table.label(used.column)));
  }
  const auto own =
      used.unit_text.empty() ? Unit() : cell_unit(used.unit_text, role_info(used.meaning.role).dimension);
  for (const UnitMention& mention : mentions) {
    const bool counts =
        used.unit_text.empty() || mention.kind == stated || (mention.kind == loose && amid_data(mention));
    if (!own || !counts || (mention.scale == own->scale && mention.offset == own->offset)) continue;
    return warn(mention, fmt::format("but column {} is read in {}", table.label(used.column),
                                     used.unit_text.empty() ? "SI units" : printable(used.unit_text)));
  }
}

}  // namespace

void heed_stated_units(const Table& table, ColumnPlan& plan) {
  std::map<Role, std::vector<UnitMention>> mentions;
  std::vector<std::string> warnings;
  const ColumnMap& first = plan.blocks.front();
  const bool scale_known = std::any_of(first.used.begin(), first.used.end(), [](const UsedColumn& used) {
    return used.factor != 1 || (used.chosen && !used.unit_text.empty());
  });
  for (const auto* lines : {&table.texts, &std::as_const(plan.remarks)}) {
    for (const TextLine& line : *lines) {
      if (line.line == table.units_line && line.line > 0) continue;
      const Sentence words = sentence_of(line);
      for (const UsedColumn& used : first.used) {
        if (used.meaning.role <= Role::time)
          add_unit_mentions(line, words, used.meaning.role, mentions[used.meaning.role]);
      }
      if (scale_known || !warnings.empty() || !mentions_scale(words)) continue;
      warnings.push_back(
          fmt::format("{}, line {}: {} names a scale factor, which is not applied; give it with the unit, as "
                      "in --column \"p=1 (1e-3 mbar)\"",
                      table.name, std::max(line.line, 1), quoted_cell(trim(line.text))));
    }
  }
  for (ColumnMap& block : plan.blocks) {
    for (UsedColumn& used : block.used)
      heed_unit_mentions(table, mentions[used.meaning.role], used, warnings);
    // An uncertainty without a unit follows its quantity.
    for (UsedColumn& used : block.used) {
      const auto quantity = quantity_of_uncertainty(used.meaning.role);
      const UsedColumn* own = quantity ? block.find(*quantity) : nullptr;
      if (own != nullptr && used.unit_text.empty() && !own->chosen &&
          plan.names[own->column].heading.unit.empty() && !has_units_in_rows(table, used))
        used.unit_text = own->unit_text;
    }
  }
  plan.warnings.insert(plan.warnings.end(), warnings.begin(), warnings.end());
}

void heed_stated_temperatures(const Table& table, ColumnPlan& plan, const SetupChange& flags) {
  for (const Role role : {Role::t_hot, Role::t_cold}) {
    const auto given = role == Role::t_hot ? flags.t_hot : flags.t_cold;
    const auto contradicts = [&](const TextLine& line) {
      const Sentence words = sentence_of(line);
      for (std::size_t i = 1; i < words.size(); ++i) {
        const auto number = cell_number(words[i]);
        const bool after_unit = i > 2 && words[i - 2] == "of";
        if (!number || !is_subject(words, after_unit ? i - 2 : i, role, 1)) continue;
        // "TC 2 is on the wall" states no temperature.
        if (number->unit.empty() && i + 1 < words.size() && !is_unit(words[i + 1]) &&
            line.text.find_first_of("=:,;\t") == std::string::npos)
          continue;
        // In K or in °C, whichever is nearer, and as rounded as people quote it.
        if (std::min(std::abs(number->value - *given), std::abs(number->value + zero_celsius - *given)) > 0.6)
          return true;
      }
      return false;
    };
    const auto found =
        given ? std::find_if(table.texts.begin(), table.texts.end(), contradicts) : table.texts.end();
    if (found == table.texts.end()) continue;
    plan.warnings.push_back(fmt::format(
        "{}, line {}: the file says {}, but {} says {:g} K and is used; correct the one that is wrong",
        table.name, std::max(found->line, 1), quoted_cell(trim(found->text)),
        role == Role::t_hot ? "--t-hot" : "--t-cold", given.value_or(0)));
  }
}

}  // namespace knudsen
