#include "tables/read/line_list.hpp"

#include <fmt/format.h>

#include "base/text.hpp"

namespace knudsen {

void LineList::add(int line) {
  constexpr std::size_t most_ranges = 12;
  if (!ranges_.empty() && line >= ranges_.back().first && line <= ranges_.back().second + 1) {
    ranges_.back().second = std::max(line, ranges_.back().second);
  } else if (ranges_.size() < most_ranges) {
    ranges_.emplace_back(line, line);
  } else {
    ++more_;
  }
}

std::string LineList::text() const {
  std::vector<std::string> parts;
  parts.reserve(ranges_.size());
  for (const auto& [first, last] : ranges_) {
    parts.push_back(first == last ? std::to_string(first) : fmt::format("{}-{}", first, last));
  }
  const bool one = ranges_.size() == 1 && ranges_[0].first == ranges_[0].second;
  return (one ? "line " : "lines ") + join(parts, ", ") +
         (more_ > 0 ? fmt::format(" and {} more", more_) : "");
}

void LineList::report(std::vector<std::string>& messages, std::string_view file,
                      std::string_view what) const {
  if (!empty()) messages.push_back(fmt::format("{}, {}: {}", file, text(), what));
}

}  // namespace knudsen
