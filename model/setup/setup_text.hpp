// A Setup in words, and what differs between two.
#pragma once

#include <string>
#include <vector>

#include "model/setup/setup.hpp"

namespace knudsen {

struct SetupDifference {
  std::string name;  // "area"
  std::string before;
  std::string after;
  bool moves_alpha = true;  // rather than only a label or the error bar

  /// "area: 307.907 mm² → 320 mm²"
  [[nodiscard]] std::string text() const { return name + ": " + before + " → " + after; }
};

std::vector<SetupDifference> setup_differences(const Setup& before, const Setup& after);

/// "--area 320mm2 (measured again)"
inline std::string amendment_text(const Amendment& amendment) {
  return change_flags(amendment.change) + " (" + amendment.reason + ")";
}

}  // namespace knudsen
