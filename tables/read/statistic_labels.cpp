#include "tables/read/statistic_labels.hpp"

#include <algorithm>

#include "base/text.hpp"

namespace knudsen {
namespace {

// Each word has a space on either side.
constexpr std::string_view words_for_average =
    " mean means average averages avg median mittel mittelwert durchschnitt moyenne 平均 平均値 ";
constexpr std::string_view words_for_statistic =
    " min max minimum maximum stddev stdev stdevp std sd sigma σ stderr sterr se sem cv rsd rms sum total "
    "count"
    " n var variance deviation standarddeviation standarderror range pkpk slope intercept statistics stats"
    " summary summe anzahl stabw standardabweichung standardfehler écarttype 合計 標準偏差 標準誤差 ";
constexpr std::string_view words_beside_statistic =
    " value values of the all and standard st dev err error rel relative overall grand weighted sample ";

bool lists_word(std::string_view list, std::string_view word) {
  if (word.empty()) return false;
  for (std::size_t at = 0; (at = list.find(word, at + 1)) != std::string_view::npos;) {
    if (list[at - 1] == ' ' && list[at + word.size()] == ' ') return true;
  }
  return false;
}

bool names_statistic(std::string_view word) {
  return lists_word(words_for_average, word) || lists_word(words_for_statistic, word);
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

bool is_statistic_label(std::string_view cell) {
  const std::string text = label_words(cell);
  if (names_statistic(replace_all(text, " ", ""))) return true;
  const auto words = split_words(text);
  return std::any_of(words.begin(), words.end(), names_statistic) &&
         std::all_of(words.begin(), words.end(), [](std::string_view word) {
           return names_statistic(word) || lists_word(words_beside_statistic, word);
         });
}

bool is_statistic_title(std::string_view cell) {
  const std::string text = label_words(cell);
  return lists_word(words_for_average, std::string_view(text).substr(0, text.find(' '))) ||
         is_statistic_label(cell);
}

}  // namespace knudsen
