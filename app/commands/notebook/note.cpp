#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "app/cli/store_access.hpp"
#include "app/output/output.hpp"
#include "base/text.hpp"
#include "db/notebook.hpp"

namespace knudsen {
namespace {

int write_note(const Arguments& arguments) {
  const RunId run = *arguments.integer("RUN");
  const std::string text = join(arguments.all("TEXT"), " ");
  if (trim(text).empty()) throw InputError("TEXT: the note is empty; write something to keep");
  Database db = open_notebook(arguments);
  add_note(db, run, text);
  if (arguments.json()) {
    print_json({{"run", run}, {"text", text}});
  } else {
    print_line(fmt::format("Noted on run {}.", run));
  }
  return 0;
}

}  // namespace

Command note_command() {
  return {"note",
          Group::notebook,
          "Add a note to a run",
          "knudsen note 3 \"foil flashed at 600 K beforehand\"",
          {{"RUN", "", "the run's number", true},
           {"TEXT", "", "the note; put -- before one that starts with a dash", true, true}},
          write_note};
}

}  // namespace knudsen
