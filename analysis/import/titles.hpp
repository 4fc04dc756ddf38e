// What the words of a title, a comment or a column's label say.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "physics/gas/composition.hpp"

namespace knudsen {

/// Without punctuation. "p2" and "He50%" are two words each; "N2" and "0.5" are one.
std::vector<std::string> title_words(std::string_view text);

/// Whether a list with a space on either side of each word has any word of the text.
bool has_listed_word(std::string_view list, std::string_view text);

struct NamedGas {
  std::vector<Component> parts;  // a fraction is NaN if it is not given
  bool plain = false;            // the text says nothing else, but for words like "gas" and "run 2"
  bool leading = false;          // it is plain, or the gas is its subject: "Argon, second day"

  /// Nothing if a fraction is lacking. `balance` makes up "He 10 %".
  [[nodiscard]] std::optional<Composition> composition(const Species* balance = nullptr) const;
  [[nodiscard]] bool agrees_with(const Composition& gas) const;
};

/// "Argon", "10 % He in Ar", "He/Ar 50:50", "x_He = 0.5". It has no parts if the text names no gas.
NamedGas gas_in_text(std::string_view text);

/// "run 2", "B", "down": it tells repeats apart, and nothing else.
bool is_repeat_label(std::string_view text);
/// It names a gas, or a repeat in so many words.
bool is_block_title(std::string_view text);
/// What people write for the gas of a base row.
bool names_vacuum(std::string_view text);

}  // namespace knudsen
