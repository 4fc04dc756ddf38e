#include "analysis/import/titles.hpp"

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "tables/read/values.hpp"

namespace knudsen {
namespace {

constexpr std::string_view repeat_words =
    " run repeat rep repetition replicate trial series set ramp sweep pass day measurement test no nr messung"
    " messreihe lauf versuch up down first second third st nd rd th ";
constexpr std::string_view words_beside_gas =
    " gas gases pure mixture mix composition species x χ fraction mole mol % in and with for of data results "
    "table balance rest rein mischung gemisch ガス ";

std::optional<double> title_number(std::string_view word) {
  if (word.ends_with('%')) word.remove_suffix(1);
  return parse_number(word);
}

/// Air, water and CH4 are the room's, the bath's and a logger's channel, unless they are said on their own.
const Species* species_in_word(const std::string& word, bool plain) {
  constexpr std::pair<std::string_view, std::string_view> translations[] = {
      {"stickstoff", "N2"}, {"wasserstoff", "H2"}, {"hélium", "He"}, {"azote", "N2"},
      {"ヘリウム", "He"},   {"アルゴン", "Ar"},    {"窒素", "N2"}};
  for (const auto& [foreign, name] : translations) {
    if (equal_ignoring_case(word, foreign)) return find_species(name);
  }
  const Species* species = find_species(word);
  if (species == nullptr || word == "CH4") return nullptr;
  const bool commonplace = is_listed(" air h2o ethanol r12 ", species->name);
  return plain || (!commonplace && (word.size() > 3 || word == species->name)) ? species : nullptr;
}

/// "vented with nitrogen", "helium leak test": it is not the gas in the chamber.
bool is_utility_gas(const std::vector<std::string>& words, std::size_t at) {
  const std::size_t verb = at > 1 && is_listed(" with to for ", words[at - 1]) ? at - 2 : at - 1;
  return (at > 0 && is_listed(" vented purged flushed liquid calibrated ", words[verb])) ||
         (at + 1 < words.size() && is_listed(" leak trap purge vent equivalent ", words[at + 1]));
}

struct PlacedNumber {
  std::size_t word;
  double value;
};

/// Percentages and decimal fractions; failing those, one whole number for each gas, as in 50:50.
std::vector<PlacedNumber> fractions_among(const std::vector<std::string>& words, std::size_t gases,
                                          bool ratio) {
  std::vector<PlacedNumber> fractions;
  std::vector<PlacedNumber> whole;
  double total = 0;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const auto number = title_number(words[i]);
    if (!number || (i > 0 && is_listed(repeat_words, words[i - 1]))) continue;
    const std::string next = i + 1 < words.size() ? words[i + 1] : "";
    if (words[i].ends_with('%') || next == "%" || next == "mol") {
      fractions.push_back({i, *number / 100});
    } else if (is_unit(next) && next != "in") {
      continue;
    } else if (*number <= 1 && (words[i].find('.') != std::string::npos || *number == 0)) {
      fractions.push_back({i, *number});
    } else {
      whole.push_back({i, *number});
      total += *number;
    }
  }
  if (!fractions.empty() || gases < 2 || whole.size() != gases || !(total == 100 || ratio)) return fractions;
  for (PlacedNumber& number : whole) number.value /= total;
  return whole;
}

}  // namespace

std::vector<std::string> title_words(std::string_view text) {
  std::vector<std::string> words;
  const auto add = [&](std::string_view word) {
    while (!word.empty()) {
      const bool number = is_ascii_digit(word[0]);
      std::size_t end = number ? word.find_first_not_of("0123456789.%") : word.find_first_of("0123456789");
      if (find_species(word) != nullptr) end = word.size();
      words.emplace_back(word.substr(0, end));
      word.remove_prefix(words.back().size());
    }
  };
  std::string word;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const bool decimal = (c == '.' || (c == ',' && word == "0")) && !word.empty() &&
                         is_ascii_digit(word.back()) && i + 1 < text.size() && is_ascii_digit(text[i + 1]);
    if (decimal || std::string_view(" \t_-.:,;<>()[]{}#=/+*\"'|&@!?$\\").find(c) == std::string_view::npos) {
      word += decimal ? '.' : c;
    } else {
      add(word);
      word.clear();
    }
  }
  add(word);
  return words;
}

