#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace knudsen {

/// The lines that one warning is about. It stays short however many there are.
class LineList {
 public:
  /// In ascending order.
  void add(int line);
  [[nodiscard]] bool empty() const { return ranges_.empty(); }
  /// "line 3" or "lines 3, 7-9 and 120 more".
  [[nodiscard]] std::string text() const;
  /// Adds "FILE, LINES: WHAT", unless there are no lines.
  void report(std::vector<std::string>& messages, std::string_view file, std::string_view what) const;

 private:
  std::vector<std::pair<int, int>> ranges_;
  int more_ = 0;
};

}  // namespace knudsen
