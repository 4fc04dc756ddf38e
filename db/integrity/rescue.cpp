#include "db/integrity/rescue.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <fstream>

#include "base/scratch_folder.hpp"
#include "base/text.hpp"
#include "db/format_1_fits.hpp"
#include "db/integrity/backup.hpp"
#include "db/integrity/checksums.hpp"
#include "db/integrity/page.hpp"
#include "db/integrity/verify.hpp"
#include "db/run_copy.hpp"

namespace knudsen {
namespace {

/// Gives the number of pages that it mended.
int copy_and_mend(const std::filesystem::path& from, const std::filesystem::path& to) {
  std::ifstream in(from, std::ios::binary);
  std::ofstream out(to, std::ios::binary);
  int mended = 0;
  bool has_trailers = false;
  for (Page page; in.read(reinterpret_cast<char*>(page.bytes.data()), page_size) || in.gcount() > 0;
       ++page.number) {
    if ((page.number == 1 || has_trailers) && !trailer_matches(page) && mend_one_byte(page)) ++mended;
    if (page.number == 1) has_trailers = trailers_are_current(page);
    out.write(reinterpret_cast<const char*>(page.bytes.data()), in.gcount());
  }
  if (in.bad() || !out.flush()) {
    throw std::system_error(errno, std::generic_category(), "cannot copy " + from.string());
  }
  return mended;
}

/// Row by row, so that those before a damaged one are kept. False if there was one.
bool insert_readable_rows(Statement rows, Database& to, std::string_view table) {
  const std::vector<std::string> marks(static_cast<std::size_t>(rows.columns()), "?");
  const std::string sql = fmt::format("INSERT INTO {} VALUES ({})", table, join(marks, ","));
  try {
    while (rows.next()) {
      auto insert = to.query(sql);
      for (int column = 0; column < rows.columns(); ++column) insert.bind_column(column + 1, rows, column);
      insert.next();
    }
    return true;
  } catch (const StoreDamaged&) {
    return false;
  }
}

/// No α is computed from these tables, so damage to them need cost no run. Each is hidden behind a
/// temporary table of the same name, with what can be read of it.
void stand_in_for_side_tables(Database& db, std::set<std::string>& damaged, Rescue& rescue) {
  for (const std::string table : {"notes", "events", "instruments", "extremes", "fits", "format_1_fits"}) {
    if (damaged.erase(table) == 0) continue;
    db.execute_script(fmt::format("CREATE TEMP TABLE {0} AS SELECT * FROM main.{0} WHERE 0", table));
    // A fit that no checksum vouches for is better made again.
    if (table != "fits" || has_checksums(db)) {
      insert_readable_rows(db.query("SELECT * FROM main." + table), db, "temp." + table);
    }
    rescue.remarks.push_back(
        fmt::format("the table of {} is damaged, so some of them may be missing", table));
  }
}

/// From both ends and from a second table, as the list itself may be damaged.
std::set<RunId> traces_of_runs(Database& db) {
  std::set<RunId> runs;
  for (const char* sql : {"SELECT id FROM runs NOT INDEXED", "SELECT id FROM runs ORDER BY id DESC",
                          "SELECT run FROM reductions NOT INDEXED"}) {
    try {
      for (auto row = db.query(sql); row.next();) runs.insert(row.integer(0));
    } catch (const StoreError&) {
      continue;
    }
  }
  return runs;
}

/// With checksums, a run that can be read is sound. Without them, only the points and the samples have counts
/// that show which runs the damage to their table has reached.
void find_runs_beyond_proof(Database& db, std::set<std::string> damaged, Rescue& rescue) {
  if (has_checksums(db)) damaged.clear();
  std::erase_if(damaged, [](const std::string& table) { return table == "points" || table == "samples"; });
  if (!damaged.empty()) {
    for (const RunId run : traces_of_runs(db)) {
      rescue.damaged[run] =
          fmt::format("the table of {} is broken, and may have held rows of it", *damaged.begin());
    }
    return;
  }
  try {
    for (const RunId run : runs_with_rows_missing(db)) rescue.damaged[run] = "points or samples are lost";
  } catch (const StoreDamaged&) {
    if (!has_checksums(db)) throw;
  }
}

/// Their own rows go first, so that the runs keep the numbers that people know them by.
void copy_under_own_numbers(Database& from, Database& to, std::span<const RunId> runs) {
  IdMap numbers;
  for (const RunId run : runs) {
    const auto campaign = load_run(from, run).campaign;
    if (campaign && to.integer("SELECT count(*) FROM campaigns WHERE id = ?", *campaign) == 0) {
      insert_readable_rows(from.query("SELECT * FROM campaigns WHERE id = ?", *campaign), to, "campaigns");
    }
    insert_readable_rows(from.query("SELECT * FROM runs WHERE id = ?", run), to, "runs");
    numbers[run] = run;
  }
  copy_runs(from, to, numbers);
}

void try_each_run(Database& from, Database& to, Rescue& rescue) {
  for (const RunId run : traces_of_runs(from)) {
    if (rescue.damaged.contains(run)) continue;
    try {
      const Transaction never_committed(to);
      copy_under_own_numbers(from, to, {&run, 1});
      rescue.sound.push_back(run);
    } catch (const StoreFull&) {
      throw;
    } catch (const std::exception&) {
      rescue.damaged[run] = "it cannot be read whole";
    }
  }
}

Rescue sort_runs(Database& from, Database& to) {
  Rescue rescue;
  from.execute_script("PRAGMA writable_schema = ON");  // with which SQLite opens a file that was cut short
  std::set<std::string> damaged = damaged_tables(from);
  stand_in_for_side_tables(from, damaged, rescue);
  find_runs_beyond_proof(from, damaged, rescue);
  if (from.integer("PRAGMA user_version") == 1) {
    // Not by migrate(), whose one transaction would fail as a whole.
    from.execute_script(std::string(schema_steps()[1]));
    keep_setups_of_format_1_fits(from);
  }
  try_each_run(from, to, rescue);
  return rescue;
}

}  // namespace

Rescue rescue_runs(const std::filesystem::path& store,
                   const std::optional<std::filesystem::path>& new_store) {
  const ScratchFolder scratch(new_store ? std::filesystem::absolute(*new_store).parent_path()
                                        : std::filesystem::temp_directory_path());
  const int mended = copy_and_mend(store, scratch.path + "/from.db");
  Database from(scratch.path + "/from.db", Database::Access::write);
  Database to = open_store(scratch.path + "/to.db", IfMissing::create);
  Rescue rescue;
  try {
    rescue = sort_runs(from, to);
  } catch (const StoreFull&) {
    throw;
  } catch (const StoreError&) {
    throw StoreDamaged(store, "its tables cannot be read");
  }
  if (mended > 0) {
    rescue.remarks.push_back(fmt::format("{} with a single wrong byte can be mended from the checksums",
                                         mended == 1 ? "a page" : fmt::format("{} pages, each", mended)));
  }
  if (!new_store || rescue.sound.empty()) return rescue;

  Transaction transaction(to);
  copy_under_own_numbers(from, to, rescue.sound);
  insert_readable_rows(from.query("SELECT NULL, run, utc, time, kind, message FROM events WHERE run IS NULL"),
                       to, "events");
  transaction.commit();
  back_up(to, *new_store);
  return rescue;
}

}  // namespace knudsen
