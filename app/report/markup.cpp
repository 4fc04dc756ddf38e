#include "app/report/markup.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "app/output/output.hpp"
#include "base/encoding.hpp"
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

std::string html_mathematics(std::string_view text) {
  constexpr std::string_view latin = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
  constexpr std::string_view greek = "αγδκμσχω";
  std::string html;
  while (!text.empty()) {
    std::size_t taken = std::min(text.find_first_not_of(latin), text.size());
    if (text.starts_with("_{") || text.starts_with("^{")) {
      taken = std::min(text.find('}'), text.size() - 1) + 1;
      html +=
          fmt::format("<{0}>{1}</{0}>", text[0] == '_' ? "sub" : "sup", html_text(text.substr(2, taken - 3)));
    } else if (text.starts_with('_') && text.size() > 1) {
      taken = 2;
      html += fmt::format("<sub><i>{}</i></sub>", html_text(text.substr(1, 1)));
    } else {
      const std::string_view token = taken > 0 ? text.substr(0, taken) : characters_of(text).front();
      const bool italic = taken == 1 || greek.find(token) != std::string_view::npos;
      html += italic ? fmt::format("<i>{}</i>", token) : html_text(token);
      taken = token.size();
    }
    text.remove_prefix(taken);
  }
  return "<span class=\"math\">" + html + "</span>";
}

}  // namespace

std::string literal(std::string_view text) {
  constexpr Escape escapes[] = {{"\\", "\\\\"}, {"$", "\\$"}};
  return escape_with(printable(replace_all(valid_utf8(text), "\n", " ")), escapes);
}

std::vector<ProseSpan> prose_spans(std::string_view prose) {
  std::vector<ProseSpan> spans(1);
  for (std::size_t i = 0; i < prose.size(); ++i) {
    if (prose[i] == '$') {
      spans.push_back({.mathematics = !spans.back().mathematics});
    } else {
      if (prose[i] == '\\' && i + 1 < prose.size()) ++i;
      spans.back().text += prose[i];
    }
  }
  return spans;
}

std::string html_text(std::string_view text) {
  constexpr Escape escapes[] = {
      {"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}};
  return escape_with(text, escapes);
}

std::string html_prose(std::string_view prose) {
  std::string html;
  for (const auto& [text, mathematics] : prose_spans(prose))
    html += mathematics ? html_mathematics(text) : html_text(text);
  return html;
}

std::string html_element(std::string_view tag, std::string_view prose) {
  return prose.empty() ? "" : fmt::format("<{0}>{1}</{0}>\n", tag, html_prose(prose));
}

std::string html_list(const std::vector<std::string>& items, std::string_view css_class) {
  std::string html;
  for (const auto& item : items) html += html_element("li", item);
  return items.empty() ? html : fmt::format("<ul class=\"{}\">\n{}</ul>\n", css_class, html);
}

std::string html_image(std::string_view svg, std::string_view description) {
  constexpr Escape escapes[] = {{"%", "%25"}, {"#", "%23"}, {"\"", "%22"}, {"&", "%26"}, {"<", "%3C"},
                                {">", "%3E"}, {":", "%3A"}, {"\n", " "},   {"\t", " "}};
  return fmt::format("<img alt=\"{}\" src=\"data:image/svg+xml;charset=utf-8,{}\">\n", html_text(description),
                     escape_with(svg, escapes));
}

}  // namespace knudsen
