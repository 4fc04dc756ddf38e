#include "drivers/wire/reply_layout.hpp"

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
  constexpr std::size_t most_unconfirmed = 4;
  if (layout == known_ || std::find(unconfirmed_.begin(), unconfirmed_.end(), layout) != unconfirmed_.end()) {
    known_ = std::move(layout);
    unconfirmed_.clear();
    return true;
  }
  if (unconfirmed_.size() == most_unconfirmed) unconfirmed_.erase(unconfirmed_.begin());
  unconfirmed_.push_back(std::move(layout));
  return false;
}

}  // namespace knudsen
