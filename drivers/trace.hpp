// A record of the traffic on every port, which a replay port can play back.
#pragma once

#include <chrono>
#include <fstream>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

/// One line an entry, written at once so that a crash loses none. Shared between threads.
class Trace {
 public:
  enum class Mark : char { sent = '>', received = '<', silence = '.', opened = '+', lost = '!', note = '#' };

  /// Throws InputError if the file cannot be written, or holds something other than a trace.
  explicit Trace(const std::string& path);

  void record(std::string_view instrument, Mark mark, std::string_view bytes);

 private:
  std::mutex mutex_;
  std::ofstream file_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

struct TraceEntry {
  Trace::Mark mark = Trace::Mark::note;
  std::string bytes;
  int line = 0;
};

/// One instrument's entries, without the notes. Throws InputError.
std::vector<TraceEntry> read_trace(const std::string& path, std::string_view instrument);

/// In quotes and in ASCII, with \r, \n, \\, \" and \xNN.
std::string quote_bytes(std::string_view bytes);
/// The reverse, without the quotes; none for a bad escape.
std::optional<std::string> unescape_bytes(std::string_view text);

}  // namespace knudsen
