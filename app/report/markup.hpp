// Text and tables as HTML and LaTeX. Whatever goes in stays text.
#pragma once

#include "app/output/output.hpp"

namespace knudsen {

std::string html_text(std::string_view text);
/// `<tag>text</tag>`
std::string html_element(std::string_view tag, std::string_view text);
/// The first row is the header. Empty if there is no other.
std::string html_table(const TextTable& rows);
std::string html_list(const std::vector<std::string>& items, std::string_view css_class);
/// An image that carries its SVG with it.
std::string html_figure(std::string_view svg, std::string_view caption);

std::string latex_text(std::string_view text);
std::string latex_table(const TextTable& rows, std::string_view caption);

}  // namespace knudsen
