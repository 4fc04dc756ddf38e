#include "db/spool/spool.hpp"

#include <fcntl.h>

#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr int spool_flags = O_RDWR | O_CREAT | O_APPEND;

// From `offset`: whole lines, or else the torn remainder that a crash left.
std::string next_spool_lines(const SideFile& file, std::size_t offset) {
  for (std::size_t limit = std::size_t{256} * 1024;; limit *= 2) {
    std::string bytes = file.read(offset, limit);
    if (bytes.size() < limit) return bytes;
    if (const auto end = bytes.rfind('\n'); end != std::string::npos) return bytes.substr(0, end + 1);
  }
}

}  // namespace

Spool::Spool(std::filesystem::path path) : path_(std::move(path)) {
  if (std::filesystem::exists(path_)) size_ = file_.emplace(path_, spool_flags).size();
}

void Spool::append(const Run& current, std::span<const Record> records) {
  if (records.empty()) return;
  std::string lines;
  if (size_ == 0) lines = encode_record(OpenRun{{.id = current.id, .started = current.started}}) + '\n';
  for (const Record& record : records) lines += encode_record(record) + '\n';

  SideFile& file = file_ ? *file_ : file_.emplace(path_, spool_flags);
  try {
    file.write(lines);
    file.sync();
    if (size_ == 0) {
      sync_folder_of(path_);
      sync_folder_of(path_.parent_path());
    }
  } catch (const std::system_error&) {
    file.truncate(size_);
    throw;
  }
  size_ += lines.size();
}

std::vector<Record> Spool::merge_some(Database& db, Run& current) {
  std::vector<Record> moved;
  if (!file_) return moved;
  Transaction transaction(db);
  const std::string lines = next_spool_lines(*file_, merged_);
  Run run = current;
  for (const std::string_view line : split(lines, '\n')) {
    if (line.empty()) continue;
    auto record = decode_record(line);
    if (!record || (run.id == 0 && !std::holds_alternative<OpenRun>(*record))) continue;
    store_record(db, run, *record);
    moved.push_back(std::move(*record));
  }
  transaction.commit();
  current = std::move(run);

  merged_ += lines.size();
  if (merged_ < size_ && !lines.empty()) return moved;
  std::error_code ignored;  // merging it again would change nothing
  std::filesystem::remove(path_, ignored);
  file_.reset();
  size_ = merged_ = 0;
  return moved;
}

}  // namespace knudsen
