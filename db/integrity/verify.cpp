#include "db/integrity/verify.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "base/text.hpp"
#include "db/integrity/checksums.hpp"

namespace knudsen {
namespace {

/// Empty if the table is missing.
std::vector<std::string> table_columns(Database& db, std::string_view table) {
  std::vector<std::string> columns;
  auto row = db.query("SELECT json_array(name, type, pk) FROM pragma_table_info(?)", table);
  while (row.next()) columns.emplace_back(row.text(0));
  return columns;
}

/// Of one table, or with an empty name of the whole file.
bool passes_sqlite_check(Database& db, const std::string& table) {
  try {
    auto row = db.query(fmt::format("PRAGMA integrity_check({})", table.empty() ? "1" : table));
    return row.next() && row.text(0) == "ok";
  } catch (const StoreDamaged&) {
    return false;
  }
}

std::set<std::string> failing_tables(Database& db, const std::function<bool(const std::string&)>& passes) {
  Database model = Database::temporary();
  const auto steps = schema_steps();
  const auto format = std::min(static_cast<std::size_t>(db.integer("PRAGMA user_version")), steps.size());
  for (const std::string_view step : steps.first(format)) model.execute_script(std::string(step));

  std::set<std::string> failing;
  for (auto row = model.query("SELECT name FROM sqlite_master WHERE type = 'table'"); row.next();) {
    const std::string table(row.text(0));
    const auto wanted = table_columns(model, table);
    auto found = table_columns(db, table);
    found.resize(wanted.size());  // people may add columns of their own
    if (found != wanted || !passes(table)) failing.insert(table);
  }
  return failing;
}

/// Empty if there is none.
std::string structure_fault(Database& db, StoreUse use) {
  const Transaction one_view(db, Transaction::Kind::read);
  const bool whole = use == StoreUse::anything;
  const bool sound = whole && passes_sqlite_check(db, "");
  const auto tables =
      sound ? failing_tables(db, [](const std::string&) { return true; }) : damaged_tables(db, use);
  if (!tables.empty())
    return "the table of " + join({tables.begin(), tables.end()}, " and of ") + " is broken";
  return whole && !sound ? "its record of which pages are in use is broken" : "";
}

}  // namespace

std::set<std::string> damaged_tables(Database& db, StoreUse use) {
  return failing_tables(db, [&](const std::string& table) {
    const bool unread = use == StoreUse::no_samples && (table == "samples" || table == "extremes");
    return unread || passes_sqlite_check(db, table);
  });
}

void require_sound_structure(Database& db, StoreUse use) {
  if (const std::string fault = structure_fault(db, use); !fault.empty())
    throw StoreDamaged(db.file(), fault);
}

std::set<std::int64_t> runs_with_rows_missing(Database& db) {
  std::set<std::int64_t> runs;
  const auto compare = [&](std::string_view expected, std::string_view counted) {
    for (auto row = db.query(expected); row.next();) {
      try {
        if (db.integer(counted, row.integer(1)) < row.integer(2)) runs.insert(row.integer(0));
      } catch (const StoreDamaged&) {
        runs.insert(row.integer(0));
      }
    }
  };
  // A broken page can show one row twice in place of another.
  compare("SELECT run, id, points FROM reductions",
          "SELECT count(DISTINCT number + 0) FROM points WHERE reduction = ?1 AND +reduction = ?1");
  compare("SELECT id, id, samples FROM runs", "SELECT count(*) FROM samples WHERE run = ?1 AND +run = ?1");
  return runs;
}

std::vector<std::string> store_faults(Database& db) {
  const Transaction one_view(db, Transaction::Kind::read);
  std::vector<std::string> faults;
  if (const auto pages = damaged_pages(db); !pages.empty()) {
    faults.push_back(pages.size() == 1 ? fmt::format("page {} fails its checksum", pages.front())
                                       : fmt::format("{} pages fail their checksums", pages.size()));
  }
  if (std::string fault = structure_fault(db, StoreUse::anything); !fault.empty())
    faults.push_back(std::move(fault));
  if (!faults.empty()) return faults;
  if (const auto runs = runs_with_rows_missing(db); !runs.empty()) {
    faults.push_back("points or samples are missing from run " + format_ranges({runs.begin(), runs.end()}));
  }
  return faults;
}

}  // namespace knudsen
