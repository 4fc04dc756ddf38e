#include "db/spool/recover.hpp"

#include <fstream>

#include "base/clock.hpp"
#include "db/campaigns.hpp"
#include "db/spool/spool.hpp"
#include "db/store.hpp"

namespace knudsen {
namespace {

void merge_left_spool(Database& db, const LiveFolder& folder) {
  try {
    Spool spool(folder.spool);
    Run current;
    while (!spool.empty()) spool.merge_some(db, current);
  } catch (const ForeignSpool&) {
    // The store was replaced after the crash. The samples are kept, but not under another run's name.
    std::filesystem::rename(folder.spool, folder.path / ("unmatched-spool-" + utc_now()));
  }
}

void mark_interrupted(Database& db, const LiveFolder& folder) {
  std::string reason;
  std::getline(std::ifstream(folder.cause_of_death), reason);
  if (reason.empty()) reason = "the program was killed, or this is a copy made during the run";
  for (const RunId run : running_runs(db)) set_status(db, run, RunStatus::interrupted, reason);
}

}  // namespace

void clear_up_after_crash(Database& db, const LiveLock& lock) {
  // First, so that it is done even if the disk has no room for the spool; then for the runs in that.
  mark_interrupted(db, lock.folder());
  merge_left_spool(db, lock.folder());
  mark_interrupted(db, lock.folder());
  std::filesystem::remove(lock.folder().cause_of_death);
}

void recover(Database& db) {
  try {
    if (is_live(db.file())) return;
    Database own(db.file(), Database::Access::write);
    own.set_busy_timeout(std::chrono::milliseconds(0));
    prepare_for_writing(own);
    if (!std::filesystem::exists(LiveFolder(db.file()).path) && running_runs(own).empty()) return;
    if (const auto lock = LiveLock::attempt(db.file())) clear_up_after_crash(own, *lock);
  } catch (const std::exception&) {
    return;  // locked or read-only: a later command will do it
  }
}

}  // namespace knudsen
