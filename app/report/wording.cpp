#include "app/report/wording.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/output/output.hpp"
#include "app/report/markup.hpp"
#include "base/text.hpp"
#include "physics/flux/heat_flux.hpp"

namespace knudsen {
namespace {

std::string chemical_formula(const Species& species) {
  if (species.name == "R12") return "R-12";
  std::string formula(species.name);
  const auto subscripts = characters_of("₀₁₂₃₄₅₆₇₈₉");
  for (std::size_t digit = 0; digit < subscripts.size(); ++digit)
    formula = replace_all(formula, std::to_string(digit), subscripts[digit]);
  return formula;
}

/// "He=0.5,Ar=0.5:" becomes "50 % He in Ar:", and "1-3" becomes "1–3" after "runs".
std::string word_in_prose(std::string_view word, std::string_view before) {
  if (before.ends_with("runs")) return replace_all(word, "-", "–");
  const std::size_t end = word.find_last_not_of(".,:;)") + 1;
  std::string prose(word);
  if (word.find('=') != std::string_view::npos && word.find(',') < end)
    failure_of([&] { prose = gas_name(parse_composition(word.substr(0, end))).append(word.substr(end)); });
  return prose;
}

bool tells_what_to_type(std::string_view clause) {
  return clause.find(" --") != std::string_view::npos || clause.find('`') != std::string_view::npos ||
         clause.find("see knudsen") != std::string_view::npos;
}

}  // namespace

std::string gas_name(const Composition& gas) {
  if (gas.size() == 1) return chemical_formula(*gas.front().species);
  std::vector<std::string> parts;
  for (const auto& [species, fraction] : gas)
    parts.push_back(fmt::format("{:.4g}\u00A0%\u00A0{}", 100 * fraction, chemical_formula(*species)));
  return gas.size() == 2 ? parts.front() + " in " + chemical_formula(*gas.back().species) : join(parts, ", ");
}

std::string source_name(Source source) {
  switch (source) {
    case Source::fit_scatter:
      return "scatter and repeats";
    case Source::t_hot:
      return "heater temperature";
    case Source::t_cold:
      return "wall temperature";
    case Source::shunt:
      return "current";
    case Source::area:
      return "heater area";
    case Source::conductivity:
      return "gas conductivity";
    default:
      return std::string(source_info(source).label);
  }
}

std::string model_title(Model model) {
  return fmt::format("{} model", model == Model::sherman ? "$1/q$" : model_name(model));
}

std::string series_heading(const ReportSeries& series) {
  if (series.fits.empty()) return literal(series.title);
  constexpr std::size_t longest_name = 80;
  const RunFit& fit = series.fits.front();
  const auto characters = characters_of(fit.run.surface);
  std::string surface = characters.empty() ? "Unnamed surface" : "";
  for (std::size_t i = 0; i < std::min(characters.size(), longest_name); ++i) surface += characters[i];
  return fmt::format("{}{}{}, {}", series.simulated ? "SIMULATED: " : "", literal(surface),
                     characters.size() > longest_name ? "…" : "", model_title(fit.options.model));
}

std::string listed(const std::vector<std::string>& items) {
  if (items.size() < 2) return join(items, "");
  return join({items.begin(), items.end() - 1}, ", ") + " and " + items.back();
}

std::string runs_title(const std::vector<RunId>& runs) {
  return "R" + replace_all(replace_all(runs_label(runs), "-", "–"), ",", ", ").substr(1);
}

std::string span_text(const std::string& low, const std::string& high) {
  return low == high ? low : low + " to " + high;
}

std::string with_symbols(std::string_view text) {
  constexpr std::pair<std::string_view, std::string_view> names[] = {{"T_H", "$T_{H}$"},
                                                                     {"T_C", "$T_{C}$"},
                                                                     {"R_H", "$R_{H}$"},
                                                                     {"R_C", "$R_{C}$"},
                                                                     {"χ²_red", "reduced $χ^{2}$"},
                                                                     {"u_alpha", "the standard error"},
                                                                     {" 1/q ", " $1/q$ "},
                                                                     {"alpha above 1", "an α above 1"},
                                                                     {"equal alphas", "equal α"},
                                                                     {"pumping_speed", "pumping speed"},
                                                                     {" α", " $α$"},
                                                                     {" A ", " $A$ "},
                                                                     {" of A.", " of $A$."}};
  std::vector<std::string> words;
  for (const std::string_view word : split(text, ' '))
    words.push_back(word_in_prose(word, words.empty() ? "" : words.back()));
  std::string prose = literal(join(words, " "));
  for (const auto& [name, symbol] : names) prose = replace_all(prose, name, symbol);
  return prose;
}

std::string message_prose(std::string_view message) {
  const std::size_t aside = std::min(message.find(" (also seen,"), message.size());
  std::string text(message.substr(0, aside));
  for (const Model model : {Model::sherman, Model::free_molecular, Model::kinetic}) {
    text = replace_all(text, fmt::format("--model {}", model_label(model)),
                       fmt::format("the {} model", model_label(model)));
  }
  std::string kept;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end) {
    end = std::min({text.find("; ", start + 1), text.find(". ", start + 1), text.size()});
    const std::string clause = text.substr(start, end - start);
    if (start == 0 || !tells_what_to_type(clause)) kept += clause;
  }
  kept += message.substr(aside);
  return with_symbols(kept.ends_with('.') ? kept : kept + ".");
}

void RunStatements::add(const std::string& text, RunId run) {
  if (text.empty()) return;
  auto found = std::find_if(statements_.begin(), statements_.end(),
                            [&](const auto& statement) { return statement.first == text; });
  if (found == statements_.end()) found = statements_.insert(found, {text, {}});
  found->second.insert(run);
}

std::vector<std::string> RunStatements::lines(bool only_one_bare) const {
  if (only_one_bare && statements_.size() == 1) return {statements_.front().first};
  std::vector<std::string> lines;
  lines.reserve(statements_.size());
  for (const auto& [text, runs] : statements_)
    lines.push_back(runs_title({runs.begin(), runs.end()}) + ": " + text);
  return lines;
}

}  // namespace knudsen
