// Settings files as a plain tree that knows its line numbers. Only toml.cpp includes toml++.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/units.hpp"

namespace knudsen {

/// A table, a list or a single value. Every reader throws an InputError of the form
/// `rig.toml, line 12, heater.radius: ...` if the value is not what is asked for.
struct TomlNode {
  enum class Kind { table, list, text, integer, real, boolean };

  Kind kind = Kind::table;
  std::string file;
  int line = 0;
  std::string key;                 // "radius"
  std::string path;                // "heater.radius"; empty for the whole file
  std::string spelling;            // of a single value; a number or boolean as TOML would write it
  std::vector<TomlNode> children;  // of a table or list, in the file's order

  [[noreturn]] void fail(std::string_view problem) const;

  // This node as a value.
  [[nodiscard]] std::string as_text() const;  // a number counts as text too
  [[nodiscard]] std::int64_t as_integer() const;
  [[nodiscard]] double as_quantity(Dimension dimension) const;
  [[nodiscard]] double as_positive(Dimension dimension) const;
  [[nodiscard]] const std::vector<TomlNode>& as_list() const;
  [[nodiscard]] const std::vector<TomlNode>& as_table() const;

  /// The text by any parser that throws InputError, such as parse_composition.
  template <typename Parser>
  [[nodiscard]] auto as_parsed(Parser parse) const {
    const std::string value = as_text();
    try {
      return parse(value);
    } catch (const InputError& error) {
      fail(error.what());
    }
  }

  // This node as a table. An absent key gives null or nothing.
  /// Refuses any other key, and names the nearest of these.
  void allow_only(const std::vector<std::string>& keys) const;
  [[nodiscard]] const TomlNode* find(std::string_view name) const;
  [[nodiscard]] const TomlNode& require(std::string_view name) const;
  /// A sub-table; an empty one if it is absent.
  [[nodiscard]] TomlNode table(std::string_view name) const;
  [[nodiscard]] std::optional<std::string> text(std::string_view name) const;
  [[nodiscard]] std::optional<std::int64_t> integer(std::string_view name) const;
  [[nodiscard]] std::optional<double> quantity(std::string_view name, Dimension dimension) const;
  [[nodiscard]] std::optional<double> positive(std::string_view name, Dimension dimension) const;
  [[nodiscard]] std::optional<double> non_negative(std::string_view name, Dimension dimension) const;
  /// One of `allowed`, in any case; the first of them if the key is absent.
  [[nodiscard]] std::string choice(std::string_view name, const std::vector<std::string>& allowed) const;
};

/// `text` is UTF-8, as read_text_file gives it; `file` names it in messages.
TomlNode parse_toml(std::string_view text, std::string_view file);
/// A table as text that parse_toml reads back.
std::string toml_text(const TomlNode& table);

}  // namespace knudsen
