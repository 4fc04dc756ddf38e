// The header's fields are those of https://www.sqlite.org/fileformat2.html, section 1.3.
#include "db/integrity/page.hpp"

#include <zlib.h>

#include <functional>
#include <numeric>

namespace knudsen {
namespace {

constexpr std::size_t tag_offset = page_size - page_trailer_size;
constexpr std::size_t adler_offset = tag_offset + 4;
constexpr std::size_t crc_offset = tag_offset + 8;

std::uint32_t page_word(const Page& page, std::size_t offset) {
  std::uint32_t word = 0;
  for (std::size_t i = 0; i < 4; ++i) word = word << 8 | page.bytes[offset + i];
  return word;
}

void set_page_word(Page& page, std::size_t offset, uLong word) {
  for (std::size_t i = 0; i < 4; ++i)
    page.bytes[offset + i] = static_cast<unsigned char>(word >> (24 - 8 * i));
}

/// A page's number, so that one in the wrong place is noticed. The first page takes the header's counts of
/// commits and of schema changes instead, so that another program's commit is.
std::uint32_t page_tag(const Page& page) {
  if (page.number != 1) return static_cast<std::uint32_t>(page.number);
  return static_cast<std::uint32_t>(crc32(crc32(0, &page.bytes[24], 4), &page.bytes[40], 4));
}

uLong page_adler(const Page& page) { return adler32(1, page.bytes.data(), adler_offset); }
uLong page_crc(const Page& page) { return crc32(0, page.bytes.data(), crc_offset); }

}  // namespace

void write_trailer(Page& page) {
  set_page_word(page, tag_offset, page_tag(page));
  set_page_word(page, adler_offset, page_adler(page));
  set_page_word(page, crc_offset, page_crc(page));
}

bool trailer_matches(const Page& page) {
  return page_word(page, tag_offset) == page_tag(page) && page_word(page, crc_offset) == page_crc(page);
}

bool mend_one_byte(Page& page) {
  Page mended = page;
  write_trailer(mended);
  const int differing = std::inner_product(page.bytes.begin(), page.bytes.end(), mended.bytes.begin(), 0,
                                           std::plus(), std::not_equal_to());
  if (differing == 1) {  // it is in the trailer itself
    page = mended;
    return true;
  }

  // A byte that is too high by e raises Adler's first sum by e, and the second by e times the byte's
  // distance from the end (RFC 1950, section 8.2). The CRC then confirms the repair.
  constexpr std::int64_t modulus = 65521;
  const auto found = static_cast<std::int64_t>(page_adler(page));
  const std::int64_t stored = page_word(page, adler_offset);
  std::int64_t excess = ((found & 0xFFFF) - (stored & 0xFFFF) + modulus) % modulus;
  if (excess > modulus / 2) excess -= modulus;
  if (excess == 0) return false;
  for (std::size_t i = 0; i < adler_offset; ++i) {
    const auto distance = static_cast<std::int64_t>(adler_offset - i);
    if (((found >> 16) - (stored >> 16) - excess * distance) % modulus != 0) continue;
    mended = page;
    mended.bytes[i] = static_cast<unsigned char>(mended.bytes[i] - excess);
    if (!trailer_matches(mended)) return false;
    page = mended;
    return true;
  }
  return false;
}

bool has_room_for_trailers(const Page& first) {
  // With a write-ahead log the header does not count commits, so another program's would go unseen.
  const bool logged_ahead = first.bytes[18] == 2 && first.bytes[19] == 2;
  return page_word(first, 16) >> 16 == page_size && first.bytes[20] == page_trailer_size && !logged_ahead;
}

bool trailers_are_current(const Page& first) {
  if (!has_room_for_trailers(first)) return false;
  if (page_word(first, tag_offset) == page_tag(first)) return true;
  // A commit changes at least two bytes of the header, so a single one is damage.
  Page mended = first;
  return mend_one_byte(mended);
}

}  // namespace knudsen
