// Text as editors, spreadsheets and loggers save it.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace knudsen {

struct DecodedText {
  std::string text;      // UTF-8 without a byte-order mark; every line ends in \n alone
  std::string encoding;  // what it was
};

/// A byte-order mark decides, then `encoding` (any name that iconv knows), then the bytes themselves:
/// UTF-16, UTF-8, or a legacy code page. Throws InputError, starting with `name`, if it is not text.
/// A zero byte within it counts as that, unless the caller wants to `keep_nuls`.
DecodedText decode_text(std::string bytes, std::string_view name, std::string_view encoding = {},
                        bool keep_nuls = false);

/// With U+FFFD in place of each byte that is not UTF-8.
std::string valid_utf8(std::string_view text);

inline constexpr std::size_t longest_text_file = 1 << 20;  // bytes

/// A small file, such as a rig or plan file, decoded.
std::string read_text_file(const std::filesystem::path& file);

}  // namespace knudsen
