// The program's names and messages as a paper would put them. All results are prose; see markup.hpp.
#pragma once

#include "app/report/content.hpp"

namespace knudsen {

/// "N₂", or "50 % He in Ar". It is plain text too.
std::string gas_name(const Composition& gas);
/// Likewise plain: "heater temperature".
std::string source_name(Source source);
/// "$1/q$ model"
std::string model_title(Model model);
/// "Pt foil, kinetic model", with a very long name cut short.
std::string series_heading(const ReportSeries& series);

/// "a, b and c"
std::string listed(const std::vector<std::string>& items);
/// "Runs 1–3, 7"
std::string runs_title(const std::vector<RunId>& runs);
/// "a to b", or "a" if the two read the same.
std::string span_text(const std::string& low, const std::string& high);

/// Users' text and ours, with symbols for the program's names.
std::string with_symbols(std::string_view text);
/// The same for a warning or a verdict, less its advice on what to type: each clause after the first that
/// names a command, or a flag other than --model NAME. A finding must therefore not share its clause with
/// one.
std::string message_prose(std::string_view message);

/// Texts in the order of their first appearance, each with the runs that it holds for.
class RunStatements {
 public:
  /// Ignores an empty text.
  void add(const std::string& text, RunId run);
  /// Each after the names of its runs, except that the only text may go without.
  [[nodiscard]] std::vector<std::string> lines(bool only_one_bare = false) const;

 private:
  std::vector<std::pair<std::string, std::set<RunId>>> statements_;
};

}  // namespace knudsen
