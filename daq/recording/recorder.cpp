#include "daq/recording/recorder.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "base/clock.hpp"
#include "db/store.hpp"

namespace knudsen {
namespace {

// A period, three waits for a lock (to look, to begin and to commit) and a write must fit into one second.
constexpr std::chrono::milliseconds recorder_period{350};
constexpr std::chrono::milliseconds recorder_busy_timeout{80};

// Room for the last samples and the reason for stopping, should the disk fill.
void reserve_disk_space(const std::filesystem::path& file) {
  try {
    SideFile(file, O_WRONLY | O_CREAT).write(std::string(std::size_t{512} * 1024, 'r'));
  } catch (const std::system_error&) {
    std::error_code ignored;
    std::filesystem::remove(file, ignored);
  }
}

Database with_short_busy_timeout(Database db) {
  db.set_busy_timeout(recorder_busy_timeout);
  return db;
}

}  // namespace

Recorder::Recorder(Database db, const LiveLock& lock, RunId run)
    : current_(load_run(db, run)),
      db_(with_short_busy_timeout(std::move(db))),
      folder_(lock.folder()),
      spool_(folder_.spool),
      store_(db_.file()),
      current_id_(run),
      current_position_(current_.position),
      ticker_(recorder_period, [this] { flush(); }) {
  reserve_disk_space(folder_.reserve);
}

void Recorder::write(Record record) {
  if (auto* event = std::get_if<Event>(&record); event != nullptr && event->utc.empty())
    event->utc = utc_now();
  const std::lock_guard lock(mutex_);
  queue_.push_back(std::move(record));
}

void Recorder::check() const {
  const std::lock_guard lock(mutex_);
  if (!failure_.empty()) throw StoreError(failure_);
}

std::filesystem::path Recorder::store() const {
  const std::lock_guard lock(mutex_);
  return store_;
}

RunId Recorder::run_at(int position) const {
  const std::lock_guard lock(mutex_);
  return position == current_position_ ? current_id_ : 0;
}

bool Recorder::flush() {
  const std::lock_guard disk(disk_mutex_);
  bool progress = advance();
  while (progress && !spool_.empty()) progress = advance();

  const std::lock_guard lock(mutex_);
  current_id_ = current_.id;
  current_position_ = current_.position;
  return spool_.empty() && queue_.empty();
}

void Recorder::flush_without_samples() {
  if (flush()) return;
  {
    const std::scoped_lock lock(disk_mutex_, mutex_);
    std::erase_if(queue_,
                  [](const Record& record) { return std::holds_alternative<std::vector<Sample>>(record); });
  }
  flush();
}

std::vector<Record> Recorder::take_queue() {
  const std::lock_guard lock(mutex_);
  return std::exchange(queue_, {});
}

/// False if nothing may be written now.
bool Recorder::find_store() {
  if (store_lost_) return false;
  try {
    const std::string accident = watch_.accident(db_, current_, recorder_busy_timeout);
    if (!accident.empty()) leave_lost_store(accident);
    return !store_lost_;
  } catch (const StoreBusy&) {
    return false;
  }
}

void Recorder::leave_lost_store(const std::string& accident) {
  const std::string lost = db_.file();
  std::string whereabouts =
      fmt::format("no copy could be saved, and the latest samples wait in {}", folder_.spool.string());
  store_lost_ = true;
  if (const auto saved = watch_.save(db_)) {
    whereabouts =
        fmt::format("its runs, with every sample, are saved in {}; give that as --db", saved->string());
    try {
      db_ = with_short_busy_timeout(open_store(*saved));
      store_lost_ = false;
    } catch (const std::runtime_error& error) {
      whereabouts = fmt::format("the latest samples wait in {}, and the others in {}", folder_.spool.string(),
                                error.what());
    }
  }
  const std::lock_guard lock(mutex_);
  store_ = store_lost_ ? std::filesystem::path() : db_.file();
  failure_ = fmt::format("{} {} during the run; {}", lost, accident, whereabouts);
}

bool Recorder::store_directly(const std::vector<Record>& batch) {
  if (batch.empty()) return true;
  try {
    Run run = current_;
    Transaction transaction(db_);
    for (const Record& record : batch) store_record(db_, run, record);
    transaction.commit();
    current_ = std::move(run);
    watch_.follow(batch, current_);
    return true;
  } catch (const std::exception& error) {
    note_failure(error);
    return false;
  }
}

// New records go behind those in the spool, so the store always gets them in order.
bool Recorder::advance() {
  std::vector<Record> batch = take_queue();
  const bool behind = !spool_.empty();
  const bool found = find_store();
  if (!behind && found && store_directly(batch)) return true;
  try {
    spool_.append(current_, batch);
  } catch (const std::exception& error) {
    note_failure(error);
    const std::lock_guard lock(mutex_);
    queue_.insert(queue_.begin(), batch.begin(), batch.end());
  }
  if (!behind || !found) return false;
  try {
    const std::vector<Record> merged = spool_.merge_some(db_, current_);
    watch_.follow(merged, current_);
    return true;
  } catch (const std::exception& error) {
    note_failure(error);
    return false;
  }
}

void Recorder::note_failure(const std::exception& error) {
  if (dynamic_cast<const StoreBusy*>(&error) != nullptr) return;
  find_store();  // its loss may be the cause, and is then the failure to report
  const bool full = dynamic_cast<const StoreFull*>(&error) != nullptr;
  if (full) watch_.drop_spare();
  std::error_code ignored;
  std::filesystem::remove(folder_.reserve, ignored);
  const std::lock_guard lock(mutex_);
  if (!failure_.empty()) return;
  // SQLite often reports a full disk as a bare I/O error.
  failure_ = error.what();
  if (!full && dynamic_cast<const StoreDamaged*>(&error) == nullptr)
    failure_ += "; if the disk is full, free some space";
}

}  // namespace knudsen
