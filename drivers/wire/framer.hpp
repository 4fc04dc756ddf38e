// Cuts a stream of bytes into frames.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace knudsen {

struct Frame {
  std::string text;    // without terminator and padding; may be empty
  bool intact = true;  // no non-printing byte within
  std::string stray;   // non-printing bytes that came before it, line ends aside
};

/// From the bytes before a terminator.
Frame make_frame(std::string_view bytes);

class Framer {
 public:
  /// An empty terminator stands for CR, LF or both.
  Framer(std::string terminator, bool drop_xon_xoff, char padding = ' ')
      : terminator_(std::move(terminator)), drop_xon_xoff_(drop_xon_xoff), padding_(padding) {}

  void feed(std::string_view bytes);
  std::optional<Frame> next();
  /// Removes and gives all that has not been taken as a frame.
  std::string flush();

 private:
  std::string terminator_;
  bool drop_xon_xoff_;
  char padding_;
  std::string buffer_;
};

constexpr bool is_printing(char c) { return c >= ' ' && c <= '~'; }

}  // namespace knudsen
