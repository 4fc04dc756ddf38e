// Takes a run's records off the sampling thread, and makes them durable within a second of wall time:
// in the store, or in the spool while another process has the store locked. If the store is moved, deleted or
// overwritten, all that it held is saved under another name, and the recording goes on there.
#pragma once

#include <exception>
#include <utility>

#include "daq/recording/ticker.hpp"
#include "db/spool/live_folder.hpp"
#include "db/spool/spool.hpp"
#include "db/spool/store_watch.hpp"

namespace knudsen {

class Recorder {
 public:
  /// Records for `run`, which is in the store already. It takes the connection for its own thread.
  /// Call clear_up_after_crash (db/spool/recover.hpp) before that run is inserted.
  Recorder(Database db, const LiveLock& lock, RunId run);

  /// Never waits for the disk.
  void write(Record record);

  /// Throws once writing has failed for any reason but a lock, such as a full disk or the loss of the store.
  void check() const;
  /// The file that the records go to; empty if it is lost and none could take its place.
  [[nodiscard]] std::filesystem::path store() const;
  /// The id of the run at that position of the campaign, if it is the one now being stored; else 0.
  [[nodiscard]] RunId run_at(int position) const;

  /// Does now what the thread would. True if all that was written is in the store.
  bool flush();
  /// The last resort, when not even the spool has room: gives up the waiting samples, so that the
  /// reason for stopping may still fit.
  void flush_without_samples();

 private:
  std::vector<Record> take_queue();
  bool find_store();
  void leave_lost_store(const std::string& accident);
  bool store_directly(const std::vector<Record>& batch);
  bool advance();
  void note_failure(const std::exception& error);

  std::mutex disk_mutex_;  // for the members down to spool_
  Run current_;
  Database db_;
  StoreWatch watch_;
  bool store_lost_ = false;  // and nothing could be saved in its place
  LiveFolder folder_;
  Spool spool_;

  mutable std::mutex mutex_;  // for those below; never held across I/O
  std::vector<Record> queue_;
  std::string failure_;
  std::filesystem::path store_;
  RunId current_id_;
  int current_position_;

  Ticker ticker_;
};

}  // namespace knudsen
