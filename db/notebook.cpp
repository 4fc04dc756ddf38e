#include "db/notebook.hpp"

#include "base/clock.hpp"

namespace knudsen {

void add_event(Database& db, std::optional<RunId> run, const Event& event) {
  db.execute("INSERT INTO events VALUES (NULL,?,?,?,?,?)", run, event.utc.empty() ? utc_now() : event.utc,
             event.time, event.kind, event.message);
}

std::vector<Event> load_events(Database& db, std::optional<RunId> run) {
  std::vector<Event> events;
  for (auto row = db.query("SELECT time, kind, message, utc FROM events WHERE run IS ? ORDER BY id", run);
       row.next();) {
    events.push_back(
        {row.real(0), std::string(row.text(1)), std::string(row.text(2)), std::string(row.text(3))});
  }
  return events;
}

void add_note(Database& db, RunId run, std::string_view text) {
  db.execute("INSERT INTO notes VALUES (NULL,?,?,?)", load_run(db, run).id, utc_now(), text);
}

std::vector<Note> load_notes(Database& db, RunId run) {
  std::vector<Note> notes;
  for (auto row = db.query("SELECT utc, text FROM notes WHERE run = ? ORDER BY id", run); row.next();) {
    notes.push_back({std::string(row.text(0)), std::string(row.text(1))});
  }
  return notes;
}

}  // namespace knudsen
