#pragma once

#include "app/output/snapshot_output.hpp"
#include "base/clock.hpp"
#include "daq/bench/monitor.hpp"

namespace knudsen {

/// On a terminal, a table that is redrawn in place. Anywhere else, a header and then one line a reading.
class MonitorView {
 public:
  explicit MonitorView(const Rig& rig);

  /// `elapsed` is in s.
  void show(const Snapshot& snapshot, const Drifts& drifts, double elapsed);
  /// A line on stderr that the next table does not overwrite.
  void interject(std::string_view line);

 private:
  void redraw(const Snapshot& snapshot, const Drifts& drifts, double elapsed);
  void append(const Snapshot& snapshot, const Drifts& drifts, double elapsed);

  std::vector<Display> displays_;
  bool simulated_;
  bool terminal_;
  std::size_t lines_shown_ = 0;
  Clock wall_;
  double next_redraw_ = 0;
};

}  // namespace knudsen
