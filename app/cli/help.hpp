#pragma once

#include "app/cli/command.hpp"

namespace knudsen {

/// By group, then by name.
std::vector<Command> commands_in_order();

/// The command's own options, then --db and --json.
std::vector<Option> options_with_common(const Command& command);

/// "--gas G", "RUN..."
std::string option_usage(const Option& option);
/// "knudsen import FILE --gas G [options]"
std::string command_usage(const Command& command);

std::string overview_help(const std::vector<Command>& commands);
std::string command_help(const Command& command);

/// What holds for every command: quantities, gases and exit codes.
std::string_view conventions_help();

}  // namespace knudsen
