// One page of a store's file. SQLite leaves its last 12 bytes to us: a tag, an Adler-32 and a CRC-32.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace knudsen {

inline constexpr int page_size = 4096;
inline constexpr int page_trailer_size = 12;

struct Page {
  std::int64_t number = 1;  // from 1, as SQLite counts
  std::array<unsigned char, page_size> bytes{};

  [[nodiscard]] std::int64_t offset() const { return (number - 1) * page_size; }
};

void write_trailer(Page& page);
bool trailer_matches(const Page& page);

/// Puts right a page in which exactly one byte is wrong. False, with the page as it was, for any other.
bool mend_one_byte(Page& page);

/// From the first page: whether the file's layout leaves room for trailers.
bool has_room_for_trailers(const Page& first);
/// From the first page: whether every page should match its trailer. Other programs know nothing of the
/// trailers, so after one has written they are out of date, which is no damage.
bool trailers_are_current(const Page& first);

}  // namespace knudsen
