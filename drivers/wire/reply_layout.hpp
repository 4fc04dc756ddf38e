// No protocol here has a checksum, and a number that has lost or gained a byte is often still a number.
// Its layout gives it away.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace knudsen {

/// "-0.0105" gives "+9.9999".
std::string digit_layout(std::string_view text);

/// How one reply, or one field of it, is laid out.
class LayoutMemory {
 public:
  /// `known` is the layout that the manual gives, if it gives one.
  explicit LayoutMemory(std::string known = {}) : known_(std::move(known)) {}

  /// True for the known layout, and for another that comes a second time before the known one is back.
  bool confirms(std::string layout);
  /// For a good reply that shows no layout, such as an overload.
  void forget_unconfirmed() { unconfirmed_.clear(); }
  [[nodiscard]] bool is_blank() const { return known_.empty() && unconfirmed_.empty(); }

 private:
  std::string known_;
  std::vector<std::string> unconfirmed_;
};

}  // namespace knudsen
