#include "db/points.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/clock.hpp"
#include "base/error.hpp"
#include "db/notebook.hpp"

namespace knudsen {
namespace {

void drop_provisional_reductions(Database& db, RunId run) {
  const std::string unused =
      "(SELECT id FROM reductions WHERE run = ?1 AND provisional "
      "AND id NOT IN (SELECT reduction FROM fits WHERE run = ?1) "
      "AND id <> (SELECT reduction FROM runs WHERE id = ?1))";
  db.execute("DELETE FROM points WHERE reduction IN " + unused, run);
  db.execute("DELETE FROM reductions WHERE id IN " + unused, run);
}

bool is_plain(const Point& point) {
  return point == Point{.index = point.index,
                        .p = point.p,
                        .q = point.q,
                        .t_hot = point.t_hot,
                        .t_cold = point.t_cold,
                        .excluded = point.excluded};
}

void read_point_details(const Statement& row, Point& point) {
  point.u_p = row.optional_real(5);
  point.u_q = row.optional_real(6);
  if (!row.is_null(7)) point.gas = parse_composition(row.text(7));
  point.u_fraction = row.optional_real(8);
  point.voltage = row.optional_real(9);
  point.current = row.optional_real(10);
  point.baseline = row.optional_real(11);
  point.u_baseline = row.optional_real(12);
  point.u_zero = row.optional_real(13);
  point.transpiration = row.real(14);
  point.direction = static_cast<int>(row.integer(15));
  point.settled = row.integer(16) != 0;
}

void require_point(Database& db, RunId run, int point) {
  const ReductionId latest = load_run(db, run).reduction;
  if (!db.query("SELECT 1 FROM points WHERE reduction = ? AND number = ?", latest, point).next()) {
    throw InputError(
        fmt::format("run {0} has no point {1}; `knudsen show {0}` lists its points", run, point));
  }
}

}  // namespace

ReductionId add_reduction(Database& db, RunId run, std::span<const Point> points, bool provisional) {
  Transaction transaction(db);
  db.execute("INSERT INTO reductions VALUES (NULL,?,?,?,?,?)", run, utc_now(), provisional, points.size(),
             std::all_of(points.begin(), points.end(), is_plain));
  const ReductionId reduction = db.last_insert_id();
  for (const auto& point : points) {
    const auto gas = point.gas.empty() ? std::nullopt : std::optional(format_composition(point.gas, 17));
    db.execute("INSERT INTO points VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)", reduction, point.index,
               point.p, point.q, point.t_hot, point.t_cold, point.u_p, point.u_q, gas, point.u_fraction,
               point.voltage, point.current, point.baseline, point.u_baseline, point.u_zero,
               point.transpiration, point.direction, point.settled);
  }
  set_latest_reduction(db, run, reduction);
  drop_provisional_reductions(db, run);
  transaction.commit();
  return reduction;
}

void set_reduction_setup(Database& db, ReductionId reduction, const Setup& setup) {
  if (!setup.recorded) return;
  db.execute("INSERT INTO reduction_setups VALUES (?,?,?,?,?,?)", reduction, encode_setup(setup),
             format_composition(setup.gas, 17), setup.geometry.r_hot, setup.geometry.r_cold,
             setup.geometry.area);
}

std::string reduction_setup_text(Database& db, ReductionId reduction) {
  auto row = db.query("SELECT setup FROM reduction_setups WHERE reduction = ?", reduction);
  return row.next() ? std::string(row.text(0)) : std::string();
}

ReductionId copy_reduction(Database& db, ReductionId reduction, const Setup& setup) {
  db.execute(
      "INSERT INTO reductions SELECT NULL, run, utc, provisional, points, plain FROM reductions WHERE id = ?",
      reduction);
  const ReductionId copy = db.last_insert_id();
  db.execute(
      "INSERT INTO points SELECT ?, number, p, q, t_hot, t_cold, u_p, u_q, composition, u_fraction, voltage, "
      "current, baseline, u_baseline, u_zero, transpiration, direction, settled FROM points WHERE reduction "
      "= ?",
      copy, reduction);
  set_reduction_setup(db, copy, setup);
  return copy;
}

void set_latest_reduction(Database& db, RunId run, ReductionId reduction) {
  db.execute("UPDATE runs SET reduction = ? WHERE id = ?", reduction, run);
}

ReductionId first_reduction(Database& db, RunId run) {
  return db.integer("SELECT min(id) FROM reductions WHERE run = ?", run);
}

std::vector<Point> load_points(Database& db, RunId run, ReductionId reduction) {
  auto shape = db.query("SELECT points, plain FROM reductions WHERE id = ?", reduction);
  if (!shape.next()) return {};
  // Refitting many imported tables spends its time on reading columns, so the empty ones are skipped.
  const bool plain = shape.integer(1) != 0;
  auto row =
      db.query(plain ? "SELECT number, p, q, t_hot, t_cold FROM points WHERE reduction = ? ORDER BY number"
                     : "SELECT number, p, q, t_hot, t_cold, u_p, u_q, composition, u_fraction, voltage, "
                       "current, baseline, u_baseline, u_zero, transpiration, direction, settled FROM points "
                       "WHERE reduction = ? ORDER BY number",
               reduction);
  const auto exclusions = load_exclusions(db, run);
  std::vector<Point> points;
  points.reserve(static_cast<std::size_t>(shape.integer(0)));
  while (row.next()) {
    const int index = static_cast<int>(row.integer(0));
    points.push_back({.index = index,
                      .p = row.real(1),
                      .q = row.real(2),
                      .t_hot = row.real(3),
                      .t_cold = row.real(4),
                      .excluded = exclusions.contains(index)});
    if (!plain) read_point_details(row, points.back());
  }
  if (std::ssize(points) < shape.integer(0)) {
    throw StoreDamaged(db.file(),
                       fmt::format("run {} has lost some of its {} points", run, shape.integer(0)));
  }
  return points;
}

void exclude_point(Database& db, RunId run, int point, std::string_view reason) {
  Transaction transaction(db);
  require_point(db, run, point);
  db.execute("INSERT OR REPLACE INTO exclusions VALUES (?,?,?)", run, point, reason);
  add_event(db, run, {.kind = "exclusion", .message = fmt::format("point {} excluded: {}", point, reason)});
  transaction.commit();
}

void include_point(Database& db, RunId run, int point) {
  Transaction transaction(db);
  require_point(db, run, point);
  db.execute("DELETE FROM exclusions WHERE run = ? AND number = ?", run, point);
  if (db.changed_rows() > 0) {
    add_event(db, run, {.kind = "exclusion", .message = fmt::format("point {} included again", point)});
  }
  transaction.commit();
}

std::map<int, std::string> load_exclusions(Database& db, RunId run) {
  std::map<int, std::string> reasons;
  for (auto row = db.query("SELECT number, reason FROM exclusions WHERE run = ?", run); row.next();) {
    reasons.emplace(static_cast<int>(row.integer(0)), row.text(1));
  }
  return reasons;
}

}  // namespace knudsen
