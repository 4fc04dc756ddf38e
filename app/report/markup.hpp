// The report's prose, as HTML and as LaTeX.
//
// Prose is text with mathematics between dollars, as in "$T_{H}$". There, _{…} is an upright subscript, _i an
// italic one and ^{…} a superscript, and a word of several letters is upright. No prose can become markup.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

/// Users' text as prose, on one line.
std::string literal(std::string_view text);

struct ProseSpan {
  std::string text;
  bool mathematics = false;
};
std::vector<ProseSpan> prose_spans(std::string_view prose);

/// Plain text, also for an attribute.
std::string html_text(std::string_view text);
std::string html_prose(std::string_view prose);
/// `<tag>prose</tag>`; nothing for no prose.
std::string html_element(std::string_view tag, std::string_view prose);
std::string html_list(const std::vector<std::string>& items, std::string_view css_class);
/// An image that carries its SVG with it.
std::string html_image(std::string_view svg, std::string_view description);

/// For pdflatex with no font package. A character that it cannot set appears as its code, [U+91D1].
std::string latex_prose(std::string_view prose);

}  // namespace knudsen
