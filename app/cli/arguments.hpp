#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/units.hpp"
#include "physics/gas/composition.hpp"

namespace knudsen {

/// What the user typed, by option name. A bad value throws an InputError that names its flag.
class Arguments {
 public:
  using Values = std::map<std::string, std::vector<std::string>, std::less<>>;

  explicit Arguments(Values values) : values_(std::move(values)) {}

  [[nodiscard]] bool has(std::string_view name) const { return values_.contains(name); }
  [[nodiscard]] std::vector<std::string> all(std::string_view name) const;
  [[nodiscard]] std::optional<std::string> text(std::string_view name) const;
  /// The option, else the environment's variable, else nothing.
  [[nodiscard]] std::string text_or_environment(std::string_view name, const char* variable) const;
  [[nodiscard]] std::optional<double> quantity(std::string_view name, Dimension dimension) const;
  /// A quantity that must be above zero.
  [[nodiscard]] std::optional<double> positive(std::string_view name, Dimension dimension) const;
  /// Whole numbers from 0 up.
  [[nodiscard]] std::optional<std::int64_t> integer(std::string_view name) const;
  /// Also as ranges and lists: "1-30", "1,2".
  [[nodiscard]] std::vector<std::int64_t> integers(std::string_view name) const;
  [[nodiscard]] std::optional<Composition> gas(std::string_view name) const;
  /// "He,Ar", each once.
  [[nodiscard]] std::vector<const Species*> species(std::string_view name) const;
  /// One of `allowed`; the first of them if the option is absent.
  [[nodiscard]] std::string choice(std::string_view name, const std::vector<std::string>& allowed) const;

  /// The value by any parser that throws InputError.
  template <typename Parser>
  [[nodiscard]] auto parsed(std::string_view name, Parser parse) const
      -> std::optional<decltype(parse(std::string()))> {
    const auto value = text(name);
    if (!value) return std::nullopt;
    try {
      return parse(*value);
    } catch (const InputError& error) {
      throw InputError(std::string(name) + ": " + error.what());
    }
  }

  /// --reason, which must say something.
  [[nodiscard]] std::string reason() const;
  [[nodiscard]] bool json() const { return has("--json"); }
  /// --db, else $KNUDSEN_DB, else ./knudsen.db.
  [[nodiscard]] std::filesystem::path store() const;

 private:
  Values values_;
};

}  // namespace knudsen
