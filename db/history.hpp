// A channel's samples thinned for drawing. Each stretch of time keeps its lowest and highest, so no spike is
// lost.
#pragma once

#include <map>

#include "db/samples.hpp"

namespace knudsen {

/// At most 2 · `stretches` samples, in order of time. The span must be finite.
Series thinned_samples(Database& db, RunId run, std::string_view channel, TimeSpan span, int stretches);

struct Extremes {
  double low_time;
  double low;
  double high_time;
  double high;

  void add(double time, double value);
};

/// Keeps the `extremes` table up to date with the samples being appended.
class MinuteExtremes {
 public:
  void add(std::int64_t channel, double time, double value);
  void store(Database& db, RunId run) const;

 private:
  using Key = std::pair<std::int64_t, std::int64_t>;  // channel, minute
  std::map<Key, Extremes> minutes_;
  std::map<Key, Extremes>::iterator latest_ = minutes_.end();
};

}  // namespace knudsen
