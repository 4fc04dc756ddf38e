#include "db/amendments.hpp"

#include <fmt/format.h>

#include "base/clock.hpp"
#include "base/error.hpp"
#include "base/json.hpp"
#include "db/notebook.hpp"

namespace knudsen {

void add_amendment(Database& db, RunId run, const SetupChange& change, std::string_view reason) {
  db.execute(
      "INSERT INTO amendments SELECT ?1, coalesce(max(number), 0) + 1, ?,?,?,?,?, NULL FROM amendments WHERE "
      "run = ?1",
      run, utc_now(), reason, json_text(change_json(change)),
      change.gas ? std::optional(format_composition(*change.gas, 17)) : std::nullopt, change.surface);
  add_event(
      db, run,
      {.kind = "amendment", .message = fmt::format("amended with {}: {}", change_flags(change), reason)});
}

void undo_amendment(Database& db, RunId run) {
  const std::vector<Amendment> amendments = load_amendments(db, run);
  if (amendments.empty()) throw InputError(fmt::format("run {} has no amendment to undo", run));
  const Amendment& last = amendments.back();
  db.execute("UPDATE amendments SET undone = ? WHERE run = ? AND number = ?", utc_now(), run, last.number);
  add_event(db, run, {.kind = "amendment", .message = "taken back: " + change_flags(last.change)});
}

std::vector<Amendment> load_amendments(Database& db, RunId run) {
  std::vector<Amendment> amendments;
  auto row = db.query(
      "SELECT number, utc, reason, change FROM amendments WHERE run = ? AND undone IS NULL ORDER BY number",
      run);
  while (row.next()) {
    amendments.push_back({static_cast<int>(row.integer(0)), std::string(row.text(1)),
                          std::string(row.text(2)), read_change(Json::parse(row.text(3)))});
  }
  return amendments;
}

bool was_ever_amended(Database& db, RunId run) {
  return db.query("SELECT 1 FROM amendments WHERE run = ?", run).next();
}

void void_run(Database& db, RunId run, std::string_view reason) {
  db.execute("INSERT OR REPLACE INTO voids VALUES (?,?,?)", run, utc_now(), reason);
  add_event(db, run, {.kind = "void", .message = fmt::format("made void: {}", reason)});
}

bool restore_run(Database& db, RunId run) {
  db.execute("DELETE FROM voids WHERE run = ?", run);
  if (db.changed_rows() == 0) return false;
  add_event(db, run, {.kind = "void", .message = "no longer void"});
  return true;
}

}  // namespace knudsen
