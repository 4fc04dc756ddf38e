#include "app/cli/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>

#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr std::int64_t most_numbers = 1'000'000;

std::int64_t whole_number(std::string_view name, std::string_view text) {
  std::int64_t value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || stop != text.data() + text.size() || value < 0) {
    throw InputError(fmt::format("{}: \"{}\" is not a whole number from 0 up", name, printable(text)));
  }
  return value;
}

}  // namespace

std::vector<std::string> Arguments::all(std::string_view name) const {
  const auto found = values_.find(name);
  return found == values_.end() ? std::vector<std::string>() : found->second;
}

std::optional<std::string> Arguments::text(std::string_view name) const {
  const auto values = all(name);
  return values.empty() ? std::nullopt : std::optional(values.back());
}

std::string Arguments::text_or_environment(std::string_view name, const char* variable) const {
  const char* const inherited = std::getenv(variable);
  return text(name).value_or(inherited == nullptr ? "" : inherited);
}

std::optional<double> Arguments::quantity(std::string_view name, Dimension dimension) const {
  return parsed(name, [&](const std::string& value) { return parse_quantity(value, dimension); });
}

std::optional<double> Arguments::positive(std::string_view name, Dimension dimension) const {
  const auto value = quantity(name, dimension);
  if (value && *value <= 0) {
    throw InputError(fmt::format("{}: \"{}\" must be above zero", name, printable(*text(name))));
  }
  return value;
}

std::optional<std::int64_t> Arguments::integer(std::string_view name) const {
  const auto value = text(name);
  return value ? std::optional(whole_number(name, *value)) : std::nullopt;
}

std::vector<std::int64_t> Arguments::integers(std::string_view name) const {
  std::vector<std::int64_t> numbers;
  for (const auto& value : all(name)) {
    for (const std::string_view range : split(value, ',')) {
      const std::size_t dash = range.find('-', 1);
      const std::int64_t first = whole_number(name, range.substr(0, dash));
      const std::int64_t last =
          dash == std::string_view::npos ? first : whole_number(name, range.substr(dash + 1));
      if (last < first || last - first >= most_numbers - std::ssize(numbers)) {
        throw InputError(fmt::format("{}: write {} as a rising range such as 1-30, of at most {} numbers",
                                     name, range, most_numbers));
      }
      for (std::int64_t step = 0; step <= last - first; ++step) numbers.push_back(first + step);
    }
  }
  return numbers;
}

std::optional<Composition> Arguments::gas(std::string_view name) const {
  return parsed(name, parse_composition);
}

std::vector<const Species*> Arguments::species(std::string_view name) const {
  const auto parse = [](const std::string& list) {
    std::vector<const Species*> found;
    for (const std::string_view word : split(list, ',')) {
      const Species* one = &species_named(trim(word));
      if (std::ranges::count(found, one) == 0) found.push_back(one);
    }
    return found;
  };
  return parsed(name, parse).value_or(std::vector<const Species*>());
}

std::string Arguments::choice(std::string_view name, const std::vector<std::string>& allowed) const {
  const std::string value = text(name).value_or(allowed.front());
  for (const auto& candidate : allowed) {
    if (equal_ignoring_case(value, candidate)) return candidate;
  }
  throw InputError(fmt::format("{}: \"{}\" is not one of {}", name, printable(value), join(allowed, ", ")));
}

std::string Arguments::reason() const {
  std::string reason = text("--reason").value_or("");
  if (trim(reason).empty()) throw InputError("this needs --reason TEXT, so that a later reader knows why");
  return reason;
}

std::filesystem::path Arguments::store() const {
  const std::string file = text_or_environment("--db", "KNUDSEN_DB");
  if (file.empty() && has("--db")) throw InputError("--db: the name is empty; give the store's file");
  return file.empty() ? "knudsen.db" : file;
}

}  // namespace knudsen
