#include "db/run_copy.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/json.hpp"
#include "base/text.hpp"
#include "db/campaigns.hpp"
#include "db/points.hpp"

namespace knudsen {
namespace {

/// Copies rows as they are, but for the columns that hold another row's id.
class RowCopier {
 public:
  RowCopier(Database& from, Database& to) : from_(from), to_(to) {}

  /// The new ids for the columns of this name.
  IdMap& ids(const std::string& column) { return ids_[column]; }

  /// The rows whose `key` is `id`. Gives the id of the last one written.
  std::int64_t copy(std::string_view table, std::string_view key, std::int64_t id) {
    auto row = from_.query(fmt::format("SELECT * FROM {} WHERE {} = ?", table, key), id);
    std::vector<const IdMap*> new_ids;
    for (int column = 0; column < row.columns(); ++column) {
      const auto found = ids_.find(row.column_name(column));
      new_ids.push_back(found == ids_.end() ? nullptr : &found->second);
    }
    const std::string sql = fmt::format("INSERT INTO {} VALUES ({})", table,
                                        join(std::vector<std::string>(new_ids.size(), "?"), ","));
    while (row.next()) {
      auto insert = to_.query(sql);
      for (int column = 0; const IdMap* const map : new_ids) {
        if (map == nullptr) {
          insert.bind_column(column + 1, row, column);
        } else if (const auto found = map->find(row.integer(column)); found != map->end()) {
          insert.bind(column + 1, found->second);
        }
        ++column;
      }
      insert.next();
    }
    return to_.last_insert_id();
  }

