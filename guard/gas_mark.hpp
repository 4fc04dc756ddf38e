// A gas mark says that gas was turned on and has not been seen to stop. Each is a file in STORE-gas/, so
// that neither a locked store nor a power cut stands in its way.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "db/spool/side_file.hpp"

namespace knudsen {

struct Rig;

struct GasMark {
  std::filesystem::path file;
  std::string rig_file;
  std::string rig_text;  // empty if the mark cannot be read
  std::string since;     // UTC
  pid_t process = 0;
  bool held = false;        // that process still lives
  bool deliberate = false;  // `set` has left the gas on, which is no alarm
  std::string failure;      // the first, of the latest attempt to shut it off
};

std::filesystem::path gas_mark_folder(const std::filesystem::path& store);

/// Oldest first. Never throws.
std::vector<GasMark> read_gas_marks(const std::filesystem::path& store);

/// After an attempt to shut off `rig`: removes the marks whose controllers are all in that rig, or notes the
/// failure in them. A mark that is held is left alone, unless by `holder`. Never throws.
void settle_gas_marks(const std::filesystem::path& store, const Rig& rig,
                      const std::vector<std::string>& failures, pid_t holder = 0);

/// A new mark, which is on the disk when the constructor returns, and stays there when this goes.
class HeldGasMark {
 public:
  /// Throws std::system_error.
  HeldGasMark(const std::filesystem::path& store, const Rig& rig);

  /// Writes it again if it has been deleted. Never throws.
  void restore();
  /// Replaces any earlier deliberate mark of the same rig file.
  void make_deliberate() const;

 private:
  void write();

  std::filesystem::path path_;
  std::filesystem::path deliberate_path_;
  std::string text_;
  std::optional<SideFile> file_;
};

}  // namespace knudsen
