// What happened, and what people wrote about it.
#pragma once

#include "db/runs.hpp"

namespace knudsen {

struct Event {
  double time = 0;   // s since the run began
  std::string kind;  // one lower-case word, such as "gap", "alarm" or "zero"
  std::string message;
  std::string utc;  // now, if left empty
};

/// Without a run, the event is bench work such as zeroing the manometer.
void add_event(Database& db, std::optional<RunId> run, const Event& event);
std::vector<Event> load_events(Database& db, std::optional<RunId> run);

struct Note {
  std::string utc;
  std::string text;
};

void add_note(Database& db, RunId run, std::string_view text);
std::vector<Note> load_notes(Database& db, RunId run);

}  // namespace knudsen
