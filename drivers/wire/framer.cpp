#include "drivers/wire/framer.hpp"

#include <algorithm>
#include <utility>

#include "base/text.hpp"

namespace knudsen {
namespace {

constexpr std::size_t longest_frame = 16384;

}  // namespace

Frame make_frame(std::string_view bytes) {
  Frame frame;
  while (!bytes.empty() && !is_printing(bytes.front())) {
    if (bytes.front() != '\r' && bytes.front() != '\n') frame.stray += bytes.front();
    bytes.remove_prefix(1);
  }
  if (bytes.ends_with('\r')) bytes.remove_suffix(1);
  frame.intact = std::all_of(bytes.begin(), bytes.end(), is_printing);
  frame.text = frame.intact ? trim(bytes) : bytes;
  return frame;
}

void Framer::feed(std::string_view bytes) {
  for (const char c : bytes) {
    if (!drop_xon_xoff_ || (c != '\x11' && c != '\x13')) buffer_ += c == padding_ ? ' ' : c;
  }
}

std::optional<Frame> Framer::next() {
  const auto end = terminator_.empty() ? buffer_.find_first_of("\r\n") : buffer_.find(terminator_);
  if (end == std::string::npos) {
    // Keeps the memory bounded, and the frame void wherever it ends.
    if (buffer_.size() > longest_frame) buffer_.assign("...\0", 4);
    return {};
  }
  Frame frame = make_frame(std::string_view(buffer_).substr(0, end));
  buffer_.erase(0, end + std::max<std::size_t>(terminator_.size(), 1));
  return frame;
}

std::string Framer::flush() { return std::exchange(buffer_, {}); }

}  // namespace knudsen
