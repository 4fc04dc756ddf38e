#include "app/report/markup.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "base/text.hpp"

namespace knudsen {
namespace {

using Escape = std::pair<std::string_view, std::string_view>;

/// In one pass, so that a replacement is never escaped again.
std::string escape_with(std::string_view text, std::span<const Escape> escapes) {
  std::string escaped;
  while (!text.empty()) {
    const auto match = std::find_if(escapes.begin(), escapes.end(),
                                    [&](const Escape& e) { return text.starts_with(e.first); });
    escaped += match == escapes.end() ? text.substr(0, 1) : match->second;
    text.remove_prefix(match == escapes.end() ? 1 : match->first.size());
  }
  return escaped;
}

}  // namespace

std::string html_text(std::string_view text) {
  constexpr Escape escapes[] = {
      {"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}};
  return escape_with(text, escapes);
}

std::string html_element(std::string_view tag, std::string_view text) {
  return fmt::format("<{0}>{1}</{0}>\n", tag, html_text(text));
}

std::string html_table(const TextTable& rows) {
  if (rows.size() < 2) return {};
  std::string html = "<div class=\"table\"><table>\n";
  for (const auto& row : rows) {
    html += "<tr>";
    for (const auto& cell : row) html += html_element(&row == rows.data() ? "th" : "td", cell);
    html += "</tr>\n";
  }
  return html + "</table></div>\n";
}

std::string html_list(const std::vector<std::string>& items, std::string_view css_class) {
  std::string html;
  for (const auto& item : items) html += html_element("li", item);
  return items.empty() ? html : fmt::format("<ul class=\"{}\">\n{}</ul>\n", css_class, html);
}

std::string html_figure(std::string_view svg, std::string_view caption) {
  constexpr Escape escapes[] = {{"%", "%25"}, {"#", "%23"}, {"\"", "%22"}, {"&", "%26"}, {"<", "%3C"},
                                {">", "%3E"}, {":", "%3A"}, {"\n", " "},   {"\t", " "}};
  return fmt::format("<figure><img alt=\"{}\" src=\"data:image/svg+xml;charset=utf-8,{}\">\n{}</figure>\n",
                     html_text(caption.substr(0, caption.find(". "))), escape_with(svg, escapes),
                     html_element("figcaption", caption));
}

std::string latex_text(std::string_view text) {
  constexpr Escape escapes[] = {{"\\", "\\textbackslash{}"},
                                {"{", "\\{"},
                                {"}", "\\}"},
                                {"$", "\\$"},
                                {"&", "\\&"},
                                {"#", "\\#"},
                                {"%", "\\%"},
                                {"_", "\\_"},
                                {"^", "\\textasciicircum{}"},
                                {"~", "\\textasciitilde{}"},
                                {"<", "\\textless{}"},
                                {">", "\\textgreater{}"},
                                {"|", "\\textbar{}"},
                                {"[", "{[}"},
                                {"*", "{*}"},
                                {"α", "$\\alpha$"},
                                {"±", "$\\pm$"},
                                {"χ", "$\\chi$"},
                                {"−", "$-$"},
                                {"²", "$^2$"}};
  return escape_with(printable(text), escapes);
}

std::string latex_table(const TextTable& rows, std::string_view caption) {
  std::string latex =
      fmt::format("\\begin{{table}}\n\\centering\n\\caption{{{}}}\n\\begin{{tabular}}{{{}}}\n\\hline\n",
                  latex_text(caption), std::string(rows.front().size(), 'l'));
  for (const auto& row : rows) {
    std::vector<std::string> cells(row.size());
    std::transform(row.begin(), row.end(), cells.begin(), latex_text);
    latex += join(cells, " & ") + (&row == rows.data() ? " \\\\\n\\hline\n" : " \\\\\n");
  }
  return latex + "\\hline\n\\end{tabular}\n\\end{table}\n\n";
}

}  // namespace knudsen
