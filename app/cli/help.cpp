#include "app/cli/help.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <tuple>
#include <utility>

#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr std::size_t help_width = 100;

std::string_view group_title(Group group) {
  constexpr std::array titles{"Getting started", "At the bench", "Campaigns", "Analysis",
                              "The notebook",    "Physics",      "Tools"};
  return titles.at(static_cast<std::size_t>(group));
}

/// A name, then its text in a column that wraps.
std::string help_entry(const std::string& name, std::string_view text, std::size_t column) {
  std::string done;
  std::string line = "  " + name + " ";
  if (line.size() > column) done = std::exchange(line, "") + "\n";
  line.resize(column, ' ');
  for (const auto word : split_words(text)) {
    if (line.size() > column && line.size() + word.size() >= help_width) {
      done += std::exchange(line, std::string(column, ' ')) + "\n";
    }
    line.append(" ").append(word);
  }
  return done + line + "\n";
}

}  // namespace

std::vector<Command> commands_in_order() {
  auto commands = all_commands();
  std::sort(commands.begin(), commands.end(), [](const Command& a, const Command& b) {
    return std::tie(a.group, a.name) < std::tie(b.group, b.name);
  });
  return commands;
}

std::vector<Option> options_with_common(const Command& command) {
  auto options = command.options;
  options.push_back({"--db", "FILE", "the store; default $KNUDSEN_DB, else ./knudsen.db"});
  options.push_back({"--json", "", "print one JSON object, in SI units"});
  return options;
}

std::string option_usage(const Option& option) {
  if (!option.name.starts_with("-")) return option.name + (option.repeated ? "..." : "");
  return option.value.empty() ? option.name : option.name + " " + option.value;
}

std::string command_usage(const Command& command) {
  std::string usage = "knudsen " + command.name;
  for (const auto& option : command.options) {
    if (option.required) {
      usage += " " + option_usage(option);
    } else if (!option.name.starts_with("-")) {
      usage += " [" + option_usage(option) + "]";
    }
  }
  return usage + " [options]";
}

std::string_view conventions_help() {
  return "A quantity is a number with an optional unit (1.2, \"9 mTorr\", \"20 degC\"); a bare number is "
         "SI.\n"
         "A gas is He, or mole fractions: He=0.5,Ar=0.5 or He=50%,Ar=50%.\n"
         "Exit codes: 0 done, 1 failed, 2 bad arguments or input file, 3 instrument fault, 130 interrupted.";
}

std::string overview_help(const std::vector<Command>& commands) {
  std::string text =
      "knudsen measures and fits thermal accommodation coefficients.\n\nUsage: knudsen COMMAND [options]\n";
  std::optional<Group> group;
  for (const auto& command : commands) {
    if (group != command.group) text += fmt::format("\n{}\n", group_title(command.group));
    group = command.group;
    text += help_entry(command.name, command.summary, 23);
  }
  return fmt::format(
      "{}\n{}\n\nExample: knudsen demo\n`knudsen COMMAND --help` gives a command's options and an example.",
      text, conventions_help());
}

std::string command_help(const Command& command) {
  std::string text = fmt::format("{}\n\nUsage: {}\n\n", command.summary, command_usage(command));
  for (const auto& option : options_with_common(command))
    text += help_entry(option_usage(option), option.help, 27);
  return text + "\nExample:\n  " + replace_all(trim(command.example), "\n", "\n  ");
}

}  // namespace knudsen
