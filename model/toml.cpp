#include "model/toml.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "base/encoding.hpp"
#include "base/json.hpp"
#include "base/text.hpp"
#include "base/units.hpp"

namespace knudsen {
namespace {

// Far above any rig or plan. toml++ recurses on a key's parts, and each node here keeps its whole path.
constexpr std::size_t most_toml_key_parts = 16;
constexpr std::size_t longest_toml_path = 256;
constexpr std::size_t most_toml_values = 20'000;

/// Just past the quoted text that begins at `at`.
std::size_t end_of_toml_string(std::string_view text, std::size_t at) {
  const char quote = text[at];
  const std::string closing(text.substr(at, 3) == std::string(3, quote) ? 3 : 1, quote);
  for (at += closing.size(); at < text.size() && !text.substr(at).starts_with(closing); ++at) {
    if (quote == '"' && text[at] == '\\') ++at;
  }
  // A text in triple quotes may itself end in one or two.
  return closing.size() == 3 ? text.find_first_not_of(quote, at) : at + 1;
}

/// Before toml++ sees the text. Outside strings and comments, only a key has more than one dot in a row of
/// words.
void require_toml_within_limits(std::string_view text, const TomlNode& root) {
  if (text.size() > longest_text_file)
    root.fail(fmt::format("longer than the limit of {} MB", longest_text_file >> 20));
  std::size_t parts = 1;
  std::size_t values = 0;
  for (std::size_t at = 0; at < text.size();) {
    const char c = text[at];
    if (c == '.' && ++parts > most_toml_key_parts) {
      const auto line = static_cast<int>(split(text.substr(0, at), '\n').size());
      TomlNode{.file = root.file, .line = line}.fail(fmt::format(
          "a key may have at most {} dotted parts, and text goes in quotes", most_toml_key_parts));
    }
    if (c == '\n' || c == '=' || c == ',') parts = 1;
    if ((c == '=' || c == ',' || c == '[' || (c == '.' && parts > 2)) && ++values > most_toml_values) {
      root.fail(fmt::format("more keys and values than the limit of {}", most_toml_values));
    }
    at = c == '#' ? text.find('\n', at) : c == '"' || c == '\'' ? end_of_toml_string(text, at) : at + 1;
  }
}

/// A message may quote a value of any length, and its cure comes last.
std::string without_long_middle(std::string_view message) {
  constexpr std::size_t kept = 200;
  if (message.size() <= 2 * kept) return std::string(message);
  return valid_utf8(fmt::format("{} … {}", message.substr(0, kept), message.substr(message.size() - kept)));
}

void copy_toml(const toml::node& source, TomlNode& node);

void add_toml_child(TomlNode& parent, std::string_view key, const toml::node& source) {
  TomlNode child{
      .file = parent.file, .line = static_cast<int>(source.source().begin.line), .key = std::string(key)};
  if (parent.kind == TomlNode::Kind::list) {
    child.path = parent.path;
  } else {
    child.path = parent.path.empty() ? child.key : parent.path + "." + child.key;
  }
  if (child.path.size() > longest_toml_path) {
    child.path.clear();
    child.fail(
        fmt::format("a key may have at most {} characters, with the names of its tables", longest_toml_path));
  }
  copy_toml(source, child);
  parent.children.push_back(std::move(child));
}

void copy_toml(const toml::node& source, TomlNode& node) {
  using Kind = TomlNode::Kind;
  if (const auto* table = source.as_table()) {
    node.kind = Kind::table;
    for (const auto& [key, value] : *table) add_toml_child(node, key.str(), value);
    std::stable_sort(node.children.begin(), node.children.end(),
                     [](const TomlNode& a, const TomlNode& b) { return a.line < b.line; });
  } else if (const auto* list = source.as_array()) {
    node.kind = Kind::list;
    for (const auto& value : *list) add_toml_child(node, node.key, value);
  } else if (const auto* text = source.as_string()) {
    node.kind = Kind::text;
    node.spelling = text->get();
  } else if (const auto* integer = source.as_integer()) {
    node.kind = Kind::integer;
    node.spelling = std::to_string(integer->get());
  } else if (const auto* real = source.as_floating_point()) {
    node.kind = Kind::real;
    node.spelling = fmt::format("{}", real->get());
  } else if (const auto* boolean = source.as_boolean()) {
    node.kind = Kind::boolean;
    node.spelling = boolean->get() ? "true" : "false";
  } else {
    node.fail("a date or time is not expected here; put text in quotes");
  }
}

/// The cure for the slips that people make most, judged from the line itself.
std::string_view toml_syntax_hint(std::string_view line) {
  const auto holds = [&](std::string_view part) { return line.find(part) != std::string_view::npos; };
  if (holds("“") || holds("”") || holds("„")) return "; use straight quotes (\"), not typographic ones";
  if (holds("\u00a0")) return "; replace the no-break space with a plain one";
  if (holds("\\")) return "; put text with a backslash in 'single quotes'";
  line = line.substr(0, line.find('#'));
  const auto equals = line.find('=');
  if (equals == std::string_view::npos || holds("\"")) return "";
  const auto value = trim(line.substr(equals + 1));
  if (value.empty() || value == "true" || value == "false" || parse_number(value)) return "";
  return "; text and quantities with a unit go in quotes, as in \"4.95 mm\", and decimals take a point";
}

/// TOML's quoted strings take JSON's escapes.
std::string toml_key_text(const std::string& key) {
  const auto bare = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  return !key.empty() && std::all_of(key.begin(), key.end(), bare) ? key : json_text(key);
}

std::string toml_value_text(const TomlNode& node) {
  if (node.kind == TomlNode::Kind::text) return json_text(node.spelling);
  if (node.kind != TomlNode::Kind::list) return node.spelling;
  std::vector<std::string> items;
  items.reserve(node.children.size());
  for (const TomlNode& item : node.children) items.push_back(toml_value_text(item));
  return "[" + join(items, ", ") + "]";
}

std::string toml_table_text(const TomlNode& table, const std::string& path) {
  std::string values;
  std::string tables;
  for (const TomlNode& child : table.children) {
    const std::string key = toml_key_text(child.key);
    if (child.kind == TomlNode::Kind::table) {
      tables += toml_table_text(child, path.empty() ? key : fmt::format("{}.{}", path, key));
    } else {
      values += fmt::format("{} = {}\n", key, toml_value_text(child));
    }
  }
  const bool implied = path.empty() || (values.empty() && !tables.empty());
  return (implied ? values : fmt::format("[{}]\n{}\n", path, values)) + tables;
}

}  // namespace

std::string toml_text(const TomlNode& table) { return toml_table_text(table, ""); }

TomlNode parse_toml(std::string_view text, std::string_view file) {
  TomlNode root{.file = std::string(file)};
  require_toml_within_limits(text, root);
  try {
    copy_toml(toml::parse(text), root);
  } catch (const toml::parse_error& error) {
    const auto lines = split(text, '\n');
    const std::size_t line = error.source().begin.line;
    root.line = static_cast<int>(line);
    root.fail(fmt::format("{}{}", error.description(),
                          line >= 1 && line <= lines.size() ? toml_syntax_hint(lines[line - 1]) : ""));
  }
  return root;
}

void TomlNode::fail(std::string_view problem) const {
  std::string place = file;
  if (line > 0) place += fmt::format(", line {}", line);
  if (!path.empty()) place += ", " + path;
  throw InputError(printable(fmt::format("{}: {}", place, without_long_middle(problem))));
}

std::string TomlNode::as_text() const {
  if (kind == Kind::table) fail("expected a single value, not a table");
  if (kind == Kind::list) fail("expected a single value, not a list");
  return spelling;
}

std::int64_t TomlNode::as_integer() const {
  if (kind != Kind::integer) fail("expected a whole number, without quotes");
  std::int64_t value = 0;
  std::from_chars(spelling.data(), spelling.data() + spelling.size(), value);
  return value;
}

double TomlNode::as_quantity(Dimension dimension) const {
  const double value = as_parsed([&](const std::string& given) { return parse_quantity(given, dimension); });
  if (dimension == Dimension::temperature && may_be_celsius(spelling)) {
    fail(fmt::format(R"(a bare number is in kelvin; write "{0} degC", or "{0} K" if that is meant)",
                     spelling));
  }
  return value;
}

double TomlNode::as_positive(Dimension dimension) const {
  const double value = as_quantity(dimension);
  if (value <= 0) fail(fmt::format("must be above zero, not {}", spelling));
  return value;
}

const std::vector<TomlNode>& TomlNode::as_list() const {
  if (kind != Kind::list) fail("expected a list, in [brackets]");
  return children;
}

const std::vector<TomlNode>& TomlNode::as_table() const {
  if (kind != Kind::table) fail(fmt::format("expected a table, which begins with the line [{}]", path));
  return children;
}

void TomlNode::allow_only(const std::vector<std::string>& keys) const {
  for (const auto& child : as_table()) {
    if (std::find(keys.begin(), keys.end(), child.key) != keys.end()) continue;
    child.fail(
        fmt::format(R"(unknown key "{}"; did you mean "{}"?)", child.key, nearest_name(child.key, keys)));
  }
}

const TomlNode* TomlNode::find(std::string_view name) const {
  for (const auto& child : as_table()) {
    if (child.key == name) return &child;
  }
  return nullptr;
}

const TomlNode& TomlNode::require(std::string_view name) const {
  const TomlNode* child = find(name);
  if (child == nullptr) fail(fmt::format("the key \"{}\" is missing", name));
  return *child;
}

TomlNode TomlNode::table(std::string_view name) const {
  if (const TomlNode* child = find(name)) {
    static_cast<void>(child->as_table());
    return *child;
  }
  const std::string own(name);
  return {.file = file, .line = line, .key = own, .path = path.empty() ? own : path + "." + own};
}

std::optional<std::string> TomlNode::text(std::string_view name) const {
  const TomlNode* child = find(name);
  return child ? std::optional(child->as_text()) : std::nullopt;
}

std::optional<std::int64_t> TomlNode::integer(std::string_view name) const {
  const TomlNode* child = find(name);
  return child ? std::optional(child->as_integer()) : std::nullopt;
}

std::optional<double> TomlNode::quantity(std::string_view name, Dimension dimension) const {
  const TomlNode* child = find(name);
  return child ? std::optional(child->as_quantity(dimension)) : std::nullopt;
}

std::optional<double> TomlNode::positive(std::string_view name, Dimension dimension) const {
  const TomlNode* child = find(name);
  return child ? std::optional(child->as_positive(dimension)) : std::nullopt;
}

std::optional<double> TomlNode::non_negative(std::string_view name, Dimension dimension) const {
  const auto value = quantity(name, dimension);
  if (value && *value < 0) require(name).fail("must not be negative");
  return value;
}

std::string TomlNode::choice(std::string_view name, const std::vector<std::string>& allowed) const {
  const auto given = text(name);
  if (!given) return allowed.front();
  for (const auto& candidate : allowed) {
    if (equal_ignoring_case(candidate, *given)) return candidate;
  }
  require(name).fail(fmt::format("\"{}\" is not one of {}", *given, join(allowed, ", ")));
}

}  // namespace knudsen
