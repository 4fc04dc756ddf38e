// A record of the traffic on every port, which a replay port can play back.
#pragma once

#include <chrono>
#include <fstream>
#include <mutex>
#include <string>
#include <string_view>

namespace knudsen {

/// One line an entry, written at once so that a crash loses none. Shared between threads.
class Trace {
 public:
  enum class Mark : char { sent = '>', received = '<', opened = '+', lost = '!', note = '#' };

  /// Throws InputError if the file cannot be written, or holds something other than a trace.
  explicit Trace(const std::string& path);

  void record(std::string_view instrument, Mark mark, std::string_view bytes);

 private:
  std::mutex mutex_;
  std::ofstream file_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace knudsen
