#include <algorithm>

#include "base/text.hpp"
#include "tables/read/layout.hpp"
#include "tables/read/timestamp.hpp"

namespace knudsen {
namespace {

/// Neighbouring words of a row, as one view.
using Phrases = std::vector<std::string_view>;
using JoinTest = std::function<bool(std::string_view phrase, std::string_view word)>;

Phrases join_words(const Phrases& words, const JoinTest& belongs) {
  Phrases phrases;
  for (const std::string_view word : words) {
    if (phrases.empty() || !belongs(phrases.back(), word)) {
      phrases.push_back(word);
    } else {
      phrases.back() = {phrases.back().data(), word.data() + word.size()};
    }
  }
  return phrases;
}

bool has_open_bracket(std::string_view phrase) {
  const std::size_t last = phrase.find_last_of("()[]");
  return last != std::string_view::npos && (phrase[last] == '(' || phrase[last] == '[');
}

/// The second word of "W m-2".
bool continues_unit(std::string_view phrase, std::string_view word) {
  return has_open_bracket(phrase) || (phrase.ends_with('W') && is_unit("W " + std::string(word)));
}

bool belongs_to_name(std::string_view phrase, std::string_view word) {
  return continues_unit(phrase, word) || phrase.ends_with('/') || word.find_first_of("([/") == 0;
}

bool one_space_apart(std::string_view phrase, std::string_view word) {
  return word.data() == phrase.data() + phrase.size() + 1 && *(word.data() - 1) == ' ';
}

/// Each phrase goes to the one cell of `data` that it stands above. Empty unless that is clear.
Phrases place_above(const Phrases& phrases, const TextRow& header, const TextRow& data) {
  Phrases placed(data.cells.size());
  for (const std::string_view phrase : phrases) {
    const auto start = phrase.data() - header.text.data();
    const auto under = [&](std::string_view cell) {
      const auto cell_start = cell.data() - data.text.data();
      return cell_start < start + std::ssize(phrase) && start < cell_start + std::ssize(cell);
    };
    if (data.count(under) != 1) return {};
    const auto column = std::find_if(data.cells.begin(), data.cells.end(), under) - data.cells.begin();
    if (!placed[static_cast<std::size_t>(column)].empty()) return {};
    placed[static_cast<std::size_t>(column)] = phrase;
  }
  return placed;
}

/// One name may stand for a date and the time beside it; it goes to the time.
Phrases name_split_timestamp(Phrases names, const TextRow& data) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto date = parse_timestamp(data.cell(i));
    if (date && !date->clock && parse_timestamp(data.cell(i + 1))) {
      names.insert(names.begin() + static_cast<std::ptrdiff_t>(i), "");
      break;
    }
  }
  return names;
}

/// "day month year" has a name for each word of one value, which takes the first. Empty if the counts differ.
Phrases name_joined_words(const Phrases& names, const TextRow& data) {
  Phrases kept;
  std::size_t words = 0;
  for (const std::string_view cell : data.cells) {
    if (words < names.size()) kept.push_back(names[words]);
    words += data.is_quoted(cell) ? 1 : split_words(cell).size();
  }
  return words == names.size() ? kept : Phrases();
}

/// R's write.table quotes all names and text, and has no name above its first column, the rows' names.
bool has_quoted_row_names(const TextRow& header, const TextRow& data) {
  const auto bare = [&](std::string_view cell) { return !data.is_quoted(cell); };
  return header.cells.size() + 1 == data.cells.size() && !bare(data.cells[0]) && data.any(bare) &&
         std::all_of(header.cells.begin(), header.cells.end(),
                     [&](std::string_view cell) { return header.is_quoted(cell); });
}

Phrases fitting_phrases(const TextRow& header, const TextRow& data, std::size_t width) {
  if (has_quoted_row_names(header, data)) {
    Phrases names = header.cells;
    names.insert(names.begin(), "");
    return names;
  }
  const Phrases with_units = join_words(header.cells, belongs_to_name);
  const Phrases spaced = join_words(header.cells, one_space_apart);
  Phrases units = join_words(header.cells, continues_unit);
  const bool all_units = std::all_of(units.begin(), units.end(), [](auto word) {
    return is_unit(word) || word == "-" || word.find_first_of("([/") == 0;
  });
  if (all_units && units.size() == width) return units;
  for (const Phrases& phrases : {with_units, spaced, name_split_timestamp(with_units, data),
                                 name_split_timestamp(spaced, data), name_joined_words(with_units, data)}) {
    if (phrases.size() == width) return phrases;
  }
  // Names that stop short of the last column may stand over the wrong ones, by chance.
  const bool may_number_rows = is_all_digits(data.cell(0));
  if (Phrases placed = place_above(spaced, header, data); !placed.empty()) {
    if (all_units || !placed.back().empty() || !(may_number_rows || is_value(data.cells.back())))
      return placed;
  }
  if (may_number_rows && with_units.size() + 1 == width) return {};
  // A last column of remarks may hold any number of words, or none.
  const auto values = static_cast<std::size_t>(
      std::find_if_not(data.cells.begin(), data.cells.end(), is_value) - data.cells.begin());
  const bool remarks_last = values < width ? with_units.size() >= values && with_units.size() <= values + 1
                                           : spaced == with_units && spaced.size() == width + 1;
  return remarks_last && values > 1 ? with_units : Phrases();
}

}  // namespace

std::vector<std::string> aligned_names(const TextRow& header, const TextRow& data, std::size_t width) {
  std::vector<std::string> names;
  for (const std::string_view phrase : fitting_phrases(header, data, width))
    names.push_back(narrow_forms(phrase));
  return names;
}

}  // namespace knudsen
