// Commands are described as plain values. The parser, the man page and the completion script
// all read these descriptions, and only app/cli/command_line.cpp includes CLI11.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "app/cli/arguments.hpp"

namespace knudsen {

struct Option {
  std::string name;   // "--gas", or "FILE" for a positional argument
  std::string value;  // what the help calls its value, "G"; empty for a flag or a positional
  std::string help;
  bool required = false;
  bool repeated = false;
};

/// The sections of the help, in order.
enum class Group { start, bench, campaign, analysis, notebook, physics, tools };

/// Every command also takes --json, --db and --help.
struct Command {
  std::string name;  // two words make a subcommand: "convection plate"
  Group group;
  std::string summary;
  std::string example;  // whole command lines
  std::vector<Option> options;
  std::function<int(const Arguments&)> run;  // gives the exit code, or throws (base/error.hpp)
};

/// From app/commands/, where NAME.cpp defines `Command NAME_command()`, and NAME_commands.cpp defines
/// `std::vector<Command> NAME_commands()`.
std::vector<Command> all_commands();

/// Parses the words after the program's name, runs the command and reports any failure.
int run_command_line(const std::vector<std::string>& words);

}  // namespace knudsen
