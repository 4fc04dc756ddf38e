#include "sim/devices/scpi_statement.hpp"

#include "base/text.hpp"

namespace knudsen::sim {
namespace {

// The short form is the first four letters, or three if the fourth is a vowel.
std::string short_scpi_keyword(std::string word) {
  const bool query = word.ends_with('?');
  if (query) word.pop_back();
  if (word.size() > 4) word.resize(std::string_view("aeiou").find(word[3]) == std::string_view::npos ? 4 : 3);
  return query ? word + '?' : word;
}

std::vector<int> parse_scpi_channels(std::string_view list) {
  std::vector<int> channels;
  for (const std::string_view item : split(list, ',')) {
    const auto ends = split(item, ':');
    if (ends.empty()) continue;
    const double first = parse_number(ends.front()).value_or(0);
    const double last = parse_number(ends.back()).value_or(0);
    if (first < 1 || last < first || last > 999) return {0};
    for (int number = static_cast<int>(first); number <= static_cast<int>(last); ++number) {
      channels.push_back(number);
    }
  }
  return channels;
}

void parse_scpi_parameters(std::string_view text, ScpiStatement& statement) {
  if (const std::size_t open = text.find("(@"); open != std::string_view::npos) {
    const std::string_view list = text.substr(open + 2);
    statement.channels = parse_scpi_channels(list.substr(0, list.find(')')));
    text = text.substr(0, open);
  }
  for (const std::string_view parameter : split(text, ',')) {
    if (!trim(parameter).empty()) statement.parameters.push_back(lowercase(trim(parameter)));
  }
}

}  // namespace

std::string short_scpi_header(std::string_view header) {
  std::string text;
  for (const std::string_view word : split(header, ':')) {
    const std::string keyword = short_scpi_keyword(lowercase(word));
    if (keyword == "dc?") {
      text += '?';
    } else if (!keyword.empty() && keyword != "sens" && keyword != "scal" && keyword != "dc") {
      text += text.empty() ? keyword : ':' + keyword;
    }
  }
  return text;
}

std::vector<ScpiStatement> parse_scpi_line(std::string_view line) {
  std::vector<ScpiStatement> statements;
  std::string path;
  for (std::string_view text : split(line, ';')) {
    text = trim(text);
    if (text.empty()) continue;
    const std::string_view header = text.substr(0, text.find_first_of(" \t"));
    const bool common = header.starts_with('*');
    const std::string full = (common || header.starts_with(':') ? "" : path) + std::string(header);
    if (!common) path = full.substr(0, full.rfind(':') + 1);

    ScpiStatement statement{.header = short_scpi_header(full)};
    parse_scpi_parameters(text.substr(header.size()), statement);
    statements.push_back(std::move(statement));
  }
  return statements;
}

}  // namespace knudsen::sim
