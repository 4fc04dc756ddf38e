// Records that wait on disk for a store that cannot take them yet.
#pragma once

#include <span>

#include "db/spool/record.hpp"
#include "db/spool/side_file.hpp"

namespace knudsen {

class Spool {
 public:
  /// Takes over the file, if there is one.
  explicit Spool(std::filesystem::path path);

  [[nodiscard]] bool empty() const { return !file_; }

  /// Durable when it returns; if it throws, nothing was added. A new file first names `current`.
  void append(const Run& current, std::span<const Record> records);

  /// Moves the oldest records into the store, so few that it takes a fraction of a second, and gives them.
  /// The file goes with the last of them. If it throws, nothing has moved.
  std::vector<Record> merge_some(Database& db, Run& current);

 private:
  std::filesystem::path path_;
  std::optional<SideFile> file_;
  std::size_t size_ = 0;
  std::size_t merged_ = 0;
};

}  // namespace knudsen