 private:
  Database& from_;
  Database& to_;
  // An id that is not listed becomes NULL, for which SQLite gives a row a new id of its own.
  std::map<std::string, IdMap, std::less<>> ids_{{"id", {}}, {"reduction", {}}};
};

IdMap pair_records(Database& from, RunId run, Database& to, RunId twin, RowKind kind) {
  // Each store keeps its own account of where a run came from.
  constexpr std::array queries{
      "SELECT id, json_array(utc, text) FROM notes WHERE run = ? ORDER BY id",
      "SELECT id, json_array(utc, time, kind, message) FROM events WHERE run = ? AND kind <> 'merge' ORDER "
      "BY id",
      "SELECT id, json_array(utc, version, model, alpha, u_alpha, u_total, points) FROM fits WHERE run = ? "
      "ORDER BY id"};
  const char* const sql = queries.at(static_cast<std::size_t>(kind));
  return pair_rows(from.query(sql, run), to.query(sql, twin));
}

void copy_channels(RowCopier& rows, Database& from, Database& to) {
  constexpr std::string_view names = "SELECT id, name FROM channels ORDER BY id";
  IdMap& channels = rows.ids("channel") = pair_rows(from.query(names), to.query(names));
  for (auto& [channel, twin] : channels) {
    if (twin == 0) twin = rows.copy("channels", "id", channel);
  }
}

RunId add_run_row(RowCopier& rows, Database& to, const Run& run) {
  if (run.campaign) {
    // A campaign that was resumed in each store goes on as two.
    std::int64_t& campaign = rows.ids("campaign")[*run.campaign];
    if (campaign == 0 || find_campaign_run(to, campaign, run.position)) {
      campaign = rows.copy("campaigns", "id", *run.campaign);
    }
  }
  return rows.copy("runs", "id", run.id);
}

void copy_reductions(RowCopier& rows, Database& from, RunId run, Database& to, RunId twin) {
  constexpr std::string_view contents =
      "SELECT id, json_array(provisional, (SELECT setup FROM reduction_setups WHERE reduction = id), "
      "(SELECT group_concat(json_array(number, p, q, t_hot, t_cold, u_q)) FROM points WHERE reduction = id)) "
      "FROM reductions WHERE run = ? ORDER BY id";
  for (const auto& [reduction, held] : pair_rows(from.query(contents, run), to.query(contents, twin))) {
    rows.ids("reduction")[reduction] = held != 0 ? held : rows.copy("reductions", "id", reduction);
    if (held != 0) continue;
    for (const char* table : {"points", "reduction_setups"}) rows.copy(table, "reduction", reduction);
  }
}

/// All but the fits.
void copy_run_contents(RowCopier& rows, Database& from, const Run& run, Database& to, RunId twin) {
  for (const char* table :
       {"samples", "extremes", "windows", "instruments", "run_setups", "exclusions", "amendments", "voids"}) {
    to.execute(fmt::format("DELETE FROM {} WHERE run = ?", table), twin);
    rows.copy(table, "run", run.id);
  }
  for (const auto event : missing_records(from, run.id, to, twin, RowKind::events))
    rows.copy("events", "id", event);
  copy_notes(from, run.id, to, twin);
  copy_reductions(rows, from, run.id, to, twin);
  if (run.reduction != 0) set_latest_reduction(to, twin, rows.ids("reduction").at(run.reduction));
  to.execute("UPDATE runs SET status = ?, reason = ?, ended = ?, samples = ? WHERE id = ?",
             status_name(run.status), run.reason, run.ended, run.samples, twin);
}

/// The last fit of a global one names the others, and their runs. Without them it stands as a plain fit.
void renumber_global_fit(Database& to, std::int64_t fit, const IdMap& fits, const IdMap& runs) {
  auto row = to.query("SELECT options, result FROM fits WHERE id = ? AND options LIKE '%\"global\"%'", fit);
  if (!row.next()) return;
  Json options = Json::parse(row.text(0));
  Json result = Json::parse(row.text(1));
  if (!options.contains("global")) return;
  Json& members = options.at("global");
  if (std::all_of(members.begin(), members.end(), [&](const Json& id) { return fits.contains(id); })) {
    for (Json& id : members) id = fits.at(id);
    for (Json& member : result.at("global").at("runs")) member["run"] = runs.at(member.at("run"));
  } else {
    options.erase("global");
    result.erase("global");
  }
  to.execute("UPDATE fits SET options = ?, result = ? WHERE id = ?", json_text(options), json_text(result),
             fit);
}

}  // namespace

IdMap pair_rows(Statement from, Statement to) {
  std::multimap<std::string, std::int64_t, std::less<>> unpaired;
  while (to.next()) unpaired.emplace(to.text(1), to.integer(0));
  IdMap pairs;
  while (from.next()) {
    std::int64_t& twin = pairs[from.integer(0)];
    const auto first = unpaired.lower_bound(from.text(1));
    if (first == unpaired.end() || first->first != from.text(1)) continue;
    twin = first->second;
    unpaired.erase(first);
  }
  return pairs;
}

std::vector<std::int64_t> missing_records(Database& from, RunId run, Database& to, RunId twin, RowKind kind) {
  std::vector<std::int64_t> missing;
  for (const auto& [id, held] : pair_records(from, run, to, twin, kind)) {
    if (held == 0) missing.push_back(id);
  }
  return missing;
}

void copy_notes(Database& from, RunId run, Database& to, RunId twin) {
  RowCopier rows(from, to);
  rows.ids("run")[run] = twin;
  for (const auto note : missing_records(from, run, to, twin, RowKind::notes)) rows.copy("notes", "id", note);
}

void copy_runs(Database& from, Database& to, IdMap& runs, const IdMap& campaigns) {
  const Transaction one_view(from, Transaction::Kind::read);
  Transaction transaction(to);
  RowCopier rows(from, to);
  rows.ids("campaign") = campaigns;
  copy_channels(rows, from, to);
  IdMap fits;
  for (auto& [id, twin] : runs) {
    const Run run = load_run(from, id);
    if (twin == 0) twin = add_run_row(rows, to, run);
    rows.ids("run")[id] = twin;
    copy_run_contents(rows, from, run, to, twin);
    fits.merge(pair_records(from, id, to, twin, RowKind::fits));
  }
  // In their order across the runs, since a global fit names earlier ones.
  for (auto& [fit, twin] : fits) {
    if (twin != 0) continue;
    twin = rows.copy("fits", "id", fit);
    renumber_global_fit(to, twin, fits, runs);
  }
  for (const auto& [id, twin] : runs) {
    const auto fit = fits.find(from.integer("SELECT fit FROM format_1_fits WHERE run = ?", id));
    if (fit != fits.end()) to.execute("INSERT OR IGNORE INTO format_1_fits VALUES (?,?)", twin, fit->second);
  }
  transaction.commit();
}

}  // namespace knudsen
