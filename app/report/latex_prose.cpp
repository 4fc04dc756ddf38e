#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "app/output/output.hpp"
#include "app/report/markup.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

// Each word is a character and then its LaTeX.
constexpr std::string_view latex_in_text =
    R"(\\textbackslash{} {\{ }\} &\& #\# %\% _\_ ^\^{} ~\~{} "\texttt{"} –-- —--- ‘` ’' “`` ”'' …\dots{} )"
    "\u00A0~";
constexpr std::string_view latex_in_mathematics =
    R"($\$ << >> || −- ±\pm ×\times ·\cdot °^\circ ′' ″'' √\surd ≈\approx ≤\le ≥\ge →\to µ\mu )"
    R"(α\alpha β\beta γ\gamma δ\delta ε\varepsilon ζ\zeta η\eta θ\theta ι\iota κ\kappa λ\lambda μ\mu ν\nu )"
    R"(ξ\xi οo π\pi ρ\rho σ\sigma τ\tau υ\upsilon φ\varphi χ\chi ψ\psi ω\omega Γ\Gamma Δ\Delta Θ\Theta )"
    R"(Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Φ\Phi Ψ\Psi Ω\Omega ₀_0 ₁_1 ₂_2 ₃_3 ₄_4 ₅_5 ₆_6 ₇_7 ₈_8 ₉_9 ₊_+ ₋_- ₓ_x )"
    R"(⁰^0 ¹^1 ²^2 ³^3 ⁴^4 ⁵^5 ⁶^6 ⁷^7 ⁸^8 ⁹^9 ⁺^+ ⁻^-)";
/// The Latin letters up to U+017E that need another font encoding than LaTeX's default.
constexpr std::string_view latex_lacks = "ÐÞðþ÷ĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲų";

std::optional<std::string> latex_for(std::string_view character, std::string_view table) {
  for (const std::string_view word : split(table, ' ')) {
    if (word.starts_with(character)) return std::string(word.substr(character.size()));
  }
  return std::nullopt;
}

unsigned code_point_of(std::string_view character) {
  unsigned code = static_cast<unsigned char>(character[0]);
  if (character.size() > 1) code &= 0x7FU >> character.size();
  for (const char byte : character.substr(1)) code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
  return code;
}

std::string latex_character(std::string_view character) {
  if (auto text = latex_for(character, latex_in_text)) return *text;
  if (auto symbol = latex_for(character, latex_in_mathematics)) return "$" + *symbol + "$";
  const unsigned code = code_point_of(character);
  const bool latin = code >= 0xC0 && code <= 0x17E && latex_lacks.find(character) == std::string_view::npos;
  return code < 0x7F || latin ? std::string(character) : fmt::format("[U+{:04X}]", code);
}

/// A line may break anywhere in a word that is too long to be a word.
std::string latex_words(std::string_view text) {
  constexpr std::size_t longest_word = 20;
  std::string latex;
  std::size_t unbroken = 0;
  for (const std::string_view character : characters_of(text)) {
    const std::string set = latex_character(character);
    unbroken = character == " " ? 0 : unbroken + (set.starts_with("[U+") ? set.size() : 1);
    if (unbroken > longest_word) latex += "\\allowbreak{}";
    if (character == "-" && latex.ends_with('-')) latex += "{}";
    latex += set;
  }
  return latex;
}

std::string latex_mathematics(std::string_view text) {
  std::string latex;
  for (const std::string_view character : characters_of(text)) {
    const auto symbol = latex_for(character, latex_in_mathematics);
    latex += symbol ? "{" + *symbol + "}" : std::string(character);
  }
  return "$" + replace_all(replace_all(latex, "_{", "_\\mathrm{"), "{-}", "-") + "$";
}

}  // namespace

std::string latex_prose(std::string_view prose) {
  std::string latex;
  for (const auto& [text, mathematics] : prose_spans(prose))
    latex += mathematics ? latex_mathematics(text) : latex_words(text);
  return latex;
}

}  // namespace knudsen
