#include "db/spool/recover.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <chrono>
#include <fstream>
#include <optional>
#include <system_error>
#include <thread>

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

/// Commands that start together recover in turn, or one would take another's hold on the live lock for a
/// recording. The turn is a lock on the folder that holds the store. Nothing if that cannot be had.
std::optional<SideFile> await_turn_to_recover(const LiveFolder& folder) {
  try {
    SideFile turn(folder.path.parent_path(), O_RDONLY | O_DIRECTORY);
    for (int attempt = 0; attempt < 500; ++attempt) {
      if (turn.try_lock(LOCK_EX)) return turn;
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
  } catch (const std::system_error&) {
    return std::nullopt;  // as on some network drives
  }
  return std::nullopt;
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
    const LiveFolder folder(db.file());
    Database own(db.file(), Database::Access::write);
    own.set_busy_timeout(std::chrono::milliseconds(500));  // long enough for other commands' reads
    const auto is_tidy = [&] { return !std::filesystem::exists(folder.path) && running_runs(own).empty(); };
    if (is_tidy()) return;
    const auto turn = await_turn_to_recover(folder);
    if (is_live(db.file()) || is_tidy()) return;
    prepare_for_writing(own);
    if (const auto lock = LiveLock::attempt(db.file())) clear_up_after_crash(own, *lock);
  } catch (const std::exception&) {
    return;  // locked or read-only: a later command will do it
  }
}

}  // namespace knudsen
