#include "drivers/wire/layout.hpp"

#include <algorithm>

namespace knudsen {

std::string digit_layout(std::string_view text) {
  std::string layout(text);
  for (char& c : layout) {
    if (c >= '0' && c <= '9') c = '9';
    if (c == '-') c = '+';
  }
  return layout;
}

bool LayoutMemory::confirms(std::string layout) {
  constexpr std::size_t most_doubted = 4;
  if (layout == known_ || std::find(doubted_.begin(), doubted_.end(), layout) != doubted_.end()) {
    known_ = std::move(layout);
    doubted_.clear();
    return true;
  }
  if (doubted_.size() == most_doubted) doubted_.erase(doubted_.begin());
  doubted_.push_back(std::move(layout));
  return false;
}

}  // namespace knudsen
