// Typed values from InstrumentSettings::options. Each throws SettingError for a value it cannot use.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "model/instrument_settings.hpp"

namespace knudsen {

std::optional<std::string> text_option(const Options& options, std::string_view key);
std::optional<bool> flag_option(const Options& options, std::string_view key);
std::optional<double> number_option(const Options& options, std::string_view key, double least, double most);
std::optional<int> integer_option(const Options& options, std::string_view key, int least, int most);
/// The index of the choice, in any case.
std::optional<std::size_t> choice_option(const Options& options, std::string_view key,
                                         const std::vector<std::string>& choices);

/// An input's id as a number within limits; `usual` if it is empty and there is one.
int input_number(const Input& input, int least, int most, std::optional<int> usual);

/// The whole text as digits alone.
std::optional<int> parse_digits(std::string_view text);

}  // namespace knudsen
