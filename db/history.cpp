#include "db/history.hpp"

#include <algorithm>
#include <cmath>

namespace knudsen {
namespace {

constexpr double seconds_per_minute = 60;

std::int64_t minute_of(double time) { return std::llround(std::floor(time / seconds_per_minute)); }

void visit_extremes(Database& db, RunId run, std::string_view channel, TimeSpan span,
                    const SampleVisitor& visit) {
  auto row = db.query(
      "SELECT low_time, low, high_time, high FROM extremes WHERE run = ? "
      "AND channel = (SELECT id FROM channels WHERE name = ?) AND minute BETWEEN ? AND ?",
      run, channel, minute_of(span.start), minute_of(span.end));
  while (row.next()) {
    for (const int column : {0, 2}) {
      const double time = row.real(column);
      if (time >= span.start && time <= span.end) visit(time, row.real(column + 1), 0);
    }
  }
}

}  // namespace

void Extremes::add(double time, double value) {
  if (value < low) std::tie(low_time, low) = std::pair(time, value);
  if (value > high) std::tie(high_time, high) = std::pair(time, value);
}

void MinuteExtremes::add(std::int64_t channel, double time, double value) {
  const Key key{channel, minute_of(time)};
  if (latest_ == minutes_.end() || latest_->first != key) {
    latest_ = minutes_.try_emplace(key, Extremes{time, value, time, value}).first;
  }
  latest_->second.add(time, value);
}

void MinuteExtremes::store(Database& db, RunId run) const {
  for (const auto& [key, extremes] : minutes_) {
    db.execute(
        "INSERT INTO extremes VALUES (?1,?2,?3,?4,?5,?6,?7) ON CONFLICT (run, channel, minute) DO UPDATE SET "
        "low_time = iif(?5 < low, ?4, low_time), low = min(low, ?5), "
        "high_time = iif(?7 > high, ?6, high_time), high = max(high, ?7)",
        run, key.first, key.second, extremes.low_time, extremes.low, extremes.high_time, extremes.high);
  }
}

Series thinned_samples(Database& db, RunId run, std::string_view channel, TimeSpan span, int stretches) {
  const double width = std::max((span.end - span.start) / stretches, 1e-9);
  std::map<int, Extremes> kept;
  const auto keep = [&](double time, double value, double /*raw*/) {
    const int stretch = std::min(static_cast<int>((time - span.start) / width), stretches - 1);
    kept.try_emplace(stretch, Extremes{time, value, time, value}).first->second.add(time, value);
  };
  // Once a stretch is half a minute long, the minutes' extremes draw the same picture.
  (width >= seconds_per_minute / 2 ? visit_extremes : visit_samples)(db, run, channel, span, keep);

  Series series;
  for (const auto& [stretch, extremes] : kept) {
    const std::map<double, double> in_order{{extremes.low_time, extremes.low},
                                            {extremes.high_time, extremes.high}};
    for (const auto& [time, value] : in_order) {
      series.time.push_back(time);
      series.value.push_back(value);
    }
  }
  return series;
}

}  // namespace knudsen
