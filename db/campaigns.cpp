#include "db/campaigns.hpp"

#include "base/clock.hpp"

namespace knudsen {
namespace {

std::vector<RunId> collect_run_ids(Statement rows) {
  std::vector<RunId> ids;
  while (rows.next()) ids.push_back(rows.integer(0));
  return ids;
}

}  // namespace

CampaignId insert_campaign(Database& db, std::string_view plan, std::string_view rig_path) {
  db.execute("INSERT INTO campaigns (created, plan, rig_path) VALUES (?, ?, ?)", utc_now(), plan, rig_path);
  return db.last_insert_id();
}

std::string campaign_rig_path(Database& db, CampaignId campaign) {
  Statement row = db.query("SELECT rig_path FROM campaigns WHERE id = ?", campaign);
  return row.next() ? std::string(row.text(0)) : std::string();
}

std::vector<RunId> campaign_runs(Database& db, CampaignId campaign) {
  return collect_run_ids(db.query("SELECT id FROM runs WHERE campaign = ? ORDER BY position", campaign));
}

std::optional<RunId> find_campaign_run(Database& db, CampaignId campaign, int position) {
  Statement row = db.query("SELECT id FROM runs WHERE campaign = ? AND position = ?", campaign, position);
  if (!row.next()) return std::nullopt;
  return row.integer(0);
}

std::optional<RunId> latest_campaign_run(Database& db) {
  Statement row = db.query(
      "SELECT id FROM runs WHERE campaign IS NOT NULL ORDER BY status = 'running' DESC, ended DESC, id DESC "
      "LIMIT 1");
  if (!row.next()) return std::nullopt;
  return row.integer(0);
}

std::vector<RunId> running_runs(Database& db) {
  return collect_run_ids(db.query("SELECT id FROM runs WHERE status = 'running'"));
}

double seconds_since_start(Database& db, RunId run) {
  Statement row =
      db.query("SELECT (julianday('now') - julianday(started)) * 86400 FROM runs WHERE id = ?", run);
  return row.next() ? row.real(0) : 0;
}

bool has_event(Database& db, RunId run, const Event& event) {
  return db
      .query("SELECT 1 FROM events WHERE run = ? AND time = ? AND kind = ? AND message = ?", run, event.time,
             event.kind, event.message)
      .next();
}

}  // namespace knudsen
