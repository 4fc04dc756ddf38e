// Takes a run's records off the sampling thread, and makes them durable within a second of wall time:
// in the store, or in the spool while another process has the store locked.
#pragma once

#include <exception>
#include <utility>

#include "daq/recording/ticker.hpp"
#include "db/spool/live_folder.hpp"
#include "db/spool/spool.hpp"

namespace knudsen {

class Recorder {
 public:
  /// Records for `run`, which is in the store already. It takes the connection for its own thread.
  /// Call clear_up_after_crash (db/spool/recover.hpp) before that run is inserted.
  Recorder(Database db, const LiveLock& lock, RunId run);

  /// Never waits for the disk.
  void write(Record record);

  /// Throws once writing has failed for any reason but a lock, such as a full disk.
  void check() const;
  /// The id of the run at that position of the campaign, if it is the one now being stored; else 0.
  [[nodiscard]] RunId run_at(int position) const;

  /// Does now what the thread would. True if all that was written is in the store.
  bool flush();
  /// The last resort, when not even the spool has room: gives up the waiting samples, so that the
  /// reason for stopping may still fit.
  void flush_without_samples();

 private:
  std::vector<Record> take_queue();
  bool store_directly(const std::vector<Record>& batch);
  bool advance();
  void note_failure(const std::exception& error);

  std::mutex disk_mutex_;  // for the members down to spool_
  Run current_;
  Database db_;
  LiveFolder folder_;
  Spool spool_;

  mutable std::mutex mutex_;  // for those below; never held across I/O
  std::vector<Record> queue_;
  std::string failure_;
  RunId current_id_;
  int current_position_;

  Ticker ticker_;
};

}  // namespace knudsen