bool has_listed_word(std::string_view list, std::string_view text) {
  const auto words = title_words(text);
  return std::any_of(words.begin(), words.end(),
                     [&](const std::string& word) { return is_listed(list, word); });
}

NamedGas gas_in_text(std::string_view text) {
  const std::vector<std::string> words = title_words(text);
  NamedGas gas;
  gas.plain = std::all_of(words.begin(), words.end(), [](const std::string& word) {
    return species_in_word(word, true) != nullptr || title_number(word) || is_listed(repeat_words, word) ||
           is_listed(words_beside_gas, word);
  });
  std::vector<std::size_t> places;

  for (std::size_t i = 0; i < words.size(); ++i) {
    const Species* species =
        species_in_word(words[i], gas.plain || (i == 0 && text.find(", ") == words[0].size()));
    if (species == nullptr || is_utility_gas(words, i) || fraction_of(gas.parts, *species) != 0) continue;
    gas.parts.push_back({species, NAN});
    places.push_back(i);
    gas.leading = gas.leading || gas.plain || i == 0 || is_listed(" gas pure in with for of ", words[i - 1]);
  }
  if (gas.parts.empty()) return {};
  const auto fractions =
      fractions_among(words, places.size(), gas.plain && text.find(':') != std::string::npos);
  const auto distance = [&](std::size_t part) {
    return std::abs(static_cast<double>(places[part]) - static_cast<double>(fractions[0].word));
  };
  if (fractions.size() == places.size() && (places.size() > 1 || distance(0) <= 3)) {
    for (std::size_t i = 0; i < places.size(); ++i) gas.parts[i].fraction = fractions[i].value;
  } else if (fractions.size() == 1 && places.size() == 2) {
    std::size_t own = distance(0) <= distance(1) ? 0 : 1;  // unless it is "He/Ar, x_He = 0.5"
    for (std::size_t i = 0; i < words.size(); ++i) {
      if (i + 1 == fractions[0].word && species_in_word(words[i], true) == gas.parts[0].species) own = 0;
    }
    gas.parts[own].fraction = fractions[0].value;
    gas.parts[1 - own].fraction = 1 - fractions[0].value;
  }
  double& first = gas.parts[0].fraction;
  const bool mixed = has_listed_word(" mixture mix fraction mischung gemisch ", text);
  if (places.size() == 1 && (std::isnan(first) ? !mixed : first > 0.99)) first = 1;  // 99.999 % is its purity
  return gas;
}

std::optional<Composition> NamedGas::composition(const Species* balance) const {
  std::vector<Component> all = parts;
  double total = 0;
  for (const Component& part : parts) total += part.fraction;
  if (parts.empty() || !(total < 1.002)) return std::nullopt;
  if (total < 0.998) {
    if (balance == nullptr || fraction_of(parts, *balance) != 0) return std::nullopt;
    all.push_back({balance, 1 - total});
  }
  return normalised_composition(std::move(all));
}

bool NamedGas::agrees_with(const Composition& gas) const {
  return std::all_of(parts.begin(), parts.end(), [&](const Component& part) {
    const double given = fraction_of(gas, *part.species);
    return std::isnan(part.fraction) || (!leading && part.fraction == 1)
               ? given > 0
               : std::abs(given - part.fraction) < 0.005;
  });
}

bool is_repeat_label(std::string_view text) {
  const auto words = title_words(text);
  return std::all_of(words.begin(), words.end(), [](const std::string& word) {
    const bool counts = is_all_digits(word) && word != "0";
    return counts || is_listed(repeat_words, word) || is_listed(" a b c ", word);
  });
}

bool is_block_title(std::string_view text) {
  const auto words = title_words(text);
  return (words.size() > 1 && is_listed(repeat_words, words[0]) && is_repeat_label(text) &&
          text.find_first_of(",;\t") >= text.find_last_not_of(",;\t ")) ||
         !gas_in_text(text).parts.empty();
}

bool names_vacuum(std::string_view text) {
  const auto words = title_words(text);
  constexpr std::string_view vacuum_words =
      " vacuum vac vakuum vide 真空 none no base baseline background bg blank empty evacuated zero 0 n – — ";
  return !text.empty() &&
         (words.empty() || is_listed(vacuum_words, words[0]) || is_listed(" vacuum vac ", words.back()));
}

}  // namespace knudsen
