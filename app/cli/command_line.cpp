#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>

#include <algorithm>

#include "app/cli/command.hpp"
#include "app/cli/help.hpp"
#include "app/options/celsius_questions.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "daq/safety/gas_warning.hpp"

namespace knudsen {
namespace {

/// Moves a leading "--db FILE" or "--json" behind the command's name, where its parser will find it.
std::vector<std::string> command_first(std::vector<std::string> words) {
  auto name = words.begin();
  while (name != words.end() && (*name == "--json" || name->starts_with("--db"))) {
    name += *name == "--db" && name + 1 != words.end() ? 2 : 1;
  }
  std::rotate(words.begin(), name, words.end());
  return words;
}

const Command* find_command(const std::vector<Command>& commands, const std::vector<std::string>& words) {
  for (const auto& command : commands) {
    const auto name = split_words(command.name);
    if (name.size() <= words.size() && std::equal(name.begin(), name.end(), words.begin())) return &command;
  }
  return nullptr;
}

[[noreturn]] void refuse_word(const Command& command, const std::string& word,
                              const std::vector<Option>& options) {
  std::vector<std::string> flags;
  for (const auto& option : options) {
    if (option.name.starts_with("--")) flags.push_back(option.name);
  }
  if (word.starts_with("-")) {
    throw InputError(
        fmt::format("{} has no option {}; did you mean {}?", command.name, word, nearest_name(word, flags)));
  }
  throw InputError(fmt::format(
      "{} did not expect \"{}\"; a value with a unit needs quotes, as in \"9 mTorr\"", command.name, word));
}

Arguments parse_options(const Command& command, std::vector<std::string> words) {
  const auto options = options_with_common(command);
  CLI::App parser;
  parser.set_help_flag();
  parser.allow_extras();
  std::vector<const CLI::Option*> parsed;
  for (const auto& option : options) {
    const bool positional = !option.name.starts_with("-");
    CLI::Option* added = option.value.empty() && !positional
                             ? parser.add_flag(option.name)->disable_flag_override()
                             : parser.add_option(option.name);
    if (option.repeated) added->take_all()->allow_extra_args(positional);
    if (option.repeated && positional) added->expected(1, -1);
    parsed.push_back(added);
  }
  try {
    std::reverse(words.begin(), words.end());  // as CLI11 wants them
    parser.parse(words);
  } catch (const CLI::ParseError& error) {
    throw InputError(fmt::format("{}; see `knudsen {} --help`", error.what(), command.name));
  }
  for (const auto& word : parser.remaining()) {
    if (word != "--") refuse_word(command, word, options);
  }

  Arguments::Values values;
  for (std::size_t i = 0; i < options.size(); ++i) {
    const auto& option = options[i];
    if (parsed[i]->count() > 0) values[option.name] = parsed[i]->results();
    if (parsed[i]->count() > 1 && !option.repeated && !option.value.empty()) {
      throw InputError(fmt::format("{} is given more than once; keep one", option.name));
    }
    if (option.required && parsed[i]->count() == 0) {
      throw InputError(fmt::format("{} needs {}: {}", command.name, option_usage(option), option.help));
    }
  }
  return Arguments(std::move(values));
}

/// Handles what names no command: the overview, or a family such as "convection".
int run_without_command(const std::vector<Command>& commands, const std::vector<std::string>& words,
                        bool wants_help) {
  if (words.empty() || (wants_help && words.front().starts_with("-"))) {
    print_line(overview_help(commands));
    return 0;
  }
  std::vector<Command> family;
  std::vector<std::string> names;
  for (const auto& command : commands) {
    if (command.name.starts_with(words.front() + " ")) family.push_back(command);
    names.push_back(command.name);
  }
  if (family.empty()) {
    throw InputError(fmt::format("\"{}\" is not a command; did you mean {}? `knudsen --help` lists them",
                                 words.front(), nearest_name(words.front(), names)));
  }
  names.clear();
  for (const auto& command : family) {
    if (wants_help) print_line(command_help(command) + "\n");
    names.push_back(command.name);
  }
  if (wants_help) return 0;
  throw InputError(fmt::format("{} needs a second word: {}", words.front(), join(names, ", ")));
}

int run_with_gas_warning(const Command& command, const Arguments& arguments) {
  const auto warn = [&] {
    if (const auto warning = gas_warning(arguments.store())) print_warning(*warning);
  };
  // Printing may wait for ever, so the commands that shut off the gas do that first.
  if (command.name != "safe" && command.name != "abort" && command.name != "pause") {
    warn();
    return command.run(arguments);
  }
  try {
    const int code = command.run(arguments);
    warn();
    return code;
  } catch (const std::exception&) {
    warn();
    throw;
  }
}

int dispatch_command(std::vector<std::string> words) {
  if (!words.empty() && words.front() == "--version") {
    print_line(fmt::format("knudsen {}", program_version()));
    return 0;
  }
  if (!words.empty() && words.front() == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  const auto literals = std::find(words.begin(), words.end(), "--");
  const bool wants_help =
      std::any_of(words.begin(), literals, [](const auto& w) { return w == "--help" || w == "-h"; });

  const auto commands = commands_in_order();
  const Command* const command = find_command(commands, words);
  if (command == nullptr) return run_without_command(commands, words, wants_help);
  if (wants_help) {
    print_line(command_help(*command));
    return 0;
  }
  words.erase(words.begin(), words.begin() + std::ssize(split_words(command->name)));
  const Arguments arguments = parse_options(*command, std::move(words));
  for (const std::string& question : celsius_questions(arguments)) print_warning(question);
  const int code = run_with_gas_warning(*command, arguments);
  if (code == 0) require_output_written();
  return code;
}

int report_failure(const std::exception& error, int exit_code) {
  print_progress(fmt::format("knudsen: {}", error.what()));
  return exit_code;
}

}  // namespace

int run_command_line(const std::vector<std::string>& words) {
  try {
    return dispatch_command(command_first(words));
  } catch (const InputError& error) {
    return report_failure(error, 2);
  } catch (const InstrumentError& error) {
    return report_failure(error, 3);
  } catch (const Interrupted& error) {
    return report_failure(error, 130);
  } catch (const std::exception& error) {
    return report_failure(error, 1);
  }
}

}  // namespace knudsen
