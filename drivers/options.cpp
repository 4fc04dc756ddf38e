#include "drivers/options.hpp"

#include <fmt/format.h>

#include <charconv>

#include "base/text.hpp"

namespace knudsen {
namespace {

SettingError bad_option(std::string_view key, std::string_view value, std::string_view expected) {
  return {std::string(key), fmt::format("{} is \"{}\"; expected {}", key, printable(value), expected)};
}

}  // namespace

std::optional<std::string> text_option(const Options& options, std::string_view key) {
  const auto found = options.find(key);
  if (found == options.end()) return {};
  return found->second;
}

std::optional<bool> flag_option(const Options& options, std::string_view key) {
  const auto choice = choice_option(options, key, {"false", "true"});
  if (!choice) return {};
  return *choice == 1;
}

std::optional<double> number_option(const Options& options, std::string_view key, double least, double most) {
  const auto text = text_option(options, key);
  if (!text) return {};
  const auto value = parse_number(*text);
  if (!value || *value < least || *value > most) {
    throw bad_option(key, *text, fmt::format("a number from {} to {}", least, most));
  }
  return value;
}

std::optional<int> integer_option(const Options& options, std::string_view key, int least, int most) {
  const auto text = text_option(options, key);
  if (!text) return {};
  const auto value = parse_digits(trim(*text));
  if (!value || *value < least || *value > most) {
    throw bad_option(key, *text, fmt::format("a whole number from {} to {}", least, most));
  }
  return value;
}

std::optional<std::size_t> choice_option(const Options& options, std::string_view key,
                                         const std::vector<std::string>& choices) {
  const auto text = text_option(options, key);
  if (!text) return {};
  for (std::size_t i = 0; i < choices.size(); ++i) {
    if (equal_ignoring_case(trim(*text), choices[i])) return i;
  }
  throw bad_option(key, *text, "one of " + join(choices, ", "));
}

int input_number(const Input& input, int least, int most, std::optional<int> usual) {
  const auto number = input.id.empty() ? usual : parse_digits(input.id);
  if (!number || *number < least || *number > most) {
    throw SettingError(
        "input",
        fmt::format("input is {}; expected a number from {} to {}",
                    input.id.empty() ? "missing" : '"' + printable(input.id) + '"', least, most),
        input.id);
  }
  return *number;
}

std::optional<int> parse_digits(std::string_view text) {
  int value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || text.front() == '-') return {};
  return value;
}

}  // namespace knudsen
