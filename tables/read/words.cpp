#include "tables/read/words.hpp"

#include <algorithm>
#include <bitset>

#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr std::string_view words_for_average =
    " mean means average averages avg median mittel mittelwert durchschnitt moyenne 平均 平均値 ";
constexpr std::string_view words_for_statistic =
    " min max minimum maximum stddev stdev stdevp std sd sigma σ stderr sterr se sem cv rsd rms sum total "
    "count n var variance deviation standarddeviation standarderror range pkpk slope intercept statistics "
    "stats summary summe anzahl stabw standardabweichung standardfehler écarttype 合計 標準偏差 標準誤差 ";
constexpr std::string_view words_beside_statistic =
    " value values of the all and standard st dev err error rel relative overall grand weighted sample ";

bool names_statistic(std::string_view word) {
  return is_listed(words_for_average, word) || is_listed(words_for_statistic, word);
}

/// In lower case, with spaces for punctuation, and without what follows in brackets.
std::string label_words(std::string_view cell) {
  constexpr std::size_t longest_label = 40;
  if (cell.size() > longest_label || cell == "Se") return {};  // selenium
  std::string words = replace_all(lowercase(cell.substr(0, cell.find_first_of("(["))), "±", " ");
  std::replace_if(
      words.begin(), words.end(),
      [](char c) { return std::string_view(".:_-=+/%\t").find(c) != std::string_view::npos; }, ' ');
  return words;
}

}  // namespace

bool is_listed(std::string_view list, std::string_view word) {
  return !word.empty() && word.size() < list.size() &&
         list.find(" " + lowercase(word) + " ") != std::string_view::npos;
}

std::string respelt(std::string text,
                    std::initializer_list<std::pair<std::string_view, std::string_view>> pairs) {
  std::bitset<256> present;  // spares most of the searches
  for (const char c : text) present.set(static_cast<unsigned char>(c));
  for (const auto& [from, to] : pairs) {
    if (present[static_cast<unsigned char>(from.back())] && text.find(from) != std::string::npos)
      text = replace_all(text, from, to);
  }
  return text;
}

std::string narrow_forms(std::string_view text) {
  if (text.find_first_of("\xE3\xEF") == std::string_view::npos) return std::string(text);
  std::string narrow;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool wide =
        text[i] == '\xEF' && i + 2 < text.size() && (text[i + 1] == '\xBC' || text[i + 1] == '\xBD');
    // U+FF01 to U+FF5E are ASCII in order.
    const int ascii = wide ? (text[i + 1] == '\xBC' ? 0x20 : 0x60) + (text[i + 2] & 0x3F) : 0;
    const bool mapped = ascii > ' ' && ascii <= '~';
    narrow += mapped ? static_cast<char>(ascii) : text[i];
    if (mapped) i += 2;
  }
  return respelt(std::move(narrow),
                 {{"\u3000", " "}, {"【", "["},   {"】", "]"},  {"〔", "["},   {"〕", "]"},   {"㎡", "m2"},
                  {"㎠", "cm2"},   {"㎟", "mm2"}, {"㎩", "Pa"}, {"㎪", "kPa"}, {"㍱", "hPa"}, {"㍴", "bar"},
                  {"㎽", "mW"},    {"㎼", "uW"},  {"㎾", "kW"}, {"㎷", "mV"},  {"㎶", "uV"},  {"㎃", "mA"},
                  {"㎂", "uA"},    {"㎳", "ms"},  {"㎜", "mm"}, {"㎝", "cm"},  {"・", "·"}});
}

bool is_statistic_label(std::string_view cell) {
  const std::string text = label_words(cell);
  if (names_statistic(replace_all(text, " ", ""))) return true;
  const auto words = split_words(text);
  return std::any_of(words.begin(), words.end(), names_statistic) &&
         std::all_of(words.begin(), words.end(), [](std::string_view word) {
           return names_statistic(word) || is_listed(words_beside_statistic, word);
         });
}

bool is_statistic_title(std::string_view cell) {
  const std::string text = label_words(cell);
  return is_listed(words_for_average, std::string_view(text).substr(0, text.find(' '))) ||
         is_statistic_label(cell);
}

}  // namespace knudsen
