#include "db/samples.hpp"

#include "base/text.hpp"
#include "db/history.hpp"

namespace knudsen {
namespace {

std::int64_t channel_id(Database& db, std::string_view name) {
  if (auto row = db.query("SELECT id FROM channels WHERE name = ?", name); row.next()) return row.integer(0);
  db.execute("INSERT INTO channels (name) VALUES (?)", name);
  return db.last_insert_id();
}

/// ?1 is the run; each row then takes channel, time, value and raw.
std::string insert_samples_sql(std::size_t rows) {
  return "INSERT OR IGNORE INTO samples VALUES " + join(std::vector<std::string>(rows, "(?1,?,?,?,?)"), ",");
}

}  // namespace

void append_samples(Database& db, RunId run, std::span<const Sample> samples) {
  // Many rows to a statement keep SQLite's cursor in place, which halves the time of a large import.
  constexpr std::size_t batch = 64;
  static const std::string insert_batch = insert_samples_sql(batch);
  static const std::string insert_one = insert_samples_sql(1);

  Transaction transaction(db);
  std::map<std::string_view, std::int64_t> ids;
  std::int64_t added = 0;
  MinuteExtremes extremes;
  while (!samples.empty()) {
    const std::size_t rows = samples.size() >= batch ? batch : 1;
    auto insert = db.query(rows == batch ? insert_batch : insert_one, run);
    int position = 1;
    for (const auto& sample : samples.first(rows)) {
      auto [id, is_new] = ids.try_emplace(sample.channel);
      if (is_new) id->second = channel_id(db, sample.channel);
      extremes.add(id->second, sample.time, sample.value);
      insert.bind(++position, id->second);
      insert.bind(++position, sample.time);
      insert.bind(++position, sample.value);
      insert.bind(++position, sample.raw == sample.value ? std::nullopt : std::optional(sample.raw));
    }
    insert.next();
    added += db.changed_rows();
    samples = samples.subspan(rows);
  }
  extremes.store(db, run);
  db.execute("UPDATE runs SET samples = samples + ? WHERE id = ?", added, run);
  transaction.commit();
}

std::vector<std::string> sampled_channels(Database& db, RunId run) {
  std::vector<std::string> names;
  auto row = db.query(
      "SELECT name FROM channels "
      "WHERE EXISTS (SELECT 1 FROM samples WHERE run = ? AND channel = channels.id) ORDER BY id",
      run);
  while (row.next()) names.emplace_back(row.text(0));
  return names;
}

double last_sample_time(Database& db, RunId run) {
  auto row = db.query(
      "SELECT max((SELECT max(time) FROM samples WHERE run = ? AND channel = channels.id)) FROM channels",
      run);
  row.next();
  return row.real(0);
}

void visit_samples(Database& db, RunId run, std::string_view channel, TimeSpan span,
                   const SampleVisitor& visit) {
  auto row = db.query(
      "SELECT time, value, coalesce(raw, value) FROM samples WHERE run = ? "
      "AND channel = (SELECT id FROM channels WHERE name = ?) AND time BETWEEN ? AND ? ORDER BY time",
      run, channel, span.start, span.end);
  while (row.next()) visit(row.real(0), row.real(1), row.real(2));
}

void add_window(Database& db, RunId run, const Window& window) {
  db.execute("INSERT OR IGNORE INTO windows VALUES (?,?,?,?,?,?,?,?,?)", run,
             window.kind == Window::Kind::baseline ? "baseline" : "point", window.index, window.start,
             window.end, window.target_pressure, window.direction, window.settled, window.segment);
}

std::vector<Window> load_windows(Database& db, RunId run) {
  std::vector<Window> windows;
  auto row = db.query(
      "SELECT kind, number, start, stop, target_pressure, direction, settled, segment FROM windows "
      "WHERE run = ? ORDER BY start",
      run);
  while (row.next()) {
    windows.push_back({.kind = row.text(0) == "baseline" ? Window::Kind::baseline : Window::Kind::point,
                       .index = static_cast<int>(row.integer(1)),
                       .start = row.real(2),
                       .end = row.real(3),
                       .target_pressure = row.real(4),
                       .direction = static_cast<int>(row.integer(5)),
                       .settled = row.integer(6) != 0,
                       .segment = static_cast<int>(row.integer(7))});
  }
  return windows;
}

}  // namespace knudsen
