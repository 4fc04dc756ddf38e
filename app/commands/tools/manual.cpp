#include <fmt/format.h>

#include "app/cli/help.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"
#include "base/version.hpp"

namespace knudsen {
namespace {

std::string roff_text(std::string_view text) {
  const std::string escaped = replace_all(replace_all(trim(text), "\\", "\\e"), "-", "\\-");
  // \& keeps a line that starts with a dot or a quote from being read as a request.
  return "\\&" + replace_all(escaped, "\n", "\n.br\n\\&") + "\n";
}

std::string manual_page() {
  std::string page =
      fmt::format(".\\\" -*- coding: utf-8 -*-\n.TH KNUDSEN 1 \"\" \"knudsen {}\"\n", program_version());
  page +=
      ".SH NAME\nknudsen \\- measure and fit thermal accommodation coefficients\n"
      ".SH SYNOPSIS\n.B knudsen\n.I COMMAND\n.RI [ options ]\n.SH DESCRIPTION\n"
      "knudsen runs pressure ramps on a rig with a heater in rarefied gas, keeps every sample in an SQLite "
      "store, and fits the\n"
      "accommodation coefficient with its uncertainty. Results go to stdout, progress and warnings to "
      "stderr.\n.PP\n";
  page += roff_text(conventions_help()) + ".PP\nEvery command takes:\n";
  const auto add_options = [&](const std::vector<Option>& options) {
    for (const auto& option : options)
      page += ".TP\n.B " + roff_text(option_usage(option)) + roff_text(option.help);
  };
  add_options(options_with_common({}));
  page += ".SH COMMANDS\n";
  for (const auto& command : commands_in_order()) {
    page += ".SS " + roff_text(command_usage(command)) + roff_text(command.summary + ".");
    add_options(command.options);
    page += ".PP\nExample:\n.RS\n" + roff_text(command.example) + ".RE\n";
  }
  return page +
         ".SH ENVIRONMENT\n.TP\n.B KNUDSEN_DB\nThe store, where \\-\\-db is not given.\n"
         ".TP\n.B KNUDSEN_NOTIFY\nThe program to notify, where \\-\\-notify is not given.\n"
         ".SH SEE ALSO\nThe manual and the examples in\n.IR /usr/share/doc/knudsen .";
}

}  // namespace

Command manual_command() {
  return {"manual",
          Group::tools,
          "Print the man page",
          "knudsen manual | man -l -",
          {},
          [](const Arguments& arguments) {
            arguments.json() ? print_json({{"roff", manual_page()}}) : print_line(manual_page());
            return 0;
          }};
}

}  // namespace knudsen
