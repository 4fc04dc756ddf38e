#include <fmt/format.h>

#include <map>

#include "app/cli/help.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"

namespace knudsen {
namespace {

std::string completion_script() {
  std::map<std::string, std::vector<std::string>> second_words;
  std::string flag_cases;
  for (const auto& command : commands_in_order()) {
    const auto name = split_words(command.name);
    auto& seconds = second_words[std::string(name.front())];
    if (name.size() > 1) seconds.emplace_back(name[1]);
    std::vector<std::string> flags{"--help"};
    for (const auto& option : options_with_common(command)) {
      if (option.name.starts_with("--")) flags.push_back(option.name);
    }
    flag_cases += fmt::format("    '{} '*' -'*) words='{}' ;;\n", command.name, join(flags, " "));
  }
  std::vector<std::string> first_words;
  std::string name_cases;
  for (const auto& [first, seconds] : second_words) {
    first_words.push_back(first);
    if (!seconds.empty())
      name_cases += fmt::format("    '{}  '*) words='{}' ;;\n", first, join(seconds, " "));
  }
  return fmt::format(R"sh(# Bash completion for knudsen. Where no word fits, file names are offered.
_knudsen() {{
  local typed=${{COMP_WORDS[COMP_CWORD]}} words=
  case "${{COMP_WORDS[*]:1:COMP_CWORD-1}}  $typed" in
    '  '*) words='{} --help --version' ;;
{}{}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$typed")
}}
complete -o default -F _knudsen knudsen)sh",
                     join(first_words, " "), name_cases, flag_cases);
}

}  // namespace

Command completion_command() {
  return {"completion",
          Group::tools,
          "Print the completion script for bash",
          "source <(knudsen completion)",
          {},
          [](const Arguments& arguments) {
            arguments.json() ? print_json({{"bash", completion_script()}}) : print_line(completion_script());
            return 0;
          }};
}

}  // namespace knudsen
